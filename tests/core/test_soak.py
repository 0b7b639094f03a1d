"""Random edits between runs, and a fault in each run. ``make soak`` is the long form."""

import itertools
import json
import os
import random
import re
import resource
import subprocess
import sys
from collections import Counter

from tests.support.feeds import PREFIXES, timeless, write, write_job
from tests.support.proxy import Proxy, Reply, on_nth, timed_out

EDITS = int(os.environ.get("LDINDEX_SOAK_EDITS", 90))
SEED = int(os.environ.get("LDINDEX_SOAK_SEED", 1))
EDITS_A_RUN = 10
AUTHORS = [f"a{n}" for n in range(12)]


def words_in(text):
    return set(re.findall(r"word\d+", text))


class Catalogue:
    """Books and authors in a store. Each title and name is a word of its own, so a leak can be traced."""

    def __init__(self, fuseki, chance):
        self._fuseki, self._chance, self._numbers = fuseki, chance, itertools.count()
        self.words, self.authors, self.withheld = {}, {}, set()
        for author in AUTHORS:
            self._reword(author)
        for _ in range(100):
            self._add_book()

    def edit(self):
        book, author = self._chance.choice(list(self.authors)), self._chance.choice(AUTHORS)
        match self._chance.choice(["add", "add", "remove", "retitle", "rename", "reassign", "withhold", "release"]):
            case "add":
                self._add_book()
            case "remove":
                del self.words[book], self.authors[book]
                self.withheld.discard(book)
            case "retitle":
                self._reword(book)
            case "rename":
                self._reword(author)
            case "reassign":
                self.authors[book] = author
            case "withhold":
                self.withheld.add(self._chance.choice([book, book, author]))
            case "release" if self.withheld:
                self.withheld.remove(self._chance.choice(sorted(self.withheld)))

    def save(self):
        books = [f':{b} a :Book ; dct:title "{self.words[b]}" ; dct:creator :{a} .' for b, a in self.authors.items()]
        names = [f':{author} foaf:name "{self.words[author]}" .' for author in AUTHORS]
        embargoes = [f":{name} :embargoed true ." for name in self.withheld]
        self._fuseki.update(f"{PREFIXES} DROP ALL ; INSERT DATA {{ {' '.join(books + names + embargoes)} }}")

    def private_words(self):
        return {self.words[name] for name in self.withheld}

    def public_words(self):
        """The words that each record's document should have."""
        return {
            f"http://e/{book}": {self.words[name] for name in {book, author} - self.withheld}
            for book, author in self.authors.items()
            if book not in self.withheld
        }

    def _reword(self, name):
        self.words[name] = f"word{next(self._numbers)}"

    def _add_book(self):
        book = f"b{next(self._numbers)}"
        self._reword(book)
        self.authors[book] = self._chance.choice(AUTHORS)
        if self._chance.random() < 0.15:
            self.withheld.add(book)


