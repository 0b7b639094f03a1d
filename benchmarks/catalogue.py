"""Generated data for the benchmarks: the same for the same size."""

import gzip
import random
from collections.abc import Iterator
from pathlib import Path

BASE = "http://example.org/bench/"
_DCT, _BIBO, _FOAF = "http://purl.org/dc/terms/", "http://purl.org/ontology/bibo/", "http://xmlns.com/foaf/0.1/"
_TYPE, _SKOS = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>", "http://www.w3.org/2004/02/skos/core#"
_SYLLABLES = [consonant + vowel for consonant in "bdfgklmnprstvz" for vowel in "aeiou"]


def record_iri(number: int) -> str:
    return f"{BASE}record/{number}"


def write_catalogue(path: Path, records: int) -> None:
    """Books and articles in Dublin Core, of about 30 triples a dump, that share authors, subjects and journals."""
    with path.open("w", encoding="utf-8") as file:
        file.writelines(f"{subject} {predicate} {value} .\n" for subject, predicate, value in _triples(records))


def copies(source: Path, count: int) -> Iterator[str]:
    """A gzipped N-Triples file several times over, each copy with its own records and blank nodes."""
    text = gzip.decompress(source.read_bytes()).decode()
    instance = next(line for line in text.split("\n") if "/bibframe/instanceOf>" in line and line[0] == "<")
    base = instance.partition(" ")[0].rpartition("/")[0]
    for copy in range(count):
        own = text.replace(f"{base}/", f"{base}/{copy}/")
        yield f"\n{own}".replace("\n_:", f"\n_:c{copy}").replace("> _:", f"> _:c{copy}")


def _triples(records: int) -> Iterator[tuple[str, str, str]]:
    chance = random.Random(1)
    vocabulary = ["".join(chance.choices(_SYLLABLES, k=chance.randint(2, 4))) for _ in range(20_000)]

    def words(count: int) -> str:
        # Skewed, as in real text: a few words are very common.
        return " ".join(vocabulary[int(len(vocabulary) * chance.random() ** 3)] for _ in range(count)).capitalize()

    people, subjects, journals = max(records // 3, 2), max(records // 50, 2), max(records // 500, 1)
    for number in range(people):
        person, family, given = f"<{BASE}person/{number}>", words(1), words(1)
        yield person, _TYPE, f"<{_FOAF}Person>"
        yield person, f"<{_FOAF}name>", f'"{given} {family}"'
        yield person, f"<{_FOAF}familyName>", f'"{family}"'
        yield person, f"<{_FOAF}givenName>", f'"{given}"'
    for number in range(subjects):
        yield f"<{BASE}subject/{number}>", _TYPE, f"<{_SKOS}Concept>"
        yield f"<{BASE}subject/{number}>", f"<{_SKOS}prefLabel>", f'"{words(2)}"@en'
    for number in range(journals):
        yield f"<{BASE}journal/{number}>", _TYPE, f"<{_BIBO}Journal>"
        yield f"<{BASE}journal/{number}>", f"<{_DCT}title>", f'"Journal of {words(2)}"'
        yield f"<{BASE}journal/{number}>", f"<{_BIBO}issn>", f'"{1000 + number}-{chance.randint(1000, 9999)}"'
    for number in range(records):
        record, is_article = f"<{record_iri(number)}>", number % 2 == 1
        yield record, _TYPE, f"<{_BIBO}{'Article' if is_article else 'Book'}>"
        yield record, f"<{_DCT}title>", f'"{words(chance.randint(3, 9))}"@en'
        yield record, f"<{_DCT}abstract>", f'"{words(30)}."@en'
        yield record, f"<{_DCT}issued>", f'"{chance.randint(1850, 2020)}"'
        yield record, f"<{_DCT}language>", f'"{chance.choice(["en", "de", "fr"])}"'
        yield record, f"<{_DCT}publisher>", f'"{chance.choice(vocabulary[:300]).capitalize()} Press"'
        yield record, f"<{_DCT}identifier>", f'"bench-{number}"'
        yield record, f"<{_BIBO}uri>", f'"{BASE}view/{number}"'
        for person_number in chance.sample(range(people), 2):
            yield record, f"<{_DCT}creator>", f"<{BASE}person/{person_number}>"
        for subject_number in chance.sample(range(subjects), 2):
            yield record, f"<{_DCT}subject>", f"<{BASE}subject/{subject_number}>"
        if is_article:
            yield record, f"<{_DCT}isPartOf>", f"<{BASE}journal/{number // 2 % journals}>"
            yield record, f"<{_BIBO}volume>", f'"{chance.randint(1, 90)}"'
            yield record, f"<{_BIBO}pageStart>", f'"{chance.randint(1, 400)}"'
            yield record, f"<{_BIBO}doi>", f'"10.5555/bench.{number}"'
        else:
            yield record, f"<{_DCT}alternative>", f'"{words(4)}"'
            yield record, f"<{_DCT}extent>", f'"{chance.randint(40, 900)} pages"'
            yield record, f"<{_BIBO}edition>", f'"{chance.randint(2, 9)}. edition"'
            yield record, f"<{_BIBO}isbn>", f'"978{number:010}"'
            yield record, f"<{_DCT}rights>", '"Public domain"'


def made_up_name(number: int) -> str:
    """Another for each number, and in no order."""
    number, letters = number * 7919 % 100_000_007, ""
    for _ in range(5):
        number, syllable = divmod(number, len(_SYLLABLES))
        letters += _SYLLABLES[syllable]
    return f"{letters[:6].capitalize()}, {letters[6:].capitalize()}"
