"""Proof that an answer is whole.

A store may end a query at a time limit or a row cap, and still send well-formed results with status 200. A COUNT can
be cut in the same way. So a pattern is asked for between two rows of our own, its marks. Whichever way round the store
works through the UNION, one mark comes after the pattern's last row, and an answer that lacks it was cut.
"""

from indexer.source.results import Row

MARKS = ("<urn:ldindex:start>", "<urn:ldindex:end>")


def between_marks(variable: str, group: str) -> str:
    """A pattern with the solutions of ``group``, and one more for each mark, which is the value of ``variable``."""
    start, end = (f"{{ BIND({mark} AS {variable}) }}" for mark in MARKS)
    return f"{start} UNION {group} UNION {end}"


def without_marks(rows: list[Row]) -> list[Row] | None:
    """The rows of the pattern itself, or None if a mark is missing. Marks are in the first column."""
    if len(rows) >= len(MARKS) and (rows[0][0], rows[-1][0]) == MARKS:
        return rows[1:-1]
    own = [row for row in rows if row[0] not in MARKS]
    return own if len(rows) - len(own) == len(MARKS) else None


def ends_with_mark(rows: list[Row]) -> bool:
    """If not, the store ran the arms of the UNION side by side, and the marks say nothing of the rows after them."""
    return rows[-1][0] in MARKS
