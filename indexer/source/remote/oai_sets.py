"""The names of a repository's sets, which a record's header gives only by their codes."""

from functools import cached_property

from lxml import etree

from indexer.errors import Outage
from indexer.source.files.inputs import Reading
from indexer.source.lift.repository import OAI
from indexer.source.remote.oai_client import Repository
from indexer.vocabulary import Vocabulary

_NO_NAMES = "The repository did not list its sets, so new ones give no 'collection'. The next harvest asks again"


class SetNames:
    def __init__(self, repository: Repository, reading: Reading, used: dict[str, str]) -> None:
        """``used`` has the names that the copy's records were given, by setSpec."""
        self._repository, self._warnings, self.used = repository, reading.warnings, used
        self._technical = set(Vocabulary.read(reading.job.vocabulary).tables["words"]["technical-sets"])

    def take_renamed(self) -> bool:
        """Whether records hold a name that is out of date. Renaming a set moves no datestamp."""
        renamed = {spec: new for spec, old in self.used.items() if (new := self._listed.get(spec)) and new != old}
        self.used |= renamed
        return bool(renamed)

    def names_of(self, record: etree._Element) -> list[str]:
        """A record of the set a:b is in the set a too."""
        paths = [(each.text or "").strip().split(":") for each in record.iterfind(f"{OAI}header/{OAI}setSpec")]
        specs = [
            ":".join(path[:end]) for path in paths if path[0] not in self._technical for end in range(1, len(path) + 1)
        ]
        return list(dict.fromkeys(self.used.setdefault(spec, self._listed.get(spec, "")) for spec in specs))

    @cached_property
    def _listed(self) -> dict[str, str]:
        names: dict[str, str] = {}
        arguments: dict[str, str] = {}
        try:
            while True:
                page, before = self._repository.ask_once("ListSets", arguments), len(names)
                for each in page.iterfind(f"{OAI}ListSets/{OAI}set"):
                    names[each.findtext(f"{OAI}setSpec", "").strip()] = " ".join(
                        each.findtext(f"{OAI}setName", "").split()
                    )
                token = page.findtext(f"{OAI}ListSets/{OAI}resumptionToken", "").strip()
                if not token or len(names) == before:
                    break
                arguments = {"resumptionToken": token}
        except Outage as outage:
            self._warnings.once(_NO_NAMES, f"{self._repository.url}: {outage}")
        return names
