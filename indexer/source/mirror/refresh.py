"""Replacing some units of the mirror with what they hold now, in one transaction with the list of what changed."""

import json
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from hashlib import sha256
from typing import Any, NamedTuple, TypeVar

from indexer import caches
from indexer.rdf.labels import scoped
from indexer.source.mirror.differences import differences
from indexer.source.mirror.parallel import in_parallel
from indexer.source.mirror.rows import KEPT, Folded, fold
from indexer.source.mirror.segments import Segment, Spool, hashed_labels, label_hashes, shared_labels
from indexer.source.mirror.tables import GIVEN, INDEXES, Mirror, span

# Where more blank nodes than this cross segments, as in a sorted file, none is put inside a row.
MOST_CROSSING = 100_000
WORTH_PROCESSES = 10_000_000  # bytes
_LEFTOVER = ""  # the unit of the segment that joins a scope's leftovers

_Result = TypeVar("_Result")
_spool: Spool  # of the refresh under way. Forked processes find it here.


class AlsoRead(Exception):
    """These units hang together with those that were read, and must be read with them."""

    def __init__(self, units: Collection[str]) -> None:
        self.units = units


class _Stored(NamedTuple):
    segment: int
    unit: str
    digest: bytes
    folding: bytes
    labels: bytes


class _Plan(NamedTuple):
    segment: Segment
    crossing: frozenset[int] | None  # None: no blank node goes inside a row


@contextmanager
def writing(mirror: Mirror) -> Iterator[None]:
    edition = mirror.edition
    if mirror.file:
        caches.unseal(mirror.file)
    try:
        mirror.db.execute("BEGIN IMMEDIATE")
        yield
        mirror.db.commit()
    except BaseException:
        mirror.edition = edition
        mirror.db.rollback()
        raise
    finally:
        mirror.hidden = ()
    if mirror.file:
        caches.seal(mirror.file)


def replace_units(mirror: Mirror, units: Collection[str], spool: Spool) -> None:
    """Within ``writing``, give these units the spool's segments in place of their own. May raise AlsoRead."""
    global _spool
    _spool = spool
    spool.finish()
    by_scope: defaultdict[str, list[Segment]] = defaultdict(list)
    for segment in spool.segments:
        by_scope[segment.scope].append(segment)
    sql = f"SELECT DISTINCT scope FROM segments WHERE unit IN {GIVEN}"
    scopes = {*by_scope, *(scope for (scope,) in mirror.db.execute(sql, (json.dumps(list(units)),)))}
    stored = {scope: own for scope in scopes if mirror.edition and (own := _stored(mirror, scope))}
    _hash_labels(by_scope, stored, units)

    plans: list[_Plan] = []
    old: list[int] = []
    for scope in sorted(scopes):
        _plan(by_scope.get(scope, []), stored.get(scope, []), units, plans, old)
    new, with_leftovers = [], {scope for scope, own in stored.items() if any(not each.unit for each in own)}
    for plan, folded in zip(plans, _for_each(_folded, plans, [plan.segment for plan in plans]), strict=True):
        new.append(_insert(mirror, plan, folded, scoped(spool.quads(plan.segment), _prefix(plan.segment.scope))))
        if folded.leftover:
            with_leftovers.add(plan.segment.scope)
    for scope in sorted(with_leftovers):
        _join_leftovers(mirror, scope, old, new)
    for index in INDEXES:
        mirror.db.execute(index)
    if old or new or not mirror.edition:
        mirror.begin_edition(differences(mirror, old, new) if mirror.edition else None)
    for segment_number in old:
        mirror.db.execute("DELETE FROM rows WHERE row BETWEEN ? AND ?", span(segment_number))
        mirror.db.execute("DELETE FROM links WHERE link BETWEEN ? AND ?", span(segment_number))
        mirror.db.execute("DELETE FROM segments WHERE segment = ?", (segment_number,))


def _stored(mirror: Mirror, scope: str) -> list[_Stored]:
    sql = "SELECT segment, unit, digest, folding, labels FROM segments WHERE scope = ?"
    return [_Stored(*row) for row in mirror.db.execute(sql, (scope,))]


def _hash_labels(by_scope: dict[str, list[Segment]], stored: dict[str, list[_Stored]], units: Collection[str]) -> None:
    unknown = []
    for scope, segments in by_scope.items():
        known = {each.digest: each.labels for each in stored.get(scope, ())}
        for segment in segments:
            if segment.digest in known:
                segment.labels = known[segment.digest]
            elif not segment.quads_size or len(segments) > 1 or segment.unit != scope:
                unknown.append(segment)
    for segment, labels in zip(unknown, _for_each(_label_hashes, unknown, unknown), strict=True):
        segment.labels = labels


