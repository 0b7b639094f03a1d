"""Reading a dump's graph for BibJSON, and writing it whole as JSON-LD."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

from indexer.lower.shown import as_shown
from indexer.rdf.terms import FIRST, NIL, RDF, REST, TYPE, Graph, Term, split_literal, text_of
from indexer.vocabulary import LABELS, Vocabulary

JOB_OF_PREDICATE = Vocabulary.read().meaning_of_property
LABEL_RANK = {predicate: LABELS.index(job) for predicate, job in JOB_OF_PREDICATE.items() if job in LABELS}

_MEMBER = f"<{RDF}_"


def value_object(term: Term) -> Any:
    if term[0] != '"':
        return {"@id": term[1:-1] if term[0] == "<" else term}
    text, language, datatype = split_literal(term)
    if language:
        return {"@value": text, "@language": language}
    return {"@value": text, "@type": datatype} if datatype else text


def whole_dump(graph: Graph) -> dict[str, Any]:
    nodes = []
    for subject, arcs in graph.items():
        node = value_object(subject)
        for predicate, value in arcs:
            if predicate == TYPE and value[0] == "<":
                node.setdefault("@type", []).append(value[1:-1])
            else:
                node.setdefault(predicate[1:-1], []).append(value_object(value))
        nodes.append(node)
    return {"@graph": nodes}


class Description:
    """One record's dump, with the questions that BibJSON asks of it."""

    def __init__(self, graph: Graph, record: Term, languages: Sequence[str]) -> None:
        self.graph, self.record = as_shown(graph), record
        self._languages = [language.lower() for language in languages]

    def preference(self, term: Term) -> int:
        """Sorts literals in the job's languages first, then those in none."""
        language = term[term.rindex('"') + 2 :] if term[0] == '"' and term[-1] not in '">' else ""
        ranks = (n for n, wanted in enumerate(self._languages) if f"{language}-".startswith(f"{wanted}-"))
        return next(ranks, len(self._languages) + 1) if language else len(self._languages)

    def labels(self, node: Term) -> list[str]:
        """Best first."""
        found = [(LABEL_RANK[p], o) for p, o in self.graph.get(node, ()) if p in LABEL_RANK and o[0] == '"']
        if len(found) > 1:
            found.sort(key=lambda label: (label[0], self.preference(label[1])))
        return [text_of(term) for _, term in found]

    def part(self, node: Term, job: str) -> str:
        arcs = self.graph.get(node, ())
        return next((text_of(o) for p, o in arcs if o[0] == '"' and JOB_OF_PREDICATE.get(p) == job), "")

    def joined_name(self, node: Term) -> str:
        return ", ".join(filter(None, (self.part(node, "family"), self.part(node, "given"))))

    def named(self, name: str) -> Term | None:
        """The resource with this name, if there is just one."""
        return self._by_name.get(bare(name))

    @cached_property
    def _by_name(self) -> dict[str, Term | None]:
        found: dict[str, Term | None] = {}
        for node in self.graph:
            for name in {*map(bare, self.labels(node)), self.joined_name(node)} if node != self.record else ():
                found[name] = None if name in found else node
        return found

    def members(self, node: Term) -> list[Term] | None:
        """What an rdf:List or rdf:Seq holds, in order. None for anything else, or one that says more than that."""
        arcs = [arc for arc in self.graph.get(node, ()) if arc[0] != TYPE]
        if node == self.record or not arcs or not arcs[0][0].startswith((FIRST, _MEMBER)):
            return None
        if all(p.startswith(_MEMBER) and p[len(_MEMBER) : -1].isdecimal() for p, _ in arcs):
            return [value for _, value in sorted(arcs, key=lambda arc: (len(arc[0]), arc[0]))]
        cells: dict[Term, Term] = {}
        while node != NIL:
            arcs = [arc for arc in self.graph.get(node, ()) if arc[0] != TYPE]
            if node in cells or [p for p, _ in arcs] != [FIRST, REST]:
                return None
            cells[node], node = arcs[0][1], arcs[1][1]
        return list(cells.values())

    @cached_property
    def places(self) -> dict[Term, int]:
        """Each value's place in the first list of the record's that holds it."""
        found: dict[Term, int] = {}
        for _, value in self.graph.get(self.record, ()):
            for member in self.members(value) or ():
                found.setdefault(member, len(found))
        return found


def bare(text: str) -> str:
    """Text less the closing punctuation that catalogues add and the stylesheet takes off."""
    return text.strip(" .,:;/")
