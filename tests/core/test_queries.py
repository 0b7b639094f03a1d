"""The placeholders in users' queries."""

import pytest

from indexer.builtin import builtin
from indexer.rdf.choices import without_choices_in_exists
from indexer.rdf.query import Query
from indexer.rdf.tokens import Group, nest, tokenize
from tests.support.feeds import PREFIXES, books, stylesheet, write, write_job

MOMENT = "2024-05-01T12:00:00Z"


@pytest.mark.parametrize(
    ("written", "filled"),
    [
        ("<date>", f'"{MOMENT}"^^<http://www.w3.org/2001/XMLSchema#dateTime>'),
        ('"<date>"^^xsd:dateTime', f'"{MOMENT}"^^xsd:dateTime'),
        ("'<date>'", f"'{MOMENT}'"),
        ('"<date>"^^xsd:date', '"2024-05-01"^^xsd:date'),
        ('xsd:date("<date>")', 'xsd:date("2024-05-01")'),
        ('STRDT("<date>", xsd:date)', 'STRDT("2024-05-01", xsd:date)'),
    ],
)
def test_the_date_takes_the_form_that_the_query_asks_for(written, filled):
    query = Query.parse(f"{PREFIXES} SELECT ?s {{ ?s :on ?d FILTER(?d >= {written}) }}", "q", ["SELECT"], MOMENT)
    assert query.uses_date and query.syntax_error is None and filled in str(query.where)


def test_placeholders_in_comments_and_the_subject_in_text_stay_as_they_are():
    text = 'CONSTRUCT WHERE {<subject>a?class ; <http://e/p#x> "<subject> # ?subject" # <date>\n}'
    query = Query.parse(text, "q", ["CONSTRUCT"])
    assert not query.uses_date and query.syntax_error is None
    assert str(query.where).split() == [
        "{",
        "?subject",
        "a?class",
        ";",
        "<http://e/p#x>",
        '"<subject>',
        "#",
        '?subject"',
        "}",
    ]


def dumped(cli, where, *options):
    write(
        "data.ttl", books(2) + ":b0 dct:hasPart :b1, :hidden ; :n 1.5 . :hidden dct:title 'Secret' ; :embargoed true ."
    )
    write("withhold.rq", "SELECT ?x { ?x :embargoed true }")
    write("dump.rq", f"CONSTRUCT {{ ?subject :copied ?t }} {{ {where} }}")
    write_job(source="data.ttl")
    return cli("dump", "http://e/b0", "--format", "ntriples", *options)


@pytest.mark.parametrize(
    "where",
    [
        "?subject dct:hasPart/dct:title ?t",
        "?subject :n 1.5 ; (dct:hasPart|:p)+/^dct:hasPart/dct:hasPart/dct:title?t ; a ?c FILTER(4/2 = 2)",
        "?subject dct:hasPart [ dct:title ?t ] OPTIONAL { [ :p [] ] . ?subject :p/:q [] }",
        "{ ?subject dct:hasPart _:x . _:x dct:title ?t } UNION { ?subject :p ?t } BIND(2020-xsd:integer(1) AS ?n)",
        "{ SELECT * { ?subject dct:hasPart/dct:title ?t } LIMIT 5 }",
    ],
)
def test_a_step_without_a_variable_does_not_hide_a_withheld_resource(cli, where):
    assert "Secret" in dumped(cli, where).out
    assert dumped(cli, where, "--withhold", "withhold.rq").out == '<http://e/b0> <http://e/copied> "Title 1" .\n'


@pytest.mark.parametrize(
    "where",
    [
        "?subject dct:hasPart/dct:title|:p ?t",
        "?subject (dct:hasPart/dct:title) ?t",
        "{ SELECT (GROUP_CONCAT(?x) AS ?t) { ?subject dct:hasPart ?p . ?p dct:title ?x } }",
    ],
)
def test_a_query_that_could_hide_one_is_refused(cli, where):
    result = dumped(cli, where, "--withhold", "withhold.rq")
    assert (result.status, result.out) == (2, "") and "dump.rq, line 3" in result.err


def test_a_record_that_loses_every_solution_is_named(cli):
    result = dumped(cli, "?subject dct:title ?t ; dct:hasPart ?p . ?p :embargoed ?e", "--withhold", "withhold.rq")
    assert result.status == 1 and "each of its solutions" in result.err


def test_a_function_behind_function_available_is_no_mistake(cli):
    write("data.ttl", books(1))
    choice = """<xsl:choose><xsl:when test="not(function-available('e:f'))">none</xsl:when>
        <xsl:otherwise><xsl:value-of select="e:f()"/></xsl:otherwise></xsl:choose>"""
    write("map.xsl", stylesheet(f'<field name="title">{choice}</field>'))
    write_job(source="data.ttl")
    assert cli("lower", "http://e/b0").json["title"] == "none"


def groups_in(items):
    for before, item in zip((None, *items), items, strict=False):
        if isinstance(item, Group):
            yield item, before is not None and before.keyword == "EXISTS"
            yield from groups_in(item.items)


@pytest.mark.parametrize("file", sorted(builtin("queries").glob("*/*.rq")), ids=lambda file: "/".join(file.parts[-2:]))
def test_no_exists_in_a_built_in_query_makes_qlever_scan_the_store(file):
    for group, is_exists in groups_in(nest(list(tokenize(file.read_text("utf-8"))), "")):
        assert not is_exists or group.items[1].kind != "variable", str(group)
        assert sum(item.keyword == "EXISTS" for item in group.items) <= 4


def test_virtuoso_is_sent_a_filter_in_place_of_alternatives_in_exists():
    query = 'ASK { ?s a|b ?o FILTER NOT EXISTS { ?s :a|<b> ?o } FILTER (?o != "EXISTS { ?s :a|:b ?o }") }'
    assert without_choices_in_exists(query) == query.replace(
        "?s :a|<b> ?o", "?s ?ldx_link0 ?o FILTER (?ldx_link0 IN (:a, <b>))"
    )