def _plan(
    read: list[Segment], stored: list[_Stored], units: Collection[str], plans: list[_Plan], old: list[int]
) -> None:
    """Add one scope's segments that are to be folded, and the stored ones that are to go."""
    staying = [each for each in stored if each.unit not in units and each.unit != _LEFTOVER]
    labels = [segment.labels for segment in read] + [each.labels for each in staying]
    shared = shared_labels(labels, MOST_CROSSING) if len(labels) > 1 else set()
    # Named graphs are kept as they were written, and their labels must be those of the rows.
    if any(segment.quads_size for segment in read) or any(each.folding == _WITH_QUADS for each in staying):
        shared = None

    def crossing(hashes: bytes) -> frozenset[int] | None:
        return (
            None if shared is None else frozenset(shared.intersection(memoryview(hashes).cast("q")) if shared else ())
        )

    if affected := {e.unit for e in staying if e.folding not in (_WITH_QUADS, _folding(crossing(e.labels)))}:
        raise AlsoRead(affected)
    replaced = defaultdict(list)
    for each in stored:
        if each.unit in units:
            replaced[each.unit, each.digest, each.folding].append(each.segment)
    for segment in read:
        plan = _Plan(segment, crossing(segment.labels))
        if same := replaced.get((segment.unit, segment.digest, _folding_of(plan))):
            same.pop()
        else:
            plans.append(plan)
    old += [number for numbers in replaced.values() for number in numbers]


_WITH_QUADS = b"quads"


def _folding(crossing: frozenset[int] | None) -> bytes:
    """Stands for all, beside its text, that decides a segment's rows."""
    return b"flat" if crossing is None else sha256(repr(sorted(crossing)).encode()).digest()[:8]


def _folding_of(plan: _Plan) -> bytes:
    return _WITH_QUADS if plan.segment.quads_size else _folding(plan.crossing)


def _prefix(scope: str) -> str:
    return KEPT[2:] + sha256(scope.encode(errors="replace")).hexdigest()[:12]


def _label_hashes(segment: Segment) -> bytes:
    return label_hashes(_spool.text(segment))


def _folded(plan: _Plan) -> Folded:
    text, hashes = _spool.text(plan.segment), plan.crossing
    crossing = frozenset(
        [label.decode() for label, own in hashed_labels(text).items() if own in hashes] if hashes else ()
    )
    return fold(text.decode(), f"_:{_prefix(plan.segment.scope)}-", crossing, nests=hashes is not None)


def _insert(mirror: Mirror, plan: _Plan, folded: Folded, quads: bytes) -> int:
    db, segment = mirror.db, plan.segment
    row = (
        segment.unit,
        segment.scope,
        segment.digest,
        _folding_of(plan),
        segment.labels,
        folded.leftover,
        quads.decode(),
    )
    number = int(db.execute("INSERT INTO segments VALUES (NULL, ?, ?, ?, ?, ?, ?, ?)", row).lastrowid or 0)
    first = span(number)[0]
    rows = [(at, subject, digest, arcs) for at, (subject, arcs, digest) in enumerate(folded.rows, first)]
    db.executemany("INSERT INTO rows VALUES (?, ?, ?, ?)", rows)
    db.executemany(
        "INSERT INTO links VALUES (?, ?, ?, ?)", [(at, *link) for at, link in enumerate(folded.links, first)]
    )
    db.executemany("INSERT OR IGNORE INTO linking_predicates VALUES (?)", {link[1:2] for link in folded.links})
    return number


def _join_leftovers(mirror: Mirror, scope: str, old: list[int], new: list[int]) -> None:
    gone = set(old)
    rows = mirror.db.execute("SELECT segment, leftover FROM segments WHERE scope = ? ORDER BY digest", (scope,))
    text = "".join([leftover for number, leftover in rows if number not in gone])
    digest = sha256(text.encode()).digest()
    earlier = [each for each in _stored(mirror, scope) if each.unit == _LEFTOVER]
    if all(each.digest != digest for each in earlier):
        old += [each.segment for each in earlier]
        if text:
            folded = fold(text, f"_:{_prefix(scope)}-", frozenset(), nests=True)
            new.append(_insert(mirror, _Plan(Segment(_LEFTOVER, scope, digest), frozenset()), folded, b""))


def _for_each(work: Callable[[Any], _Result], tasks: Sequence[Any], segments: list[Segment]) -> Iterator[_Result]:
    size = sum(segment.size for segment in segments)
    # Handing over a small segment, such as one harvested record, takes as long as folding it.
    if size < WORTH_PROCESSES or size < len(segments) * WORTH_PROCESSES // 200:
        return map(work, tasks)
    _spool.share()
    return in_parallel(work, tasks)
