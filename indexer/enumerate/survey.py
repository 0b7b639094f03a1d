"""Looking at what a store holds: to find the profiles worth trying, or to explain a listing with no records."""

from collections import Counter
from itertools import islice

from indexer.builtin import builtin
from indexer.enumerate.listing import Listing
from indexer.enumerate.namespaces import at_declarations, misspelt
from indexer.errors import LdindexError, SetupError
from indexer.rdf.names import query_names
from indexer.rdf.prefixes import shorten
from indexer.rdf.query import Query
from indexer.rdf.terms import TYPE, text_of
from indexer.source.mirror.rows import statements
from indexer.source.store import Cut, Refused, Store
from indexer.vocabulary import Vocabulary

_SAMPLE = 200_000
_SHOWN = 8


def classes(store: Store) -> Counter[str]:
    """How many resources each class has, in a sample of a large store."""
    return tally(store, "?s a ?kind")


def used_terms(store: Store) -> tuple[set[str], set[str]]:
    """The properties and the classes, in a sample of a large source."""
    if store.mirror is None or store.is_live:
        return set(tally(store, "?s ?kind ?o")), set(classes(store))
    # A query for any property would have all the files loaded into Oxigraph.
    segments = [number for (number,) in store.mirror.db.execute("SELECT segment FROM segments")]
    properties, kinds = set(), set()
    for segment in segments:
        arcs = (arc for row in store.mirror.rows_in(segment) for _, arc in statements(*row))
        for arc in islice(arcs, max(_SAMPLE // len(segments), 100)):
            predicate, _, value = arc.partition(" ")
            properties.add(predicate[1:-1])
            if predicate == TYPE and value[0] == "<":
                kinds.add(value[1:-1])
    return properties, kinds


def likely_profiles(store: Store) -> list[str]:
    """Those whose marks the data shows, the most particular first."""
    terms = " ".join([*classes(store), *tally(store, "?s ?kind ?o")])
    return [
        profile for profile, marks in Vocabulary.read().tables["marks"].items() if any(mark in terms for mark in marks)
    ]


def _finds_records(store: Store, profile: str) -> bool:
    try:
        return bool(Listing(Query.read(builtin(f"queries/{profile}/enumerate.rq"), ["SELECT"]), store).first(1))
    except LdindexError:
        return False


def explain_no_records(store: Store, query: Query, profile: str | None) -> SetupError:
    """``profile`` is the one whose query this is, if any."""
    names = [] if profile else list(query_names(query))
    for fault in at_declarations(misspelt(names, names, set.union(*used_terms(store))), query.text, query.file):
        return SetupError(f"{fault.problem} So the query found no records.", fault.file, fault.line)
    lines = [f"The query {query.file} found no records in {store.label}."]
    lines += [f"Not read: {failure.iri}: {failure.cause}" for failure in store.unread[:_SHOWN]]
    properties = Counter[str]()
    if kinds := classes(store):
        lines.append(f"Its classes: {_listed(kinds)}.")
    elif properties := tally(store, "?s ?kind ?o"):
        lines.append(f"It has no classes. Its properties: {_listed(properties)}.")
    else:
        lines.append("Its default graph is empty.")
    sees_all_graphs = not store.is_live and bool(kinds or properties) and not query.dataset.strip()
    if graphs := Counter[str]() if sees_all_graphs else tally(store, "GRAPH ?kind { ?s ?p ?o }"):
        lines.append(f"Its named graphs, with their triples: {_listed(graphs)}. Choose some with --graph IRI.")
    if suggested := next((each for each in likely_profiles(store) if _finds_records(store, each)), None):
        lines += [f"--profile {suggested} finds records here."] if suggested != profile else []
    elif profile and (kinds or (properties and not graphs)):
        lines.append("No built-in profile finds records here. 'ldindex init' drafts a mapping for such data.")
    return SetupError("\n".join(lines))


def tally(store: Store, pattern: str) -> Counter[str]:
    text = (
        f"SELECT ?kind (COUNT(*) AS ?n) {{ {{ SELECT ?kind {{ {pattern} }} LIMIT {_SAMPLE} }} }} "
        "GROUP BY ?kind ORDER BY DESC(?n) LIMIT 500"
    )
    try:
        return Counter({text_of(kind): int(text_of(n)) for kind, n in store.answer(text, ["?kind", "?n"]) if kind})
    except (Cut, Refused):
        return Counter()


def _listed(counts: Counter[str]) -> str:
    shown = [f"{shorten(iri)} ({count:,})" for iri, count in counts.most_common(_SHOWN)]
    return ", ".join(shown) + (f" and {len(counts) - _SHOWN} more" if len(counts) > _SHOWN else "")
