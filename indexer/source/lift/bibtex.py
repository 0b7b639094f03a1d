"""BibTeX and BibLaTeX."""

import logging
import re
from collections.abc import Iterator
from functools import cache
from typing import Any

from indexer.errors import need_extra
from indexer.source.files.decoding import Text
from indexer.source.files.inputs import Reading, Unreadable
from indexer.source.lift.dates import MONTHS
from indexer.source.lift.naming import identity_of, lifted_base
from indexer.source.lift.reference import ROLES, Inheritance, Reference, field_name

_VERBATIM = ("url", "doi", "file", "eprint", "pdf", "crossref", "pages")
_NOT_INHERITED = ("title", "subtitle", "author", "doi", "url", "abstract", "keywords")
_RENAMED = {"key": "sort_key", "type": "genre", "id": "identifier", "location": "address"}
_MARK = re.compile(r'(?m)\\[{}"%]|(?P<entry>^[ \t]*@(?!(?i:comment))\w+\s*[{(])|[{}"%]')
_LOST_ENTRY = re.compile(r"(?m)^[ \t]*(@\w+[ \t]*$|@\w+[ \t]+\S+,|\w+[ \t]*=[ \t]*[{\"])")


def read_bibtex(text: Text, reading: Reading) -> Iterator[Reference]:
    bibtexparser = need_extra("bibtexparser", "references", "Reading BibTeX")
    logging.getLogger("bibtexparser").setLevel(logging.CRITICAL)  # its complaints are reported here, with the file
    macros = {month: month for month in MONTHS}
    entries = []
    for block in bibtexparser.parse_string(_without_comments("".join(text.lines())), parse_stack=[]).blocks:
        block = getattr(block, "ignore_error_block", None) or block  # a repeated key or field is no reason to lose it
        kind, line = type(block).__name__, block.start_line + 1
        try:
            if kind in ("String", "Entry"):
                text.check(block.raw, line)
            if kind == "String":
                macros[block.key.lower()] = _value(block.value, macros, text.name, line, reading)
            elif kind == "Entry":
                fields = [
                    (item.key.lower(), _value(item.value, macros, text.name, line, reading)) for item in block.fields
                ]
                entries.append((line, block.entry_type, block.key, fields))
            elif hasattr(block, "error") or (kind == "ImplicitComment" and _LOST_ENTRY.search(block.raw)):
                raise _malformed(line)
        except Unreadable as problem:
            reading.fail(text.name, problem)
    by_key = {key.lower(): fields for _, _, key, fields in entries}
    by_entry = {entry[2].lower(): entry for entry in entries}
    for line, kind, key, fields in entries:
        reference = _reference(line, kind, key, fields + _inherited(dict(fields), by_key))
        if parent := by_entry.get(dict(fields).get("crossref", "").lower()):
            own = _reference(line, kind, key, [field for field in fields if field[0] != "crossref"])
            identity = identity_of(_reference(*parent[:3], parent[3] + _inherited(dict(parent[3]), by_key)))
            iris = [lifted_base(reading.job.base) + path for path in identity.paths]
            reference.inheritance = Inheritance(iris, reference.values, own.values)
        yield reference


def _without_comments(text: str) -> str:
    """Between an entry's fields, a per cent sign starts a comment. Inside a value it is text."""
    if "%" not in text:
        return text
    pieces, start, depth, is_quoted, position = [], 0, 0, False, 0
    while mark := _MARK.search(text, position):
        position = mark.end()
        if mark[0] == "%" and depth == 1 and not is_quoted:
            pieces.append(text[start : mark.start()])
            start = position = end if (end := text.find("\n", position)) > 0 else len(text)
        elif mark["entry"]:
            depth, is_quoted = 1, False
        elif depth:
            depth += {"{": 1, "}": -1}.get(mark[0], 0)
            is_quoted ^= mark[0] == '"' and depth == 1
    return "".join([*pieces, text[start:]])


def _malformed(line: int) -> Unreadable:
    return Unreadable("not a whole BibTeX entry. Check its key, its commas and that its braces pair up.", line)


def _value(written: str, macros: dict[str, str], file: str, line: int, reading: Reading) -> str:
    """The value without its outer braces or quotes, with macros expanded and '#' applied."""
    pieces, start, depth, quoted = [], 0, 0, False
    for mark in re.finditer(r'\\[{}"]|[{}"#]|\Z', written):
        depth += {"{": 1, "}": -1}.get(mark[0], 0)
        quoted ^= mark[0] == '"' and depth == 0
        if not mark[0] or (mark[0] == "#" and depth == 0 and not quoted):
            pieces.append(written[start : mark.start()].strip())
            start = mark.end()
        elif mark[0] in '}"' and depth == 0 and not quoted and written[mark.end() :].strip()[:1] not in ("", "#"):
            raise _malformed(line)  # a missing comma has joined the next field to this one
    for number, piece in enumerate(pieces):
        if piece.startswith(("{", '"')):
            pieces[number] = piece[1:-1]
        elif "=" in piece:
            raise _malformed(line)
        elif piece.lower() in macros:
            pieces[number] = macros[piece.lower()]
        elif piece[:1].isalpha():
            reading.warnings.add(
                "A BibTeX abbreviation has no @string, and was kept as it is", f"{file}, line {line}: {piece}"
            )
    return "".join(pieces)


