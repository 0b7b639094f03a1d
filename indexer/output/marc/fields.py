"""Collecting MARC fields, with their punctuation and their twins in another script."""

from collections.abc import Iterable

from pymarc import Field, Subfield

Subfields = list[tuple[str, str]]  # codes and values


class FieldList:
    def __init__(self) -> None:
        self._fields: list[Field] = []
        self._links = 0

    def add(self, tag: str, indicators: str, subfields: Iterable[tuple[str, str]]) -> Field | None:
        """Subfields without a value are left out, and so is a field that has none left."""
        filled = [Subfield(code, value) for code, value in subfields if value]
        if not filled:
            return None
        field = Field(tag, (indicators[0], indicators[1]), filled)  # type: ignore[arg-type]
        self._fields.append(field)
        return field

    def add_other_script(self, regular: Field | None, indicators: str, subfields: Subfields) -> None:
        """An 880, and the subfield 6 in both fields that ties them."""
        if regular is None or not any(value for _, value in subfields):
            return
        self._links += 1
        regular.subfields.insert(0, Subfield("6", f"880-{self._links:02}"))
        self.add("880", indicators, [("6", f"{regular.tag}-{self._links:02}"), *subfields])

    def in_order(self) -> list[Field]:
        """By tag. Subjects and added names keep their order among themselves, which says how much each matters."""
        return sorted(self._fields, key=lambda field: _GROUPS.get(field.tag[:2], field.tag))


_GROUPS = {"60": "600", "61": "600", "63": "600", "64": "600", "65": "600", "70": "700", "71": "700"}


def punctuated(subfields: Subfields, marks: dict[str, str]) -> Subfields:
    """ISBD puts a subfield's mark at the end of the one before it. VuFind shows the subfields as they are."""
    filled = [(code, value) for code, value in subfields if value]
    for index in range(1, len(filled)):
        mark = marks.get(filled[index][0], "")
        code, before = filled[index - 1]
        if mark and not before.endswith(mark.strip()) and not (mark == "." and before.endswith(("?", "!"))):
            filled[index - 1] = code, before.removesuffix(",") + mark
    return filled
