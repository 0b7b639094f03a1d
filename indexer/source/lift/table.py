"""CSV with a header row, as spreadsheets save it."""

import csv
import io
import re
import unicodedata
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, islice

from stdnum import isbn

from indexer.source.files.decoding import Text
from indexer.source.files.inputs import TOO_LONG, Reading, Unreadable
from indexer.source.lift.reference import FIELDS, Origin, Reference, field_name, tidy

_ROWS_ABOVE_HEADER = 30
_MOST_LINES_IN_ROW = 1000
_LANGUAGE = re.compile(r"\[([A-Za-z]{2,3})(?:[_-]\w+)?\]\s*$")  # as in dc.title[en_US]
# Web of Science, and programs that turn RIS into a table, head their columns with tags.
_TAGS = {
    "TI": "title", "AU": "author", "ED": "editor", "BE": "editor", "PY": "year", "SO": "journal", "JO": "journal",
    "JF": "journal", "T2": "journal", "VL": "volume", "IS": "issue", "BP": "firstpage", "EP": "lastpage", "DI": "doi",
    "DO": "doi", "AB": "abstract", "DE": "keyword", "KW": "keyword", "LA": "language", "DT": "type", "TY": "type",
    "PU": "publisher", "PB": "publisher", "SN": "issn", "EI": "issn", "BN": "isbn", "UR": "url", "UT": "id",
    "PM": "pmid",
}  # fmt: skip


@dataclass(frozen=True, slots=True)
class Header:
    delimiter: str
    line: int
    columns: list[str]
    is_dspace: bool
    headings: list[str]  # as they are written


def find_header(text: Text) -> Header | None:
    """The row with a title column, under the delimiter that brings out the most known columns."""
    candidates = []
    for number, line in enumerate(islice(io.StringIO(text.head), _ROWS_ABOVE_HEADER), 1):
        for delimiter in ",;\t|":
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
            columns = [_column(cell) for cell in cells]
            if "title" not in columns and {"TI", "AU"} <= set(cells):
                columns = [_tagged_column(cell) for cell in cells]
            if "title" in columns:
                is_dspace = any(cell.strip().lower().startswith(("dc.", "dcterms.")) for cell in cells)
                candidates.append(Header(delimiter, number, columns, is_dspace, cells))
    return max(
        candidates, key=lambda header: (sum(name in FIELDS for name in header.columns), -header.line), default=None
    )


def _column(heading: str) -> str:
    """The heading "Author 2" names one more author column."""
    unnumbered = field_name(re.sub(r"[ _]?\d$", "", heading.strip()))
    return unnumbered if unnumbered in ("author", "editor", "keyword") else field_name(heading)


def _tagged_column(heading: str) -> str:
    if re.fullmatch(r"[A-Z][A-Z0-9]", heading):
        return _TAGS.get(heading, f"tag_{heading.lower()}")
    return _column(heading)


def read_table(text: Text, header: Header, reading: Reading) -> Iterator[Reference]:
    csv.field_size_limit(1 << 24)
    lines = iter(text.lines())
    *above, heading = islice(lines, header.line)
    text.check(heading, header.line)
    for number, above_line in enumerate(above, 1):
        if above_line.strip(f' \n"{header.delimiter}') and not above_line.lower().startswith("sep="):
            reading.warnings.add("Text above a table's header row was passed over", f"{text.name}, line {number}")
    tidied = map(_without_padding, _with_stray_marks_as_text(lines, header))
    rows = csv.reader(tidied, delimiter=header.delimiter, skipinitialspace=True, strict=True)
    while True:
        line = header.line + rows.line_num + 1
        try:
            cells = next(rows, None)
            if cells is None:
                return
            text.check("".join(cells), line)
            if _is_total(header, cells):
                reading.warnings.add("A table's row of totals was passed over", f"{text.name}, line {line}")
            elif any(map(str.strip, cells)) and not _repeats(header, cells):
                yield _reference(line, header, cells)
        except csv.Error as error:
            last = header.line + rows.line_num
            extent = f", so lines {line} to {last} were not read" if last > line else ""
            cause = f'a quotation mark is out of place{extent}. Close each quoted cell, and write "" inside one.'
            reading.fail(text.name, Unreadable(TOO_LONG if "field limit" in str(error) else cause, line))
        except Unreadable as problem:
            reading.fail(text.name, problem)