def _inherited(own: dict[str, str], by_key: dict[str, list[tuple[str, str]]]) -> list[tuple[str, str]]:
    parent = dict(by_key.get(own["crossref"].lower(), [])) if own.get("crossref") else {}
    if "title" in parent:
        parent.setdefault("booktitle", parent["title"])
    return [(name, value) for name, value in parent.items() if name not in own and name not in _NOT_INHERITED]


def _reference(line: int, kind: str, key: str, fields: list[tuple[str, str]]) -> Reference:
    reference = Reference(line)
    reference.add("type", kind)
    reference.add("id", key)
    for written, value in fields:
        name = _RENAMED.get(written) or field_name(written)
        if name in ROLES:
            _add_names(reference, name, " ".join(value.split()))
        elif name in _VERBATIM:
            reference.add_written(name, re.sub(r"\\url|\\(?=[_%&#~])|[{}]", "", value))
        else:
            written = " ".join(value.split())
            reference.add_written(name, _plain(written))
            if name == "keyword" and re.search(r"\{[^{}]*,", written) and ";" not in written:
                # Braces protect a comma.
                reference.reworded[_plain(written)] = _plain(re.sub(r",(?![^{]*\})", ";", written)) + ";"
    if "publisher" not in reference.fields:
        reference.add("publisher", reference.first("school") or reference.first("institution"))
    return reference


def _add_names(reference: Reference, role: str, value: str) -> None:
    """BibTeX defines the parts of a name, so both of its spellings become the catalogue's "Last, First"."""
    names = need_extra("bibtexparser.middlewares.names", "references", "Reading BibTeX")
    for written in names.split_multiple_persons_names(value):
        if written == "others":
            continue
        parts = names.parse_single_name_into_parts(written, strict=False)
        if "," in written or not parts.first:
            is_braced = written.startswith("{") and not written.startswith("{\\") and not parts.first
            reference.add_name(role, _plain(written), corporate=is_braced)
        else:
            reference.add_name(role, _plain(f"{' '.join(parts.von + parts.last)}, {' '.join(parts.first)}"))


@cache
def _converter() -> Any:
    latex2text = need_extra("pylatexenc.latex2text", "references", "Reading BibTeX")
    logging.getLogger("pylatexenc").setLevel(logging.CRITICAL)
    context = latex2text.get_default_latex_context_db()
    logos = [latex2text.MacroTextSpec(logo, logo) for logo in ("TeX", "LaTeX", "BibTeX")]
    context.add_context_category("logos", macros=logos, prepend=True)
    # The library writes many symbols, such as \\textless, that it would drop on reading.
    written = need_extra("pylatexenc.latexencode", "references", "Reading BibTeX").get_builtin_uni2latex_dict()
    symbols = {
        name[1]: chr(code)
        for code, latex in sorted(written.items(), reverse=True)
        if (name := re.fullmatch(r"(?:\\ensuremath\{)?\\([A-Za-z]+)\}?", latex))
    } | {"textless": "<", "textgreater": ">", "textbar": "|", "textquotesingle": "'", "textquotedbl": '"'}
    context.add_context_category("symbols", macros=[latex2text.MacroTextSpec(*pair) for pair in symbols.items()])
    return latex2text.LatexNodes2Text(latex_context=context)


def _plain(latex: str) -> str:
    if not re.search(r"[\\$~`]|--|''", latex):
        return latex.replace("{", "").replace("}", "")
    # In a bibliography these are nearly always meant as text, and LaTeX would swallow what follows them.
    lone_dollar = "$" if len(re.findall(r"(?<!\\)\$", latex)) % 2 else ""
    escaped = re.sub(rf"(?<!\\)([%&#{lone_dollar}])", r"\\\1", latex)
    escaped = re.sub(r"(\\['`^\"~=]\s*\{?)\\([ij])(?![a-z]) ?", r"\1\2", escaped)
    escaped = re.sub(
        r"\\(url|texttt|textsf|textup|mbox|mkbibquote|enquote|NoCaseChange)\s*(?=\{)|\\href\{[^}]*\}", "", escaped
    )
    escaped = re.sub(r"(?<=/)~", r"{\\textasciitilde}", escaped)
    try:
        return str(_converter().latex_to_text(escaped))
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):  # a command without its arguments
        return latex.replace("{", "").replace("}", "")
