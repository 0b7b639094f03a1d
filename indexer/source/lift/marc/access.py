"""What a MARC record says of where a work is, and of who may read it: the fields 506, 540 and 856."""

from indexer.source.lift.graph import DCTERMS, OWN, RDF, Statements
from indexer.source.lift.marc.record import DataField, MarcRecord
from indexer.source.lift.reference import tidy

MARC = OWN + "marc:"
_FACT = OWN + "fact:"
_LABEL = "http://www.w3.org/2000/01/rdf-schema#label"
# By the first indicator of 506, and by subfield 7 of 856.
_ACCESS = {"0": "info:eu-repo/semantics/openAccess", "1": "info:eu-repo/semantics/restrictedAccess"}


def write_access(record: MarcRecord, statements: Statements) -> None:
    def say(predicate: str, values: list[str]) -> None:
        for value in filter(None, map(tidy, values)):
            statements.add(statements.subject, predicate, value)

    to_the_work = [field for field in record.tagged("856") if not _is_related(field)]
    for field in record.tagged("856", "555"):
        _write_link(field, statements)
    # One copy that is open makes the work open.
    codes = sorted(code for field in to_the_work for code in field.values("7") if code in _ACCESS)[:1]
    for field in record.tagged("506"):
        # Papers that anyone may see in a reading room are not what a patron means by open access.
        if not codes and not field.values("fg") and (field.indicators[:1] == "1" or to_the_work):
            say(DCTERMS + "accessRights", [_ACCESS.get(field.indicators[:1], "")])
        say(DCTERMS + "accessRights", field.values("fu"))
        say(_FACT + "embargo-end", field.values("g"))
    say(DCTERMS + "accessRights", [_ACCESS[code] for code in codes])
    for field in record.tagged("540"):
        say(DCTERMS + "license", field.values("u") or field.values("f"))
    if (entered := record.control("005")[:8]).isdecimal():
        say(_FACT + "datestamp", [entered])


def _is_related(field: DataField) -> bool:
    return field.tag == "555" or field.indicators[1:] == "2"


def _write_link(field: DataField, statements: Statements) -> None:
    details = {
        _LABEL: field.text("3") or field.text("y") or field.text("z"),
        DCTERMS + "format": field.text("q"),
        MARC + "use": "related" if _is_related(field) else "",
    }
    for address in field.values("u") if any(details.values()) else ():
        statements.add(statements.subject, MARC + "link", link := statements.blank())
        for predicate, text in {RDF + "value": address, **details}.items():
            if text := tidy(text):
                statements.add(link, predicate, text)
