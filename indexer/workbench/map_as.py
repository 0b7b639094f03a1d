"""Writing the template that maps a property, into the text of a stylesheet. The rest stays as she wrote it."""

import re
from typing import Annotated, Literal
from xml.sax.saxutils import escape, quoteattr

import msgspec

from indexer.errors import SetupError
from indexer.lower.functions import KINDS
from indexer.lower.lint import OWN
from indexer.lower.sheets import XSL, Sheets, shown
from indexer.rdf.prefixes import split_iri
from indexer.rdf.terms import RDF, TYPE
from indexer.workbench.start.draft_files import qualified_name

_COMMENT = re.compile(r"<!--.*?-->", re.DOTALL)
_ADDRESS = "@{rdf}:resource | */@{rdf}:about"


class Choice(msgspec.Struct, frozen=True):
    path: Annotated[list[str], msgspec.Meta(min_length=1)]  # the properties from the record to the values
    kind: str = ""  # of fact, or else there is a field
    field: str = ""
    value: Literal["label", "address", "ending"] = "label"
    example: str = ""  # an address, whose beginning the endings leave out
    before: str = ""  # a word to put in front of each value in a field


def mapped(text: str, sheets: Sheets, choice: Choice) -> tuple[str, int]:
    """The new text, and the line that was added."""
    sheet = _Sheet(text, sheets)
    path = "/*/".join(sheet.name_for(iri) for iri in choice.path)
    xsl, value = sheet.xsl, _value(sheet, choice)
    if not choice.kind:
        if not re.fullmatch(r"[A-Za-z_][\w-]*", choice.field, re.ASCII):
            raise SetupError("A field's name has only letters, digits and _, such as box_str.")
        field = (
            f'<field name="{choice.field}">{escape(choice.before)}<{xsl}:value-of select={quoteattr(value)}/></field>'
        )
        line = sheet.add_to_fields(path, field)
    elif choice.kind not in KINDS:
        raise SetupError(f"There is no kind of fact called '{choice.kind}'.")
    elif not sheet.has_library:
        raise SetupError("This stylesheet writes every field itself, so it has no use for a fact. Choose a field.")
    else:
        call = quoteattr(f"{sheet.prefix_for(OWN, 'ld')}:fact('{choice.kind}', {value})")
        report = f"<{xsl}:value-of select={call}/>"
        # A template would replace the one that reads the link, or that takes the format from the class.
        is_plain = len(choice.path) == 1 and choice.path[0] != TYPE[1:-1]
        line = sheet.set_template(path, report) if is_plain else sheet.add_to_fields(path, report)
    sheet.drop_advice(path)
    sheet.declare()
    return sheet.text, sheet.text.count("\n", 0, sheet.text.rindex(line)) + 1


def _value(sheet: "_Sheet", choice: Choice) -> str:
    if choice.value == "label":
        has_label = sheet.has_library and not choice.kind
        return "." if choice.kind else f"{sheet.prefix_for(OWN, 'ld')}:label(.)" if has_label else "normalize-space()"
    address = _ADDRESS.format(rdf=sheet.prefix_for(RDF, "rdf"))
    beginning = split_iri(choice.example.partition("'")[0])[0]
    return address if choice.value == "address" else f"substring-after({address}, '{beginning}')"


