"""A dump as people should see it, for the outputs that show statements: BibJSON and the published pages."""

from indexer.rdf.terms import Graph, Term, literal, split_literal
from indexer.record.nodes import tidy

# These restate a lifted MARC record for the stylesheet. Its Dublin Core says the same.
_FOR_THE_STYLESHEET = ("<urn:ldindex:lift:marc:", "<http://id.loc.gov/ontologies/bflc/marcKey>")
_LIFTED_MARC = "<urn:ldindex:lift:marc:record>"
_SHOWN_ALL_THE_SAME = tuple(f"<urn:ldindex:lift:marc:{name}>" for name in ("lcc", "call-number", "note"))


def shown_text(text: str) -> str:
    """Without markup and entities. Other text keeps its line breaks."""
    if "<" not in text and "&" not in text:
        return text
    plain = tidy(text)
    return text if plain == " ".join(text.split()) else plain


def as_shown(graph: Graph) -> Graph:
    is_marc = any(predicate == _LIFTED_MARC for arcs in graph.values() for predicate, _ in arcs)
    return {
        subject: [
            (predicate, _shown_term(value) if "&" in value or "<" in value[1:] else value)
            for predicate, value in arcs
            if not (is_marc and _is_helping(predicate))
        ]
        for subject, arcs in graph.items()
    }


def _is_helping(predicate: Term) -> bool:
    return predicate.startswith(_FOR_THE_STYLESHEET) and predicate not in _SHOWN_ALL_THE_SAME


def _shown_term(term: Term) -> Term:
    if term[0] != '"':
        return term
    text, language, datatype = split_literal(term)
    plain = shown_text(text)
    return term if plain == text or (datatype or "").endswith("#JSON") else literal(plain, language)
