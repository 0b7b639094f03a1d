"""A small BIBFRAME catalogue that is edited at random, with every kind of link that a document can depend on."""

import itertools
from pathlib import Path

PREFIXES = """PREFIX : <http://e/> PREFIX bf: <http://id.loc.gov/ontologies/bibframe/>
PREFIX mads: <http://www.loc.gov/mads/rdf/v1#> PREFIX owl: <http://www.w3.org/2002/07/owl#>
PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#> PREFIX skos: <http://www.w3.org/2004/02/skos/core#>
"""
WITHHOLD = "SELECT ?subject { ?subject <http://e/embargoed> true }"
_KINDS = {"i": 14, "w": 10, "p": 9, "t": 5}  # instances, works, people and topics


class Library:
    """Each resource has some aspects, each a piece of Turtle. An edit says one of them anew, or takes all away."""

    def __init__(self, chance):
        self._chance, self._words = chance, (f"word{number}" for number in itertools.count())
        self.names = [f"{kind}{number}" for kind, count in _KINDS.items() for number in range(count)]
        self.said = {name: self._aspects(name) for name in self.names}
        self.embargoed = set()

    def edit(self):
        """Returns the name of the resource that has changed."""
        name, what = self._chance.choice(self.names), self._chance.random()
        if what < 0.12:
            name = self._chance.choice(sorted(self.embargoed)) if self.embargoed and what < 0.06 else name
            self.embargoed ^= {name}
        elif what < 0.2 or not self.said[name]:
            self.said[name] = {} if self.said[name] else self._aspects(name)
        else:
            aspect, text = self._chance.choice(sorted(self._aspects(name).items()))
            self.said[name][aspect] = text
        return name

    def turtle(self, names):
        aspects = [(name, text) for name in names for text in self.said[name].values() if text]
        aspects += [(name, ":embargoed true") for name in names if name in self.embargoed]
        return "".join(f":{name} {text} .\n" for name, text in aspects)

    def write(self, folder="data", files=3):
        """In a new order each time, as exports are. A file that would say the same is left alone."""
        Path(folder).mkdir(exist_ok=True)
        for number in range(files):
            file, lines = Path(folder, f"{'abcdef'[number]}.ttl"), self.turtle(self.names[number::files]).split("\n")
            if not file.exists() or sorted(file.read_text().removeprefix(PREFIXES).split("\n")) != sorted(lines):
                self._chance.shuffle(lines)
                file.write_text(PREFIXES + "\n".join(lines))

    def replacement(self, name):
        """A SPARQL update that puts a resource's present description in place of the old one."""
        blank_nodes = "?a ?q ?b FILTER isBlank(?a) OPTIONAL { ?b ?r ?c FILTER isBlank(?b) OPTIONAL { ?c ?s ?d FILTER isBlank(?c) } }"
        old = f":{name} ?p ?a OPTIONAL {{ {blank_nodes} }}"
        deletion = f"DELETE {{ :{name} ?p ?a . ?a ?q ?b . ?b ?r ?c . ?c ?s ?d }} WHERE {{ {old} }}"
        return f"{PREFIXES} {deletion} ; INSERT DATA {{ {self.turtle([name])} }}"

    def retitling(self, name):
        """An update that changes text inside blank nodes, and no statement of any IRI."""
        word = next(self._words)
        if self.said[name].get("title"):
            self.said[name]["title"] = f'bf:title [ a bf:Title ; bf:mainTitle "{word}" ]'
        where = f":{name} bf:title ?title . ?title bf:mainTitle ?old"
        return f'{PREFIXES} DELETE {{ ?title bf:mainTitle ?old }} INSERT {{ ?title bf:mainTitle "{word}" }} WHERE {{ {where} }}'

    def _any(self, kind):
        return f":{kind}{self._chance.randrange(_KINDS[kind])}"

    def _perhaps(self, text, share=0.5):
        return text if self._chance.random() < share else ""

    def _aspects(self, name):
        word, some, perhaps = lambda: f'"{next(self._words)}"', self._any, self._perhaps
        title = f"bf:title [ a bf:Title ; bf:mainTitle {word()} ]"
        return {
            "i": {
                "class": "a bf:Instance",
                "title": perhaps(title, 0.4),
                "work": f"bf:instanceOf {some('w')}",
                "imprint": perhaps(f"bf:provisionActivity [ bf:agent {some('p')} ]", 0.7),
                "whole": perhaps(f"bf:partOf {some('i')}"),
                "part": perhaps(f"bf:hasPart {some('i')}", 0.15),
                "address": perhaps(f"a bf:Electronic ; bf:electronicLocator <http://f/{next(self._words)}>", 0.3),
            },
            "w": {
                "title": title,
                "author": f"bf:contribution [ bf:agent {some('p')} ]",
                "subject": f"bf:subject {some('t')}, [ mads:componentList ({some('t')} {some('p')}) ]",
                "instance": perhaps(f"bf:hasInstance {some('i')}"),
                "relation": perhaps(f"bf:relation [ bf:associatedResource {some('w')} ]", 0.2),
            },
            "p": {
                "label": perhaps(f"rdfs:label {word()}", 0.8),
                "variant": perhaps(f"skos:altLabel {word()}"),
                "equal": perhaps(f"owl:sameAs {some('p')}", 0.4),
            },
            "t": {"label": perhaps(f"skos:prefLabel {word()}", 0.8), "broader": perhaps(f"skos:broader {some('t')}")},
        }[name[0]]
