"""A job's own vocabulary file adds to the built-in ones."""

import pytest

from tests.support.feeds import write

DATA = """
:book a :Zine ; dct:title "Ko te pukapuka" ; dct:language "mi" ; dct:creator :hall, "Harbour Guild" .
:hall :calledBy "Hall, Mere" ; :penName "Kea" .
"""
OWN = """
[prefixes]
my = "https://example.org/"
[properties]
name = ["my:calledBy"]
variant = ["my:penName"]
[formats]
Serial = ["my:Zine"]
[articles]
mao = ["ko"]
[words]
corporate = ["guild"]
"""


def test_labels_variants_formats_articles_and_words(index):
    before = index(DATA)["book"]
    write("own.toml", OWN)
    write("ldindex.toml", 'vocabulary = ["own.toml"]')

    book = index(DATA)["book"]

    assert (before["author"], before["title_sort"]) == (["Harbour Guild"], ["ko te pukapuka"])
    assert (book["author"], book["author_corporate"]) == (["Hall, Mere"], ["Harbour Guild"])
    assert (book["format"], book["title_sort"]) == (["Serial"], ["te pukapuka"])
    assert "Kea" in book["author_additional"]


def test_a_term_of_the_jobs_overrules_a_built_in_one_whatever_its_capitals(index):
    write("own.toml", '[formats]\nArticle = ["Buch"]')
    write("ldindex.toml", 'vocabulary = ["own.toml"]')
    assert index(':book dct:title "Tides" ; dct:type "Buch" .')["book"]["format"] == ["Article"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("\n[propertys]", "line 2: a vocabulary file has no table [propertys]. Did you mean"),
        ('[properties]\nnmae = ["rdfs:label"]', "line 2: [properties] has no key 'nmae'"),
        ('[properties]\nname = ["my:calledBy"]', "line 2: the prefix 'my' is not declared"),
        ("[words]\ncorporate = [1]", "line 2: 'corporate' takes a list of texts"),
        ("[words]\ncorporate = [“guild”]", "straight quotes"),
    ],
)
def test_a_mistake_is_named_with_its_line(index, text, message):
    write("own.toml", text)
    write("ldindex.toml", 'vocabulary = ["own.toml"]')
    result = index(DATA)
    assert result.status == 2 and "own.toml" in result.err and message in result.err
