"""Keeping the index in step with what is withheld, and remembering enough that no run publishes it by accident."""

import json

from indexer.dump.log import EVERYTHING
from indexer.errors import GuardStop
from indexer.fulltext.kept import KeptTexts
from indexer.job import Job
from indexer.pipeline.running import Run
from indexer.pipeline.selection import FEED_SIZE, LAST_GOOD_RUN
from indexer.pipeline.state import History
from indexer.pipeline.steps import Steps
from indexer.source.connect import open_store
from indexer.source.store import Store
from indexer.tally import Failure, Warnings

_IRIS = "withheld"  # separated by spaces
_QUERY = "withhold query"  # its file; empty once the operator has confirmed that there is none any more
_FILLED = "files with statements"
_EMPTIED = "it had statements in an earlier run, and has none now. Fetch it again, or remove it if it is to be empty."


def open_source(job: Job, history: History, warnings: Warnings, keep: bool = False) -> Store:
    """The job's store. A download that failed can leave an empty file, so such a file is unread input."""
    store = open_store(job, warnings, keep)
    before = remember_filled(store, history)
    emptied = [file for file, has_any in store.has_statements.items() if not has_any and file in before]
    store.unread += [Failure(file, "source", _EMPTIED) for file in emptied]
    return store


def remember_filled(store: Store, history: History) -> set[str]:
    """Note the files that have statements, and return those that had before, whatever the run's target."""
    before = {file for noted in history.facts_of_any_target(_FILLED) for file in json.loads(noted)}
    filled = json.dumps(sorted(file for file, has_any in store.has_statements.items() if has_any or file in before))
    if filled != (history.fact(_FILLED) or "[]"):
        history.set_fact(_FILLED, filled)
    return before


class Embargoes:
    """Deletes the documents of what is withheld, before anything else and past every guard."""

    def __init__(self, steps: Steps, run: Run) -> None:
        self._run, self._withheld = run, steps.withheld
        withheld, ledger = steps.withheld, run.worklist.ledger
        self._iris = {iri[1:-1] for iri in withheld.iris}
        before = _withheld_before(run.history)
        if not before >= self._iris:
            _remember_withheld(run.history, before | self._iris)
        new, lifted = ledger.swap_withheld({withheld.key(iri) for iri in withheld.iris})
        hidden_from, missing_from = (ledger.readers([*keys, EVERYTHING]) if keys else set() for keys in (new, lifted))
        # Records that had something withheld from them, whose dates need not have moved
        self.released = (before - self._iris) | {record[1:-1] for record in missing_from}
        # A file may yet turn out to be half written, so a release waits for the end of the run.
        self.waiting = self.released if steps.store and not steps.store.is_live and ledger.is_kept else set()
        # A change log's run that follows a good one need only look for what is new.
        is_in_step = bool(run.job.changes and ledger.note(FEED_SIZE))
        sought = [iri for iri in withheld.iris if not is_in_step or withheld.key(iri) in new]
        spellings = sorted(iri[1:-1] for iri in withheld.spellings(sought))
        if not run.job.dry_run:
            KeptTexts(run.job).forget(spellings)
        self._entries = list(run.target.entries_of(spellings))
        self.exposed: set[str] = set()  # the records whose documents still draw on something withheld
        if run.job.limit and self._entries:
            run.report.notes.add("A trial deletes nothing, so withheld records stay", run.job.name, len(self._entries))
        elif not run.job.limit:
            run.writer.delete(self._entries, are_private=True)
            run.writer.commit()
            drawing = [*run.target.entries_linking_to(spellings)]
            drawing += run.target.entries_of(sorted(record[1:-1] for record in hidden_from))
            self.exposed = {entry.iri for entry in drawing if entry.iri and f"<{entry.iri}>" not in withheld}
        ledger.mark({*hidden_from, *missing_from, *(f"<{iri}>" for iri in self.exposed)})
        ledger.mark(f"<{entry.iri}>" for entry in self._entries)

    def forget_deleted(self) -> None:
        """A dry run has only pretended to delete them."""
        self._run.worklist.drop_entries(entry.id for entry in self._entries if self._run.job.dry_run)

    def remove_telling(self) -> None:
        """An exposed document that could not be refreshed is better missing than telling."""
        if not self.exposed:
            return
        run = self._run
        entries = list(run.target.entries_of(sorted(self.exposed)))
        claimants = run.worklist.claimants([entry.id for entry in entries])
        telling = [entry for entry in entries if entry.id not in claimants or run.worklist.has_failed(entry.iri)]
        run.writer.delete(telling)
        run.worklist.drop_entries(entry.id for entry in telling)
        run.writer.commit()

    def end(self) -> None:
        if self.released:
            _remember_withheld(self._run.history, self._iris)


def check_withhold_is_kept(job: Job, history: History) -> None:
    """Stop a job that has lost its withhold query, since what has been published cannot be called back."""
    if job.withhold:
        history.set_fact(_QUERY, str(job.withhold))
        return
    query, iris = history.fact(_QUERY), _withheld_before(history)
    if query == "" or (query is None and not iris):
        return
    if job.release_withheld:
        history.set_fact(_QUERY, "")
        return
    kept = f", which kept {len(iris):,} resources private" if iris else ""
    raise _query_is_lost(job, f"{query or 'one'}{kept}")


def check_withhold_of_other_targets(run: Run, feed_size: int) -> None:
    """A target that is new here and holds the feed already is an old one under another address."""
    job, history = run.job, run.history
    if job.withhold or history.fact(LAST_GOOD_RUN) or history.fact(_QUERY) is not None:
        return
    if not (query := max(history.facts_of_any_target(_QUERY), default="")):
        return
    if job.release_withheld:
        history.set_fact(_QUERY, "")
    elif feed_size:
        raise _query_is_lost(job, query)
    else:
        run.report.notes.once("This run has no withhold query, though the feed has one for another target", query)


def _query_is_lost(job: Job, query: str) -> GuardStop:
    return GuardStop(
        f"This run has no withhold query, but an earlier one of the feed '{job.name}' had {query}. "
        "Nothing was written. Give --withhold again, or, if everything may be public now, "
        "run once with --release-withheld."
    )


def _withheld_before(history: History) -> set[str]:
    return set((history.fact(_IRIS) or "").split())


def _remember_withheld(history: History, iris: set[str]) -> None:
    history.set_fact(_IRIS, " ".join(iris))
