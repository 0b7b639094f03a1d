"""Every word of a public value can be found in the document, whichever reader it goes through."""

import csv
import io
import json
import random
import re
from html import escape

import pytest
from pymarc import Field, Record, Subfield, record_to_xml

FIELDS = ("title", "author", "keyword", "abstract", "publisher", "note")
LETTERS = "abcdefghiklmnoprstuvzéüłжд"
JOINTS = (" ", " ", " ", ", ", "; ", " & ", " and ", " - ", ": ", " / ", " < ", " (", ") ", ". ", " -- ", " | ", "'")


def made_up_entries(seed):
    chance = random.Random(seed)

    def word():
        return "".join(chance.choices(LETTERS, k=7)).capitalize()

    def value():
        return word() + "".join(chance.choice(JOINTS) + word() for _ in range(chance.randrange(5)))

    return [{name: value() for name in FIELDS} for _ in range(40)]


def as_csv(entries):
    text = io.StringIO()
    csv.writer(text).writerows([FIELDS, *(entry.values() for entry in entries)])
    return text.getvalue()


def as_bibtex(entries):
    bodies = (", ".join(f"{name} = {{{value}}}" for name, value in entry.items()) for entry in entries)
    return "".join(f"@book{{k{number}, {body}}}\n" for number, body in enumerate(bodies))


def tagged(entry, tags):
    return zip(tags.split(), entry.values(), strict=True)


def as_ris(entries):
    bodies = ("".join(f"{tag}  - {value}\n" for tag, value in tagged(each, "TI AU KW AB PB N1")) for each in entries)
    return "".join(f"TY  - BOOK\n{body}ER  - \n" for body in bodies)


def as_bibjson(entries):
    return json.dumps({"records": [entry | {"author": [{"name": entry["author"]}]} for entry in entries]})


def as_dublin_core(entries):
    names = "title creator subject description publisher relation"
    bodies = ("".join(f"<d:{name}>{escape(text)}</d:{name}>" for name, text in tagged(each, names)) for each in entries)
    return f'<all xmlns:d="http://purl.org/dc/elements/1.1/">{"".join(f"<dc>{body}</dc>" for body in bodies)}</all>'


def marc_records(entries):
    for entry in entries:
        record = Record(force_utf8=True)
        for tag, value in tagged(entry, "245a 100a 650a 520a 260b 500a"):
            record.add_field(Field(tag[:3], ["1", "0"], [Subfield(tag[3], value)]))
        yield record


def as_marc(entries):
    return b"".join(record.as_marc() for record in marc_records(entries))


def as_marcxml(entries):
    return b"<collection>" + b"".join(map(record_to_xml, marc_records(entries))) + b"</collection>"


def as_schema_org(entries):
    books = [
        {"@type": "Book", **dict(tagged(each, "name author keywords abstract publisher text"))} for each in entries
    ]
    return json.dumps({"@context": "https://schema.org", "@graph": books})


@pytest.mark.parametrize(
    "written", [as_csv, as_bibtex, as_ris, as_bibjson, as_dublin_core, as_marc, as_marcxml, as_schema_org]
)
def test_every_word_is_in_the_document(documents, write, written):
    entries = made_up_entries(written.__name__)
    profile = "schema" if written is as_schema_org else "dcterms"
    found = documents("--source", write("export", written(entries)), "--profile", profile)
    texts = [json.dumps(document, ensure_ascii=False) for document in found]
    for entry in entries:
        words = re.findall(r"\w{7}", " ".join(entry.values()))
        (text,) = (text for text in texts if words[0] in text)
        assert [word for word in words if word not in text] == [], entry


def test_a_marc_record_that_was_converted_as_plain_text_is_read_by_its_marks(cli, write):
    content = as_marc([dict.fromkeys(FIELDS, "Cafe")]).replace(b"Cafe", "Café".encode())
    result = cli("lift", write("export.mrc", content))
    assert result.status == 0 and '"Café"' in result.out and "export.mrc, record 1" in result.err
