"""What real data has in its values besides the value."""

import pytest

NAMES = ("author", "author2", "author_corporate")


@pytest.mark.parametrize(
    ("written", "names"),
    [
        ("Reed, Ann; Department of Biology, Harwick University", {"author": ["Reed, Ann"]}),
        ("Reed, Ann (Harwick University)", {"author": ["Reed, Ann"]}),
        ("Reed, Ann;Wray, Asher;", {"author": ["Reed, Ann", "Wray, Asher"]}),
        (
            "by Ann Reed and Asher Wray ; translated by Ida Hall",
            {"author": ["Ann Reed", "Asher Wray"], "author2": ["Ida Hall"]},
        ),
        ("Hall, Ida [Hrsg.]", {"author2": ["Hall, Ida"]}),
        ("Reed, Ann (former owner)", {}),
        ("N/A, N/A", {}),
        ("[Unknown]", {}),
        ("Reed, Ann (Ann Mary), 1850-1901", {"author": ["Reed, Ann (Ann Mary), 1850-1901"]}),
        ("Food and Agriculture Organization", {"author_corporate": ["Food and Agriculture Organization"]}),
        ("Harwick University; Institute of Tides", {"author_corporate": ["Harwick University; Institute of Tides"]}),
        ("山田耕作", {"author": ["山田耕作"]}),
        ("Na, Li", {"author": ["Na, Li"]}),
    ],
)
def test_names(index, written, names):
    fields = index(f':a dct:title "T" ; dc:creator "{written}" .')["a"]
    assert {name: fields[name] for name in NAMES if name in fields} == names


@pytest.mark.parametrize(
    ("statement", "field", "values"),
    [
        ('dc:date "0002-11-30T00:00:00Z"', "publishDate", None),
        ('dc:identifier "10.5555/coast.v26.%p"', "doi_str_mv", None),
        ('dc:identifier "10.5555/a%2Fb"', "doi_str_mv", ["10.5555/a%2Fb"]),
        ('dc:subject "Eels;Weirs (fish; stone);"', "topic", ["Eels", "Weirs (fish; stone)"]),
        ('dc:subject "unknown", "610"', "topic", None),
        ('dc:publisher "Leith : Marlow, [1878]."', "publisher", ["Marlow"]),
        ('dc:type "PeerReviewed"', "genre", None),
        ('dc:identifier "https://e.org/1", "https://e.org/1/thumb.jpg"', "url", ["https://e.org/1"]),
        ('dc:identifier "https://e.org/1", "https://e.org/1/thumb.jpg"', "thumbnail", ["https://e.org/1/thumb.jpg"]),
        ('dc:identifier "urn:nbn:de:0000-1"', "url", ["https://nbn-resolving.org/urn:nbn:de:0000-1"]),
        ('dct:isPartOf :set ; bibo:volume "10" . :set dct:title "Set"', "hierarchy_sequence", ["0000000010"]),
    ],
)
def test_other_values(index, statement, field, values):
    assert index(f':a dct:title "T" ; {statement} .')["a"].get(field) == values
