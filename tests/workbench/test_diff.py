import pytest

from indexer.builtin import builtin
from tests.workbench.jobs import BOOKS, each, stylesheet, withhold, write, write_job

FIELDS = each("dct:subject", "topic") + '<field name="format">Book</field>'


@pytest.fixture
def indexed(cli, solr):
    write_job(FIELDS, solr=solr.url)
    assert cli("index").status == 0
    return solr


def by_field(answer):
    return {
        field["field"]: tuple(field[kind]["count"] for kind in ("gained", "lost", "altered"))
        for field in answer["fields"]
    }


def test_changes_by_field_and_nothing_is_written(cli, indexed):
    before = indexed.docs()
    assert cli("diff", "--json").json["unchanged"] == 3
    write("map.xsl", stylesheet(each("e:pages", "physical") + '<field name="format">Novel</field>'))
    assert by_field(cli("diff", "--json").json) == {"format": (0, 0, 3), "physical": (2, 0, 0), "topic": (0, 2, 0)}
    assert '    - "Book"\n    + "Novel"' in cli("diff").out
    assert indexed.docs() == before


def test_what_the_index_has_refused_is_not_promised(cli, indexed):
    write("map.xsl", stylesheet(FIELDS + '<xsl:if test="e:pages"><field name="long_lat">nonsense</field></xsl:if>'))
    assert cli("index").status == 1
    assert "The index refused 2 of these in the last run" in cli("diff").out


def test_what_solr_adds_or_drops_is_no_change(cli, solr):
    job = ("--source", builtin("examples/demo/catalogue.ttl"), "--solr", solr.url)
    cli("index", *job)
    answer = cli("diff", *job, "--param", "building=Annex", "--json").json
    assert by_field(answer) == {"building": (answer["compared"], 0, 0)}


def test_changes_that_only_the_digest_shows(cli, indexed):
    write("map.xsl", stylesheet(FIELDS + each("e:note", "allfields")))
    write("books.ttl", BOOKS + ":walden :seeAlso :pond .")
    assert by_field(cli("diff", "--json").json) == {
        "(a field that the index does not store)": (0, 0, 1),
        "(the IRIs that the record links to)": (0, 0, 1),
    }


def test_added_and_deleted_records_are_those_of_a_run(cli, indexed):
    write("books.ttl", BOOKS.replace(":walden a :Book ;", ":walden") + ':new a :Book ; dct:title "New" .')
    write("map.xsl", stylesheet(FIELDS, when="dct:title != 'Emma'"))
    private = ("--withhold", withhold("persuasion"))
    result = cli("diff", "--json", *private)
    assert result.json["added"]["examples"] == ["http://e/new"]
    assert result.json["deleted"]["examples"] == ["http://e/walden", "http://e/emma"]
    assert result.json["withheld"] == 1
    assert "persuasion" not in result.out.lower()
    run = cli("index", "--json", "--allow-deletes", *private).json
    assert (run["indexed"], run["deleted"]) == (1, 3)


def test_a_sample_still_counts_all_that_is_no_longer_listed(cli, indexed):
    write("list.rq", "SELECT ?subject { ?subject a foaf:Person }")
    answer = cli("diff", "--json", "--limit", 2).json
    assert (answer["compared"], answer["deleted"]["count"]) == (2, 3)


def test_a_failing_record_is_not_deleted(cli, indexed):
    write("map.xsl", stylesheet(FIELDS + '<xsl:if test="e:note"><xsl:message terminate="yes"/></xsl:if>'))
    result = cli("diff", "--json")
    assert (result.status, len(result.json["failures"]), result.json["deleted"]["count"]) == (1, 1, 0)


def test_it_needs_an_index(cli):
    write_job()
    result = cli("diff")
    assert result.status == 2
    assert "--solr" in result.err


def test_bibjson_in_opensearch(cli, opensearch):
    write_job(elasticsearch=f"{opensearch.url}/books", xslt=None)
    assert cli("check").status == 0
    assert cli("diff", "--json").json["added"]["count"] == 3
    cli("index")
    assert cli("diff", "--json").json["unchanged"] == 3
    write("books.ttl", BOOKS.replace("Austen, Jane", "Austen, J."))
    assert by_field(cli("diff", "--json").json)["author.name"] == (0, 0, 2)
    assert '+ "Austen, J."' in cli("explain", "http://e/emma").out


def test_own_values_in_a_field_that_solr_copies_into_are_no_change(cli, solr):
    own = '<field name="author_facet">Anonymous</field><field name="id"><xsl:value-of select="$subject"/>|1</field>'
    write_job(FIELDS + own, solr=solr.url)
    cli("index")
    write("map.xsl", stylesheet(FIELDS.replace("Book", "Novel") + own))
    assert by_field(cli("diff", "--json").json) == {"format": (0, 0, 3)}
