"""A store's change log: a folder of RDF Patch files, one for each transaction, chained by their headers."""

import re
import time
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from indexer.errors import SetupError
from indexer.rdf.authorities import AUTHORISED
from indexer.rdf.changes import MOST_CHANGES, Change, change, with_headings
from indexer.rdf.query import Query
from indexer.rdf.terms import TYPE, Term, Triple
from indexer.source.results import Terms
from indexer.source.store import Cut, Refused, Store

_IRI = r'<[^<>"{}|^`\s]*>'
_TERM = rf'{_IRI}|_:[\w.-]+|"(?:[^"\\\n]|\\.)*"(?:@[\w-]+|\^\^{_IRI})?|[\w.+-]+'
_STATEMENT = re.compile(rf"([AD]) +({_TERM}) +({_IRI}) +({_TERM})(?: +({_IRI}))? *\.\s*")
_HEADER = re.compile(r"H +(id|prev) +(\S+) *\.\s*")
_OTHER_LINE = re.compile(r"(?:(?:H|PA|PD) .*|(?:TX|TB|Z) *\.|#.*)?\s*")
_END = re.compile(r"T([CA]) *\.\s*")
_AT_ONCE = 500
_WITNESSES = 4  # statements of the last patch, by which the store shows that it has committed it
_FEWEST_SECONDS_TO_COMMIT, _BYTES_COMMITTED_A_SECOND = 2, 500_000


class Position(NamedTuple):
    """The last patch that was read. Both are empty before the first, and the name once the log has been emptied."""

    name: str = ""
    id: str = ""


@dataclass(slots=True)
class _Patch:
    file: Path
    headers: dict[str, str] = field(default_factory=dict)
    statements: list[tuple[str, ...]] = field(default_factory=list)  # A or D, three terms and the graph, as written
    ending: str = ""  # C if it was committed, A if it was aborted, and nothing if it is not whole
    is_understood: bool = True


@dataclass(slots=True)
class News:
    position: Position
    changes: list[Change] = field(default_factory=list)
    why_unknown: str = ""  # set if what has changed cannot be told


def patch_files(folder: Path) -> list[Path]:
    """In the order in which they were written."""
    try:
        return sorted((file for file in folder.iterdir() if not file.name.startswith(".")), key=lambda f: _rank(f.name))
    except OSError as error:
        problem = f"cannot be read ({error.strerror}). --changes takes the folder that the store writes its patches to."
        raise SetupError(problem, str(folder)) from error


def read_news(folder: Path, since: Position | None, store: Store, query: Query) -> News:
    """What the patches after ``since`` change. ``query`` names the graphs. Without ``since``, only the position."""
    files = [file for file in patch_files(folder) if file.is_file()]
    later = [file for file in files if since is not None and _rank(file.name) > _rank(since.name)]
    why_unknown = _why_lost(files, later, since) if since else ""
    news, statements = News(since or Position(), why_unknown=why_unknown), list[tuple[str, ...]]()
    if not files:
        news.position = Position("", news.position.id)  # the next patch may yet continue the chain
    last = None
    for file in files[-2:] if since is None or why_unknown else later:
        patch = _read(file, MOST_CHANGES - len(statements))
        if not patch.ending and file == files[-1]:
            break  # it is still being written
        if since is not None:
            news.why_unknown = news.why_unknown or _why_broken(patch, news.position)
        news.position, last = Position(file.name, patch.headers.get("id", "")), patch
        statements += patch.statements if patch.ending == "C" and not news.why_unknown else ()
    if last and last.ending == "C" and last.file == files[-1]:
        _wait_for_commit(last, store)
    if since is not None and not news.why_unknown:
        try:
            news.changes = _changes(statements, store, query)
        except (Cut, Refused) as error:
            news.why_unknown = f"the store does not say whose blank nodes have changed ({error})"
    return news


def _rank(name: str) -> list[tuple[int, str]]:
    return [(int(part), "") if part.isdecimal() else (-1, part) for part in re.findall(r"\d+|\D+", name)]


def _why_lost(files: list[Path], later: list[Path], since: Position) -> str:
    if since.name and not files:
        return f"the change log is empty, though it held {since.name}"
    same = next((file for file in files if file.name == since.name), None)
    is_replaced = _read(same, 0).headers.get("id", "") != since.id if same else bool(files and not later)
    return f"the change log has been begun again since {since.name}" if is_replaced else ""


def _why_broken(patch: _Patch, before: Position) -> str:
    name = patch.file.name
    if not patch.ending:
        return f"the patch {name} is not whole"
    if "prev" not in patch.headers and before.id:
        return f"the store was started again before the patch {name}, and may have been loaded meanwhile"
    if patch.headers.get("prev", "") != before.id:
        return f"the change log has a gap before the patch {name}"
    if patch.ending == "C" and not patch.is_understood:
        return f"the patch {name} has a line that cannot be read, or there are more than {MOST_CHANGES:,} changes"
    return ""


