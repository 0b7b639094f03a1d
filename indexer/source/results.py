"""Reading SELECT results strictly, since a cut answer often comes with status 200."""

import json
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

from lxml import etree

from indexer.net.reasons import blazegraph_reason
from indexer.rdf.iris import repair_iri
from indexer.rdf.terms import XSD, Arc, Graph, Term, literal, unescape, whole_characters

Row = tuple[Term, ...]  # an unbound variable is ""
Spellings = dict[Term, str]  # repaired IRIs, and how the store spells them

_SUFFIX = re.compile(r"(?:@([A-Za-z0-9_-]+)|\^\^<([^\"]*)>)?")
is_plain_iri = re.compile(r"<https?://[A-Za-z0-9.-]+/[\w./~:=&?,()-]*(?:#[\w./-]*)?>", re.ASCII).fullmatch
_BARE = re.compile(
    r"(?P<integer>[+-]?\d+)|(?P<decimal>[+-]?\d*\.\d+)|(?P<double>[+-]?[\d.]+[eE][+-]?\d+)|(?P<boolean>true|false)"
)
_RESULTS = "{http://www.w3.org/2005/sparql-results#}"


class Malformed(Exception):
    """The answer is not a whole result document."""

    def __init__(self, near: str) -> None:
        if reason := blazegraph_reason(near):
            super().__init__(f"its answer broke off with {reason}")
        else:
            super().__init__(f"its answer broke off or is garbled near: {' '.join(near[-2000:].split())[-200:]}")


class Terms(dict[str, Term]):
    """Turns an answer's cells into terms, each distinct one only once."""

    def __init__(self, spellings: Spellings) -> None:
        super().__init__({"": ""})
        self._spellings = spellings

    def iri(self, text: str) -> Term:
        repaired = repair_iri(text)
        if repaired != text:
            self._spellings[f"<{repaired}>"] = text
        return f"<{repaired}>"

    def literal(self, text: str, language: str | None, datatype: str | None) -> Term:
        return literal(text, language and language.replace("_", "-"), datatype and repair_iri(datatype))

    def __missing__(self, cell: str) -> Term:
        first, last = cell[0], cell[-1]
        if first == '"':
            if "\\" not in cell and ((last == '"' and len(cell) > 1) or _has_plain_language(cell)):
                term = cell
            else:
                end = cell.rindex('"')
                suffix = _SUFFIX.fullmatch(cell, end + 1)
                if not end or suffix is None:
                    raise Malformed(cell)
                term = self.literal(unescape(cell[1:end]), suffix[1], suffix[2] and unescape(suffix[2]))
        elif is_plain_iri(cell):
            term = cell
        elif first == "<" and last == ">":
            term = literal(cell) if cell[1] == "<" and cell[-2] == ">" else self.iri(unescape(cell[1:-1]))
        elif cell.startswith("_:"):
            term = cell
        elif bare := _BARE.fullmatch(cell):
            term = literal(cell, None, f"{XSD}{bare.lastgroup}")
        else:
            raise Malformed(cell)
        self[cell] = term
        return term


class Arcs(dict[str, Arc]):
    """Turns lines of N-Triples, less their subjects and dots, into arcs. Many lines come again and again."""

    def __init__(self, spellings: Spellings) -> None:
        super().__init__()
        self.terms = Terms(spellings)

    def __missing__(self, line: str) -> Arc:
        predicate, _, value = line.partition(" ")
        if value[0] == "_":
            return self.terms[predicate], value
        is_plain = value[-1] == '"' and "\\" not in value and "\t" not in value
        arc = self[line] = self.terms[predicate], value if is_plain else self.terms[value.replace("\t", "\\t")]
        return arc


def ntriples_graph(body: bytes, spellings: Spellings) -> Graph:
    """The graph in an answer that has one statement on each line, and nothing else."""
    *lines, rest = body.decode(errors="replace").split(" .\n")
    if rest:
        raise Malformed(rest)
    by_subject: defaultdict[str, list[str]] = defaultdict(list)
    for line in lines:
        subject, _, arc = line.partition(" ")
        by_subject[subject].append(arc)
    arcs = Arcs(spellings)
    read, terms = arcs.__getitem__, arcs.terms
    try:
        return {s if s[0] == "_" else terms[s]: sorted(set(map(read, found))) for s, found in by_subject.items()}
    except IndexError as error:
        raise Malformed(lines[-1]) from error


def _has_plain_language(cell: str) -> bool:
    return cell[-4:-2] == '"@' and len(cell) > 4 and cell[-2:].islower()


def whole_lines(chunks: Iterable[bytes]) -> Iterator[str]:
    """An answer that arrives in pieces, as blocks that each end with a line."""
    rest = b""
    for chunk in chunks:
        rest += chunk
        if end := rest.rfind(b"\n") + 1:
            text, rest = rest[:end].decode(errors="replace"), rest[end:]
            yield text.replace("\r", "") if "\r" in text else text
    if rest:
        raise Malformed(rest.decode(errors="replace"))


def tsv_rows(chunks: Iterable[bytes], variables: list[str], spellings: Spellings) -> Iterator[Row]:
    header: list[str] | None = None
    for text in whole_lines(chunks):
        cells, lines = text.replace("\n", "\t").split("\t")[:-1], text.count("\n")
        if header is None:
            header = text.partition("\n")[0].split("\t")
            if not set(variables) <= set(header):
                raise Malformed("\t".join(header))
            del cells[: len(header)]
            lines -= 1
        if len(cells) != lines * len(header):
            raise Malformed(text)
        terms = list(map(Terms(spellings).__getitem__, cells))
        yield from zip(*(terms[header.index(name) :: len(header)] for name in variables), strict=True)
    if header is None:
        raise Malformed("")


def json_rows(body: bytes, variables: list[str], spellings: Spellings) -> list[Row]:
    terms = Terms(spellings)

    def term(cell: dict[str, Any] | None) -> Term:
        if cell is None:
            return ""
        text = whole_characters(str(cell["value"]))
        if cell["type"] == "uri":
            return terms.iri(text)
        if cell["type"] == "bnode":
            return f"_:{text}"
        return terms.literal(text, cell.get("xml:lang") or cell.get("lang"), cell.get("datatype"))

    try:
        # Not strict, because Virtuoso leaves control characters unescaped.
        bindings = json.loads(body.decode(errors="replace"), strict=False)["results"]["bindings"]
        names = [variable[1:] for variable in variables]
        return [tuple([term(binding.get(name)) for name in names]) for binding in bindings]
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise Malformed(body.decode(errors="replace")) from error


def xml_rows(body: bytes, variables: list[str], spellings: Spellings) -> list[Row]:
    terms = Terms(spellings)

    def term(cell: "etree._Element") -> Term:
        text = cell.text or ""
        if cell.tag == f"{_RESULTS}uri":
            return terms.iri(text)
        if cell.tag == f"{_RESULTS}bnode":
            return f"_:{text}"
        return terms.literal(text, cell.get("{http://www.w3.org/XML/1998/namespace}lang"), cell.get("datatype"))

    try:
        root = etree.fromstring(body, etree.XMLParser(resolve_entities=False, huge_tree=True))
    except etree.XMLSyntaxError as error:
        raise Malformed(body.decode(errors="replace")) from error
    if root.tag != f"{_RESULTS}sparql":
        raise Malformed(body[:200].decode(errors="replace"))
    results = ({f"?{cell.get('name')}": term(cell[0]) for cell in row} for row in root.iter(f"{_RESULTS}result"))
    return [tuple(result.get(name, "") for name in variables) for result in results]
