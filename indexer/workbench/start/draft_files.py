"""The text of a drafted query and stylesheet."""

import re
from dataclasses import dataclass
from itertools import count
from xml.sax.saxutils import quoteattr

from indexer.rdf.prefixes import PREFIX_OF, split_iri
from indexer.rdf.terms import TYPE, Term

_LONGEST_SAMPLE = 60
_HEAD = """\
<?xml version="1.0" encoding="UTF-8"?>
<!-- A draft. Each template reports one property as a kind of fact, guessed from
     its name and values. Check each guess, and then remove its comment.
     docs/profiles.md lists the kinds. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:ld="urn:ldindex:xslt"{namespaces}>

  <xsl:import href="ldindex:vufind/library.xsl"/>
"""


@dataclass(slots=True)
class Guess:
    predicate: Term
    kind: str  # empty if there is no guess
    detail: str
    through: Term  # the property that has the label of its values, if ldindex would not find that
    sample: str
    share: float  # of the records


def enumeration(predicate: Term, value: str) -> str:
    why = "the records have no class, but this looks like their title"
    if predicate == TYPE:
        predicate, why = "a", "of the classes in the data, this one looks most like records"
    return f"# A guess: {why}.\nSELECT ?subject WHERE {{ ?subject {predicate} {value} }}\n"


def stylesheet(guesses: list[Guess]) -> str:
    prefixes: dict[str, str] = {}
    parts = []
    for each in sorted(guesses, key=lambda each: not each.kind):
        name, through = qualified_name(each.predicate, prefixes), qualified_name(each.through, prefixes)
        sample = _in_comment(
            each.sample if len(each.sample) <= _LONGEST_SAMPLE else each.sample[:_LONGEST_SAMPLE] + "…"
        )
        arguments = [
            f"'{each.kind or 'note'}'",
            f"*/{through}" if through else ".",
            *([f"'{each.detail}'"] if each.detail else []),
        ]
        template = (
            f'<xsl:template match="{name}"><xsl:value-of select="ld:fact({", ".join(arguments)})"/></xsl:template>'
        )
        if not name:
            parts.append(
                f"  <!-- {_in_comment(each.predicate)} cannot be the name of an XML element, and is left out. -->\n"
            )
        elif each.kind:
            parts.append(f'  <!-- A guess, from values such as "{sample}". -->\n  {template}\n')
        else:
            advice = "To switch it on, choose its kind and take it out of this comment."
            parts.append(f'  <!-- No guess for values such as "{sample}". {advice}\n  {_in_comment(template)}\n  -->\n')
    namespaces = "".join(f"\n    xmlns:{prefix}={quoteattr(namespace)}" for namespace, prefix in prefixes.items())
    return "\n".join([_HEAD.replace("{namespaces}", namespaces), *parts, "</xsl:stylesheet>\n"])


def qualified_name(term: Term, prefixes: dict[str, str]) -> str:
    """As the element is named in the RDF/XML, with a prefix that is made from the namespace's last word."""
    local = re.search(r"[^\W\d][\w.-]*$", split_iri(term[1:-1])[1])
    if not local:
        return ""
    namespace = term[1:-1].removesuffix(local[0])
    if namespace not in prefixes:
        words = re.findall(r"[a-z]{3,}", namespace.lower().rstrip("/#").rpartition("/")[2])
        wanted = PREFIX_OF.get(namespace) or (words[0][:3] if words and words[0][:3] not in ("xml", "xsl") else "own")
        numbered = (f"{wanted}{number}" if number > 1 else wanted for number in count(1))
        prefixes[namespace] = next(prefix for prefix in numbered if prefix not in prefixes.values())
    return f"{prefixes[namespace]}:{local[0]}"


def _in_comment(text: str) -> str:
    printable = "".join(letter if letter.isprintable() else " " for letter in text)
    return re.sub("-(?=-)", "- ", printable)