def _read(file: Path, most: int) -> _Patch:
    patch = _Patch(file)
    try:
        with file.open(encoding="utf-8", errors="replace") as lines:
            for line in lines:
                if line[:2] in ("A ", "D "):
                    statement = _STATEMENT.fullmatch(line) if len(patch.statements) < most else None
                    patch.statements += [statement.groups("")] if statement else ()
                    patch.is_understood &= statement is not None
                    patch.ending = ""
                elif header := _HEADER.fullmatch(line):
                    patch.headers[header[1]] = header[2]
                elif end := _END.fullmatch(line):
                    patch.is_understood &= not patch.ending  # a second transaction in one file
                    patch.ending = end[1]
                elif not _OTHER_LINE.fullmatch(line):
                    patch.is_understood = False
    except FileNotFoundError:
        patch.ending = ""
    except OSError as error:
        raise SetupError(f"cannot be read ({error.strerror}).", str(file)) from error
    return patch


def _wait_for_commit(patch: _Patch, store: Store) -> None:
    """Fuseki closes a patch before it commits the transaction, so a record asked for at once may be the old one."""
    operations = defaultdict(set)
    for operation, *statement in patch.statements:
        operations[tuple(statement)].add(operation)
    plain = [(statement, "A" in done) for statement, done in operations.items() if len(done) == 1]
    status = patch.file.stat()
    deadline = status.st_mtime + _FEWEST_SECONDS_TO_COMMIT + status.st_size / _BYTES_COMMITTED_A_SECOND
    for (*triple, graph), is_added in plain[: _WITNESSES // 2] + plain[-_WITNESSES // 2 :]:
        pattern = f"GRAPH {graph or '<urn:x-arq:DefaultGraph>'} {{ {' '.join(triple)} }} BIND(1 AS ?ldx_found)"
        try:
            while status.st_mtime - 1 < time.time() < deadline:
                if bool(store.answer(f"SELECT ?ldx_found {{ {pattern} }}", ["?ldx_found"])) == is_added:
                    break
                time.sleep(0.02)
        except (Cut, Refused):
            time.sleep(_FEWEST_SECONDS_TO_COMMIT)
            return


def _changes(statements: list[tuple[str, ...]], store: Store, query: Query) -> list[Change]:
    terms = Terms(store.spellings)

    def term(written: str, is_label: bool = False) -> Term:
        if written.startswith("<_:"):
            return written[1:-1]
        return terms[written] if written[0] in "<_" or is_label else '""'

    triples = {(term(s), term(p), term(o, p in AUTHORISED)) for _, s, p, o, _ in statements}
    # What a blank node says is news to whatever has come to link to it, and the other way round.
    blank_nodes = {node for triple in triples for node in triple if node[0] == "_"}
    links = _blank_links(blank_nodes, store, query, downwards=False)
    parents = defaultdict(set)
    for subject, _, value in (*triples, *links):
        if value[0] == "_":
            parents[value].add(subject)
    owners = {node: _owners(node, parents) for node in blank_nodes}
    loose = {value for _, _, value in triples if value[0] == "_"} | {node for node in owners if owners[node] == {"_:"}}
    below = [triple for triple in _blank_links(loose, store, query, downwards=True) if triple[1] != TYPE]
    changes = with_headings((owner, p, o) for s, p, o in triples for owner in owners.get(s, [s]))
    return sorted(changes.union(change(*triple) for triple in below if triple[2][0] == "<"))


def _owners(node: Term, parents: dict[Term, set[Term]]) -> set[Term]:
    seen = set(waiting := [node])
    for each in waiting:
        waiting += parents.get(each, set()) - seen
        seen.update(parents.get(each, ()))
    return {each for each in seen if each[0] == "<"} or {"_:"}


def _blank_links(nodes: set[Term], store: Store, query: Query, *, downwards: bool) -> list[Triple]:
    """The arcs that lead from these blank nodes, or to them, as far as the next IRIs. Fuseki can be asked by label."""
    if nodes and not store.is_fuseki:
        raise Refused("only Fuseki can be asked about a blank node")
    found: list[Triple] = []
    seen, waiting = set(nodes), sorted(nodes)
    while some := waiting[:_AT_ONCE]:
        del waiting[:_AT_ONCE]
        pattern = f"VALUES {'?s' if downwards else '?o'} {{ {' '.join(f'<{node}>' for node in some)} }} ?s ?p ?o"
        for subject, predicate, value in store.select(query, ["?s", "?p", "?o"], pattern):
            found.append((_as_in_patch(subject), predicate, _as_in_patch(value)))
            if (reached := found[-1][2 if downwards else 0])[0] == "_" and reached not in seen:
                seen.add(reached)
                waiting.append(reached)
    return found


def _as_in_patch(term: Term) -> Term:
    if not term.startswith("_:B"):
        return term
    return "_:" + re.sub("X(X|[0-9A-F]{2})", lambda code: "X" if code[1] == "X" else chr(int(code[1], 16)), term[3:])