def _with_stray_marks_as_text(lines: Iterator[str], header: Header) -> Iterator[str]:
    """A quotation mark that is never properly closed opens no cell. It would swallow the rows that follow."""
    ahead: deque[str] = deque()
    while (line := ahead.popleft() if ahead else next(lines, None)) is not None:
        mended = _with_marks_quoted(line, header)
        has_ditto = mended != line and '"' in map(str.strip, line.split(header.delimiter))
        if line.count('"') % 2 and not has_ditto:
            ahead.extend(islice(lines, _MOST_LINES_IN_ROW - len(ahead)))
            if further := _further_lines_of_row(line, ahead, header):
                yield from (line, *(ahead.popleft() for _ in range(further)))
                continue
        yield mended


def _further_lines_of_row(line: str, ahead: deque[str], header: Header) -> int:
    """How many more lines make a whole row of this one, if any do."""
    lines = map(_without_padding, chain([line], ahead))
    rows = csv.reader(lines, delimiter=header.delimiter, skipinitialspace=True, strict=True)
    try:
        cells = next(rows)
        return rows.line_num - 1 if len(cells) <= len(header.columns) else 0
    except csv.Error:
        return 0


def _with_marks_quoted(line: str, header: Header) -> str:
    cells = line.split(header.delimiter)
    if line.count('"') % 2 == 0 and '"' not in map(str.strip, cells):
        return line
    strays = [cell for cell in cells if cell.count('"') % 2]
    is_ditto = all(cell.strip() == '"' for cell in strays)
    # A cell that goes on in the next line is the last on this one.
    if len(cells) != len(header.columns) or (not is_ditto and cells[-1] in strays) or cells[0] in strays[:1]:
        return line
    if not is_ditto and len(strays) > 1:
        return line
    quoted = ('"' + cell.strip().replace('"', '""') + '"' if cell in strays else cell.rstrip("\r\n") for cell in cells)
    return header.delimiter.join(quoted) + "\n"


def _without_padding(line: str) -> str:
    """Spaces between a closing quotation mark and the delimiter, which the strict reader refuses."""
    return re.sub(r'("(?:[^"]|"")*+")(?: +(?=[,;\t|]|$))?', r"\1", line)


def _is_total(header: Header, cells: list[str]) -> bool:
    """The word and nothing but numbers, where a book of that title would have an author."""
    words = [cell.strip(" :").lower() for cell in cells if re.search(r"[^\W\d]", cell)]
    return words in (["total"], ["totals"], ["sum"], ["grand total"]) and "author" in header.columns


def _repeats(header: Header, cells: list[str]) -> bool:
    pairs = zip(cells, header.columns, strict=False)
    return len(cells) > 1 and all(
        name in (_column(cell), _TAGS.get(cell), f"tag_{cell.lower()}") for cell, name in pairs
    )


def _reference(line: int, header: Header, cells: list[str]) -> Reference:
    if any(map(str.strip, cells[len(header.columns) :])):
        raise Unreadable(
            f"this row has {len(cells)} cells, but the header has {len(header.columns)}. "
            f"Put quotation marks around a cell that holds {header.delimiter!r}.",
            line,
        )
    reference = Reference(line, origin=Origin.DSPACE_TABLE if header.is_dspace else Origin.TABLE)
    for number, (name, cell) in enumerate(zip(header.columns, cells, strict=False), 1):
        cell = re.sub(r'^="(.*)"$|^\'(?=\d)', r"\1", cell.strip())  # two ways to keep a number as text
        if name in ("year", "volume", "issue", "number", "firstpage", "lastpage", "isbn", "pmid"):
            cell = _plain_number(cell, may_be_grouped=name in ("year", "isbn", "pmid"))
        if name == "isbn" and re.fullmatch(r"\d{7,9}", cell) and isbn.is_valid(cell.zfill(10)):
            cell = cell.zfill(10)  # a spreadsheet drops leading zeros
        reference.add_written(name or f"column_{number}", cell)
        if name == "title" and (language := _LANGUAGE.search(header.headings[number - 1])):
            for title in cell.split("||"):
                reference.title_languages.setdefault(tidy(title), language[1].lower())
    reference.is_deleted = header.is_dspace and reference.first("action").lower() in ("withdraw", "expunge")
    return reference


def _plain_number(cell: str, *, may_be_grouped: bool) -> str:
    """Without what a spreadsheet adds to a whole number: decimals, and marks between thousands."""
    whole = re.sub(r"(?<=\d)[.,]00?$", "", unicodedata.normalize("NFKC", cell))
    if may_be_grouped and re.fullmatch(r"\d{1,3}([,.' ]\d{3})+", whole):
        return re.sub(r"\D", "", whole)
    return whole if whole.isdecimal() else cell
