"""MARC records from lines of text."""

import pymarc

FIXED = f"{'900101s1862':35}fre d"


def marc(*lines, leader="nam", number="42", fixed=FIXED):
    """A record from lines such as ``245 10$aTitle``."""
    record = pymarc.Record(leader=f"00000{leader} a2200000 a 4500", force_utf8=True)
    record.add_field(*([pymarc.Field("001", data=number)] if number else []), pymarc.Field("008", data=fixed))
    for line in lines:
        if line.startswith("00"):
            record.add_field(pymarc.Field(line[:3], data=line[4:]))
        else:
            subfields = [pymarc.Subfield(part[0], part[1:]) for part in line.split("$")[1:]]
            record.add_field(pymarc.Field(line[:3], pymarc.Indicators(*line[4:6]), subfields))
    return record


def binary(*records):
    return b"".join(record.as_marc() for record in records)
