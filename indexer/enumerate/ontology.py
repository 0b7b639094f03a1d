"""What the source itself says of its terms: which are narrower than, or equal to, a term that the mapping knows."""

from collections import defaultdict
from collections.abc import Callable, Collection

from indexer.errors import Outage
from indexer.rdf.prefixes import expand
from indexer.rdf.query import Query
from indexer.rdf.terms import Term
from indexer.source.store import Cut, Refused, Store
from indexer.vocabulary import Table, Vocabulary

_PROPERTIES = expand("rdfs:subPropertyOf"), expand("owl:equivalentProperty")
_CLASSES = expand("rdfs:subClassOf"), expand("owl:equivalentClass")
# More than this are a taxonomy of subjects that is written as classes, and no vocabulary for records.
_MOST_STATEMENTS = 50_000

_Above = dict[str, set[str]]


def read_ontology(
    store: Store, query: Query, vocabulary: Vocabulary, named: Collection[str], listed: Collection[str]
) -> dict[str, Table]:
    """Additions to the vocabulary. The stylesheet has ``named`` some terms, and the queries have ``listed`` some."""

    def is_known_property(iri: str) -> bool:
        is_named = iri in named or f"{iri[: max(iri.rfind('/'), iri.rfind('#')) + 1]}*" in named
        return is_named or f"<{iri}>" in vocabulary.meaning_of_property or bool(vocabulary.synonyms.read_as(iri))

    def is_known_class(iri: str) -> bool:
        return bool(vocabulary.kinds_of(vocabulary.class_names(f"<{iri}>")) or vocabulary.format_of(iri))

    read_as: Table = defaultdict(list)
    narrower: Table = defaultdict(list)
    properties, classes = (_above(store, query, *predicates) for predicates in (_PROPERTIES, _CLASSES))
    for term in sorted(properties):
        if not is_known_property(term):
            nearest = _reached(term, properties, is_known_property)
            for known in sorted(each for each in nearest if is_known_property(each)):
                for target in vocabulary.synonyms.read_as(known) or [known]:
                    read_as[target].append(term)
            continue
        for broad in sorted(filter(is_known_property, _reached(term, properties))):
            # Templates look for a label on any resource, whatever else it has.
            if term not in _reached(broad, properties) and broad != expand("rdfs:label")[1:-1]:
                narrower[broad].append(term)
    for term in sorted(classes):
        has_format = vocabulary.format_of(term) in vocabulary.tables["formats"]
        nearest = set() if has_format else set(filter(is_known_class, _reached(term, classes, is_known_class)))
        for known in sorted(nearest | _reached(term, classes).intersection(listed)):
            read_as[known].append(term)
    return {name: dict(table) for name, table in (("read-as", read_as), ("narrower", narrower)) if table}


def _above(store: Store, query: Query, narrower: Term, equal: Term) -> _Above:
    above: _Above = defaultdict(set)
    if store.mirror is not None and not store.is_live and not store.mirror.links_by((narrower, equal)):
        return {}
    pattern = f"{{ ?s {narrower} ?o }} UNION {{ ?s {equal} ?o }} UNION {{ ?o {equal} ?s }}"
    try:
        rows = store.answer(query.select("?s ?o", pattern, f"LIMIT {_MOST_STATEMENTS}"), ["?s", "?o"])
    except Refused:
        return {}
    except Cut as cut:
        raise Outage(f"No whole answer about the source's own terms came from {store.label}: {cut}.") from cut
    for term, other in rows if len(rows) < _MOST_STATEMENTS else ():
        if term[:1] == other[:1] == "<":
            above[term[1:-1]].add(other[1:-1])
    return dict(above)


def _reached(start: str, above: _Above, is_end: Callable[[str], bool] = lambda _: False) -> set[str]:
    seen, waiting = {start}, [start]
    for term in waiting:
        if term == start or not is_end(term):
            waiting += above.get(term, set()) - seen
            seen.update(above.get(term, ()))
    return seen - {start}
