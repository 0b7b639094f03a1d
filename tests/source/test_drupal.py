import pytest

from indexer.cli.drupal import starter_stylesheet
from indexer.errors import SetupError

MAPPING = """
targetEntityType: node
fieldMappings:
  title:
    properties: ['dc:title']
  field_reading_level:
    properties: ['schema:educationalLevel']
    mapping_type: rel
  field_shelf:
    properties: ['local:shelf']
"""
DATA = """@prefix schema: <http://schema.org/> .
<http://e.org/node/1> a <http://pcdm.org/models#Object>; <http://purl.org/dc/terms/title> "Emma";
  schema:educationalLevel <http://e.org/taxonomy/term/1> .
<http://e.org/taxonomy/term/1> schema:name "Adult" .
"""


def test_the_starter_adds_the_sites_fields_and_names_unknown_prefixes(documents, write):
    text, unknown = starter_stylesheet([write("rdf.mapping.node.item.yml", MAPPING)])
    assert unknown == ["local"]
    (doc,) = documents("--source", write("a.ttl", DATA), "--profile", "islandora", "--xslt", write("site.xsl", text))
    assert (doc["title"], doc["reading_level_str_mv"]) == ("Emma", ["Adult"])
    assert "title_str_mv" not in doc


@pytest.mark.parametrize(("content", "expected"), [("a: b\n c: [", "a.yml, line 2"), ("id: x", "no fieldMappings")])
def test_another_file_is_refused(write, content, expected):
    with pytest.raises(SetupError, match=expected):
        starter_stylesheet([write("a.yml", content)])
