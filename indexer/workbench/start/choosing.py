"""Which mapping makes the best records of a source, and which of a repository's formats does."""

import logging
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import msgspec
from lxml import etree

from indexer.builtin import AUTHORITY_PROFILES
from indexer.enumerate.survey import likely_profiles
from indexer.errors import LdindexError, SetupError
from indexer.job import Job
from indexer.source.files.inputs import Reading
from indexer.source.lift.repository import OAI
from indexer.source.remote.oai_client import Repository
from indexer.tally import Warnings
from indexer.vocabulary import Vocabulary
from indexer.workbench.sampler import Sampler
from indexer.workbench.start.drafting import Draft, draft
from indexer.workbench.start.trial import SAMPLE_SIZE, Trial

log = logging.getLogger("ldindex")

# A general profile lists most others' records too, so it has to do clearly better than a particular one.
_MARGIN = 1.25
_FORMAT_MARGIN = 1.02


class Choice(NamedTuple):
    profile: str
    trial: Trial | None = None
    draft: Draft | None = None
    metadata_prefix: str = ""
    announced: int | None = None  # the number of a repository's records
    found_nothing: bool = False


def choose_mapping(job: Job) -> Choice:
    store = (reader := Sampler(job)).store
    for kind, count, example in reader.warnings:
        log.warning("Warning (%s): %s. Example: %s", count, kind, example)
    trials: dict[str, Trial] = {}
    for profile in likely_profiles(store):
        with suppress(SetupError):  # it finds no records
            trials[profile] = Trial.of(msgspec.structs.replace(job, profile=profile), store)
    authority = next((name for name in trials if name in AUTHORITY_PROFILES), None)
    best = _best({name: trial for name, trial in trials.items() if trial.quality})
    if best and authority and trials[best].sample.drawn_from < trials[authority].sample.drawn_from:
        # In a vocabulary, a licence or a source may have a title too.
        best = best if trials[best].share("a name") or trials[best].share("a subject") else None
    if (drafted := draft(job, store, trials.get(best or authority or ""))) is not None:
        return Choice("dcterms", Trial.of(job, store, drafted.texts), drafted)
    chosen = best or authority or next(iter(trials), job.profile)
    return Choice(chosen, trials.get(chosen), found_nothing=not trials)


def _best(trials: dict[str, Trial]) -> str | None:
    """Of those that find a fair share of the records, the one that makes the fullest."""
    fullest = max((trial.quality for trial in trials.values()), default=0)
    decent = {name: trial for name, trial in trials.items() if 2 * trial.quality >= fullest}
    most = max(
        (trial.sample.drawn_from for trial in trials.values() if trial.share("a name") or trial in decent.values()),
        default=0,
    )
    rivals = [name for name, trial in trials.items() if 10 * trial.sample.drawn_from >= most]
    best = rivals[0] if rivals else None
    for name in rivals:
        if best and trials[name].quality > trials[best].quality * (1 if best == "dcterms" else _MARGIN):
            best = name
    return best


def choose_format(job: Job, url: str) -> Choice:
    """The first page of each format that ldindex can read is tried. Raises SetupError if this is no repository."""
    repository = Repository(url, Reading(job, Warnings()))
    known = Vocabulary.read().tables["xml"]["harvested"]
    offered = {
        each.findtext(f"{OAI}metadataPrefix", "").strip(): each.findtext(f"{OAI}metadataNamespace", "").strip()
        for each in repository.ask("ListMetadataFormats", {}).iter(f"{OAI}metadataFormat")
    }
    places = {
        prefix: place
        for place, start in reversed([*enumerate(known)])
        for prefix, own in offered.items()
        if own.startswith(start)
    }
    best = Choice("dcterms", metadata_prefix="oai_dc")
    for prefix in [*sorted(places.keys() - {"oai_dc"}, key=lambda each: (places[each], each)), "oai_dc"]:
        with suppress(LdindexError):  # many offer a format that they cannot give
            choice = _tried(job, repository, prefix)
            if choice.trial and (not best.trial or choice.trial.quality > best.trial.quality * _FORMAT_MARGIN):
                best = choice
    return best


def _tried(job: Job, repository: Repository, prefix: str) -> Choice:
    page = repository.page("ListRecords", {"metadataPrefix": prefix})
    if page is None:
        return Choice("dcterms")
    response = etree.Element(f"{OAI}OAI-PMH")
    response.extend([item for item in page.items if item.find(f"{OAI}metadata") is not None][:SAMPLE_SIZE])
    with tempfile.TemporaryDirectory() as folder:
        (file := Path(folder, f"{prefix.encode().hex()}.xml")).write_bytes(etree.tostring(response))
        trial = Trial.of(msgspec.structs.replace(job, source=(file,), state=Path(folder, "state")))
    size = page.announced or (None if page.token else len(page.items))
    return Choice("dcterms", trial, metadata_prefix=prefix, announced=size)
