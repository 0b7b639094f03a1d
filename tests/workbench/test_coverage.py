from pathlib import Path

from tests.workbench.jobs import BOOKS, each, withhold, write, write_job


def names(answer, kind):
    return {found["name"].replace("<http://e/", "").rstrip(">") for found in answer[kind]}


def test_fields_and_their_commonest_values(cli):
    write_job(each("dct:subject", "topic"))
    fields = {field["field"]: field for field in cli("coverage", "--json").json["fields"]}
    assert fields["topic"]["filled"]["count"] == 2
    assert fields["topic"]["empty"] == {"count": 1, "examples": ["http://e/walden"]}
    assert [(found["value"], found["records"]["count"]) for found in fields["author"]["commonest"]] == [
        ("Austen, Jane", 2),
        ("Thoreau, Henry David", 1),
    ]
    assert "topic  #######...  67%  Courtship (1); Navy (1)" in cli("coverage").out


def test_reach_is_found_however_the_stylesheet_names_a_property(cli):
    unused = '<xsl:variable name="unused" select="dct:subject"/>'
    write_job(
        each("*[local-name() = concat('pa', 'ges')][. &lt; 400]", "physical") + each("e:note", "allfields") + unused
    )
    answer = cli("coverage", "--json").json
    assert names(answer, "mapped") == {"dct:title", "dct:creator", "foaf:name", "pages"}
    assert names(answer, "only_allfields") == {"note"}
    assert names(answer, "unmapped") == {"dct:subject", "rdf:type"}


def test_properties_that_stand_in_for_each_other_both_reach(cli):
    write_job(each("(e:a | e:b)[1]", "edition"), data=BOOKS + ':emma :a "1st" ; :b "1st" .')
    assert {"a", "b"} <= names(cli("coverage", "--json").json, "mapped")


def test_a_field_that_changes_by_itself_credits_no_property(cli):
    write_job('<field name="r_str" xmlns:m="http://exslt.org/math"><xsl:value-of select="m:random()"/></field>')
    assert names(cli("coverage", "--json").json, "mapped") == {"dct:title", "dct:creator", "foaf:name"}


def test_a_property_that_only_makes_a_hierarchy_reaches_a_field(cli):
    write_job(data=BOOKS + ":emma dct:hasPart :walden .", xslt=None)
    assert "dct:hasPart" in names(cli("coverage", "--json").json, "mapped")


def test_properties_that_a_construct_leaves_behind(cli):
    write_job()
    write("dump.rq", "CONSTRUCT { ?subject dct:title ?t } { ?subject dct:title|:note ?t }")
    assert names(cli("coverage", "--json").json, "not_in_dump") == {"dct:creator", "dct:subject", "pages", "rdf:type"}


def test_the_sample_is_not_misled_by_records_that_alternate(cli):
    pair = ':b{0}-online a :Book ; dct:title "T" ; :link "L" . :b{0}-print a :Book ; dct:title "T" .\n'
    write_job(data="".join(map(pair.format, range(100))))
    answer = cli("coverage", "--json", "--limit", 50).json
    assert (answer["sampled"], answer["drawn_from"]) == (50, 200)
    assert 15 < next(each for each in answer["unmapped"] if "link" in each["name"])["records"]["count"] < 35
    assert "reach no field in the sample" in cli("coverage", "--limit", 50).out
    assert "in the sample of 50 records" in cli("check", "--limit", 50).out


def test_harvested_authors_and_types_reach_a_field_and_follow_an_override(cli):
    harvested = Path(__file__).parents[1] / "recipe_repository.xml"
    answer = cli("coverage", "--json", "--source", harvested).json
    assert {"dct:creator", "dct:type"} <= names(answer, "mapped")
    assert not [name for name in names(answer, "unmapped") if name.startswith("rdf:")]
    write(
        "own.xsl",
        """<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:ld="urn:ldindex:xslt"
        xmlns:dcterms="http://purl.org/dc/terms/"><xsl:import href="ldindex:dcterms.xsl"/>
        <xsl:template match="dcterms:creator">
          <xsl:value-of select="ld:fact('creator', concat(ld:label(.), ' Jr.'))"/>
        </xsl:template></xsl:stylesheet>""",
    )
    document = cli("lower", "oai:repository.example.org:123/1", "--source", harvested, "--xslt", "own.xsl").json
    assert document["author"] == ["Okafor, Ada Jr."]


def test_withheld_records_are_left_out(cli):
    write_job(withhold=withhold("walden"))
    result = cli("coverage", "--json")
    assert result.json["documents"] == 2
    assert "walden" not in result.out.lower()


def test_the_copy_of_the_dump_in_bibjson_is_no_field(cli):
    write_job(frame="frame.jsonld", xslt=None)
    write("frame.jsonld", '{"@context": {"title": "http://purl.org/dc/terms/title"}, "@explicit": true, "title": {}}')
    answer = cli("coverage", "--json").json
    assert "dct:title" in names(answer, "mapped")
    assert "pages" in names(answer, "unmapped")