class Nights:
    """Each method in FAULTS is one run with that fault, and returns its exit status."""

    FAULTS = (
        *("time_limit", "time_limit", "throttling", "store_errors", "redirect", "forgotten_withhold"),
        *("kill", "full_disk", "solr_restart"),
    )

    def __init__(self, cli, store, index, solr_server, chance):
        self._cli, self._store, self._index, self._solr_server, self._chance = cli, store, index, solr_server, chance
        self._arguments = ["index", "--withhold", "withhold.rq"]

    def calm(self, *options):
        return self._cli(*self._arguments, *options).status

    def time_limit(self):
        rows, is_slow = self._chance.choice([0, 2, 8, 30, 90]), self._now_and_then(self._chance.choice([0.1, 0.5, 1]))
        self._store.fault = lambda seen, forward: (
            timed_out(forward(), rows) if "<http://e/" in seen.query and is_slow() else forward()
        )
        return self.calm()

    def throttling(self):
        is_busy = self._now_and_then(0.1)
        self._store.fault = lambda _, forward: Reply(429, b"Slow down", {"Retry-After": 0}) if is_busy() else forward()
        return self.calm()

    def store_errors(self):
        reply = self._chance.choice(
            [
                Reply(500, b"SPARQL-QUERY: queryStr=...\njava.util.concurrent.TimeoutException\n"),
                Reply(401, headers={"WWW-Authenticate": 'Digest realm="SPARQL", nonce="1"'}),
                Reply(200, b"<html>Please sign in</html>", {"Content-Type": "text/html"}),
            ]
        )
        fails = self._now_and_then(0.15)
        self._store.fault = lambda _, forward: reply if fails() else forward()
        return self.calm()

    def redirect(self):
        turns, first = itertools.count(), self._chance.randrange(10)
        self._index.fault = lambda seen, forward: (
            Reply(301, headers={"Location": f"/moved{seen.path}"}) if next(turns) >= first else forward()
        )
        return self.calm()

    def forgotten_withhold(self):
        status = self._cli("index").status
        assert status == 3
        return status

    def kill(self):
        self._index.fault = on_nth(lambda _: True, self._chance.randint(2, 12), lambda: process.kill())
        process = self._started()
        return self._ended(process)

    def full_disk(self):
        room = self._chance.choice([0, 100, 10_000, 30_000, 60_000, 100_000])  # bytes, for each file
        return self._ended(self._started(lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))))

    def solr_restart(self):
        server = self._solr_server
        self._index.fault = on_nth(
            lambda _: True, self._chance.randint(2, 10), lambda: (server.kill(), server.launch())
        )
        status = self.calm("--patience", self._chance.choice([0, 120]))
        server.start()
        return status

    def _now_and_then(self, share):
        own = random.Random(self._chance.random())  # so that the workers' timing does not change the edits
        return lambda: own.random() < share

    def _started(self, prepare=None):
        command = [sys.executable, "-B", "-m", "indexer", *self._arguments]
        return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, preexec_fn=prepare)

    def _ended(self, process):
        said = process.communicate(timeout=120)[1]
        assert "Traceback" not in said, said
        return process.returncode


def feed(solr):
    return {doc["iri_str"]: words_in(json.dumps(doc)) for doc in solr.docs()}


def test_no_fault_leaks_or_loses_a_record(fuseki, solr, solr_server, cli):
    chance = random.Random(SEED)
    catalogue, tally = Catalogue(fuseki, chance), Counter()
    write("withhold.rq", "SELECT ?subject { ?subject :embargoed true }")
    with Proxy(fuseki.url) as store, Proxy(solr.url) as index:
        write_job(source=store.url, solr=index.url, batch_size=25, workers=2, patience=2, metrics="feed.prom")
        nights = Nights(cli, store, index, solr_server, chance)
        catalogue.save()
        assert nights.calm() == 0
        before = feed(solr)
        # What the index may hold while runs fail: a run that reaches no server cannot take out what was once public.
        once_public = {iri: [words] for iri, words in before.items()}
        faults = itertools.chain.from_iterable(chance.sample(Nights.FAULTS, 9) for _ in itertools.count())

        for fault in itertools.islice(faults, EDITS // EDITS_A_RUN):
            for _ in range(EDITS_A_RUN):
                catalogue.edit()
            catalogue.save()
            public, private = catalogue.public_words(), catalogue.private_words()
            store.seen.clear()
            index.seen.clear()
            status = getattr(nights, fault)()
            store.fault = index.fault = None
            tally[fault, status] += 1
            if status not in (0, 1) and chance.random() < 0.5:
                solr.commit()  # as another importer would
            after = feed(solr)

            assert not any(private & words_in(seen.body.decode()) for seen in index.seen), fault
            for iri, words in public.items():
                once_public.setdefault(iri, []).append(words)
            assert all(words in once_public[iri] for iri, words in after.items()), f"a partial document, by {fault}"
            for iri in before.keys() & public.keys() - after.keys():
                # A document that named a withheld author goes if it cannot be refreshed. No other may.
                assert catalogue.authors[iri.removeprefix("http://e/")] in catalogue.withheld or any(
                    words - public[iri] for words in once_public[iri] if words & private
                ), f"{iri} was deleted, by {fault}"
            if status in (0, 1):
                assert not private & set().union(*after.values()), fault
            if status == 0:
                assert after == public, fault
                once_public = {iri: [words] for iri, words in after.items()}
            before = after

        assert nights.calm() == 0
        soaked = list(map(timeless, solr.docs()))
        solr.clear()
        assert nights.calm("--state", "fresh") == 0
    assert soaked == list(map(timeless, solr.docs())) and feed(solr) == catalogue.public_words()
    print(f"\n{EDITS} edits with seed {SEED}. Runs by fault and exit status: {dict(sorted(tally.items()))}")