class _Sheet:
    def __init__(self, text: str, sheets: Sheets) -> None:
        trees = dict(sheets.trees())
        root, self._file = trees[sheets.main], shown(sheets.main)
        if root.tag not in (f"{XSL}stylesheet", f"{XSL}transform") or not root.prefix:
            raise SetupError("its first element must be xsl:stylesheet for a template to be added.", self._file, 1)
        self.text, self.xsl = text, root.prefix
        self.has_library = any(name.endswith("vufind/core.xsl") for name in trees)
        self._imports_fields = any(
            tree.find(f"{XSL}template[@name='fields']") is not None
            for name, tree in trees.items()
            if name != sheets.main and sheets.is_own(name)
        )
        self._declared = {namespace: prefix for prefix, namespace in root.nsmap.items() if prefix}
        self._prefixes = dict(self._declared)

    def name_for(self, iri: str) -> str:
        if not (name := qualified_name(f"<{iri}>", self._prefixes)):
            raise SetupError(f"<{iri}> cannot be the name of an XML element. Rename it in the dump query.")
        return name

    def prefix_for(self, namespace: str, usual: str) -> str:
        while namespace not in self._prefixes and usual in self._prefixes.values():
            usual += "2"
        return self._prefixes.setdefault(namespace, usual)

    def set_template(self, name: str, body: str) -> str:
        """It takes the place of one that matches just that property."""
        xsl = self.xsl
        template = f'<{xsl}:template match="{name}">{body}</{xsl}:template>'
        guess = r"(?:<!-- A guess, [^\n]*-->\s*)?"
        if old := self._last(rf'<{xsl}:template\s+match="{re.escape(name)}"\s*(?:/>|>.*?</{xsl}:template>)'):
            before = re.sub(guess + r"\Z", "", self.text[: old.start()])
            self.text = before + template + self.text[old.end() :]
        else:
            self._insert(rf"</{xsl}:(?:stylesheet|transform)\s*>", f"  {template}\n")
        return template

    def add_to_fields(self, path: str, body: str) -> str:
        xsl = self.xsl
        start = "" if self.has_library else "/*/*[1]/"
        loop = f'<{xsl}:for-each select="{start}{path}">{body}</{xsl}:for-each>'
        opening = rf"""<{xsl}:template\s+name=["']fields["']\s*"""
        if not self.has_library:
            self._insert(r"</doc\s*>", f"{loop}\n")
        elif self._last(f"{opening}>"):
            self._insert(rf"{opening}>.*?(</{xsl}:template\s*>)", f"    {loop}\n")
        elif self._imports_fields:
            raise SetupError(
                "the template 'fields' is in a file that this one imports. Add the field there.", self._file
            )
        else:
            template = f'  <{xsl}:template name="fields">\n    {loop}\n  </{xsl}:template>\n'
            self.text = re.sub(rf"[ \t]*{opening}/>\n?", "", self.text)
            self._insert(rf"</{xsl}:(?:stylesheet|transform)\s*>", template)
        return loop

    def drop_advice(self, name: str) -> None:
        """A draft has a comment for each property that it could not guess."""
        advice = rf'[ \t]*<!-- No guess [^\n]*\n[^\n]* match="{re.escape(name)}"[^\n]*\n\s*-->\n\n?'
        self.text = re.sub(advice, "", self.text)

    def declare(self) -> None:
        new = [(prefix, iri) for iri, prefix in self._prefixes.items() if iri not in self._declared]
        tag = self._last(rf"""<{self.xsl}:(?:stylesheet|transform)\b(?:"[^"]*"|'[^']*'|[^>])*""")
        assert tag is not None
        declarations = "".join(f"\n    xmlns:{prefix}={quoteattr(iri)}" for prefix, iri in new)
        self.text = self.text[: tag.end()] + declarations + self.text[tag.end() :]

    def _last(self, pattern: str) -> re.Match[str] | None:
        """Outside comments."""
        masked = _COMMENT.sub(lambda comment: "\0" * len(comment[0]), self.text)
        return next(reversed([*re.finditer(pattern, masked, re.DOTALL)]), None)

    def _insert(self, before: str, lines: str) -> None:
        """In front of the pattern, or of its group. The line that it stands on keeps its indent."""
        if (found := self._last(before)) is None:
            raise SetupError("no place for a field was found. It needs an element <doc>...</doc>.", self._file)
        at = found.start(found.lastindex or 0)
        line_start = self.text.rfind("\n", 0, at) + 1
        if self.text[line_start:at].strip():
            self.text = f"{self.text[:at]}\n{lines}{self.text[at:]}"
        else:
            self.text = self.text[:line_start] + lines + self.text[line_start:]
