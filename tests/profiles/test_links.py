"""What linked resources add to a record: variants, one heading for one identity, works, places and rights."""

import json
import re
import unicodedata

import pytest

from indexer.job import Job
from indexer.rdf.terms import text_of
from indexer.source.connect import open_store
from indexer.tally import Warnings
from tests.support.feeds import stylesheet, write

MORE = """
@prefix bf: <http://id.loc.gov/ontologies/bibframe/> . @prefix edm: <http://www.europeana.eu/schemas/edm/> .
@prefix geo: <http://www.opengis.net/ont/geosparql#> . @prefix gndo: <https://d-nb.info/standards/elementset/gnd#> .
@prefix mads: <http://www.loc.gov/mads/rdf/v1#> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . @prefix s: <https://schema.org/> .
@prefix wgs: <http://www.w3.org/2003/01/geo/wgs84_pos#> . @prefix xl: <http://www.w3.org/2008/05/skos-xl#> .
@prefix m: <http://rdaregistry.info/Elements/m/> . @prefix w: <http://rdaregistry.info/Elements/w/> .
"""
# A book by :author about :topic, in each profile's words.
BOOKS = {
    "dcterms": ':book dct:title "Tides" ; dct:creator :author ; dct:subject :topic .',
    "dnb": ':book a bibo:Book ; dc:title "Tides" ; dct:creator :author ; dct:subject :topic .',
    "dspace": ':book dct:title "Tides" ; dct:isPartOf :shelf ; dct:creator :author ; dct:subject :topic .',
    "islandora": ':book a pcdm:Object ; dct:title "Tides" ; relators:aut :author ; dct:subject :topic .',
    "edm": ':book a edm:ProvidedCHO ; dc:title "Tides" ; dc:creator :author ; dc:subject :topic .',
    "schema": ':book a s:Book ; s:name "Tides" ; s:author :author ; s:about :topic .',
    "bibframe": """:book a bf:Instance ; bf:title [ bf:mainTitle "Tides" ] ; bf:instanceOf :work .
        :work bf:contribution [ a bf:PrimaryContribution ; bf:agent :author ] ; bf:subject :topic .""",
    "rda": """:book a <http://rdaregistry.info/Elements/c/C10007> ; m:P30156 "Tides" ; m:P30135 :work .
        :work w:P10061 :author ; w:P10256 :topic .""",
}
AUTHORITIES = """
:author a foaf:Person ; foaf:name "Marlow, Tom" ; skos:altLabel "Quill, A." ; owl:sameAs :national .
:national gndo:variantNameForThePerson "Марлоу, Том" ; mads:hasVariant [ mads:variantLabel "Marloe, Thomas" ] .
:topic a skos:Concept ; skos:prefLabel "Whales"@en, "Wale"@de ; xl:altLabel :label ; skos:broader :mammals .
:label xl:literalForm "Cetaceans"@en .
:mammals skos:prefLabel "Mammals"@en ; skos:broader :animals . :animals skos:prefLabel "Animals"@en .
"""
HIDDEN = ("author_additional", "topic_unstemmed", "allfields")
# The fields and boosts of VuFind's own searches.
AUTHOR = "author^100 author2 author_additional author_corporate author_variant author2_variant"
SUBJECT = "topic_unstemmed^150 topic^100 geographic^50 genre^50 era"
ALL_FIELDS = """title_short^750 title_full_unstemmed^600 topic_unstemmed^550 title^500 topic^500 title_full^400
    author^300 geographic^300 genre^300 title_alt^200 series^50 allfields_unstemmed^10 allfields"""


def shown(document):
    return json.dumps({name: values for name, values in document.items() if name not in HIDDEN}, ensure_ascii=False)


def hits(solr, fields, words, only="*:*"):
    plain = " ".join(re.sub(r'[-+&|!(){}\[\]^"~*?:\\/]', " ", unicodedata.normalize("NFC", words)).lower().split())
    found = solr.select(defType="edismax", q=plain, qf=fields, mm="100%", fq=only, fl="iri_str", rows=100)
    return [doc["iri_str"].rpartition("/")[2] for doc in found["response"]["docs"]]


@pytest.mark.parametrize("profile", BOOKS)
def test_variants_find_the_record_and_are_not_shown(index, profile):
    write("ldindex.toml", 'languages = ["en"]')
    book = index(MORE + BOOKS[profile] + AUTHORITIES, "--profile", profile, "--fullrecord")["book"]

    assert (book["author"], book["topic_facet"]) == (["Marlow, Tom"], ["Whales"])
    names, terms = {"Quill, A.", "Марлоу, Том", "Marloe, Thomas"}, {"Wale", "Cetaceans"}
    assert names <= set(book["author_additional"]) and names <= set(book["allfields"])
    assert terms <= set(book["topic_unstemmed"])
    assert not [text for text in names | terms | {"Mammals"} if text in shown(book)]


@pytest.mark.parametrize(("levels", "wanted"), [(0, set()), (1, {"Mammals"}), (5, {"Mammals", "Animals"})])
def test_broader_terms_reach_all_fields_alone(index, levels, wanted):
    book = index(MORE + BOOKS["dcterms"] + AUTHORITIES, "--broader", levels)["book"]
    assert {"Mammals", "Animals"}.intersection(book["allfields"]) == wanted
    assert "Mammals" not in book["topic_unstemmed"]


def test_one_key_turns_it_off(index):
    write("ldindex.toml", "links = false")
    book = index(MORE + BOOKS["dcterms"] + AUTHORITIES)["book"]
    assert book["author"] == ["Marlow, Tom"]
    assert not [text for text in ("Quill", "Marloe", "Cetaceans") if text in json.dumps(book)]


@pytest.mark.parametrize(("authorities", "heading"), [("", "Marlow, Tom"), ("https://example.org/local", "T. Marlow")])
def test_equal_resources_give_one_heading_wherever_a_record_enters(index, authorities, heading):
    write("ldindex.toml", f"authorities = {json.dumps(authorities.split())}")
    documents = index(f"""{MORE}
        :a dct:title "A" ; dct:creator :local . :b dct:title "B" ; dct:creator :national .
        :c dct:title "C" ; dct:creator :bare . :d dct:title "D" ; dct:creator :local, :national .
        :local foaf:name "T. Marlow" ; owl:sameAs :national . :bare s:sameAs :national .
        :national foaf:name "Marlow, Tom" .""")
    assert [documents[name]["author"] for name in "abcd"] == [[heading]] * 4


def test_a_person_has_the_variants_of_the_headings_that_stand_for_them(index):
    documents = index(f"""{MORE} :a dct:title "A" ; dct:creator :person . :b dct:title "B" ; dct:creator :bare .
        :c dct:title "C" ; dct:creator :pen . :person rdfs:label "Marlow, Tom" .
        :real mads:authoritativeLabel "Marlow, Thomas" ; skos:altLabel "Marloe" ; mads:identifiesRWO :person .
        :pen mads:authoritativeLabel "Quill, A." ; mads:identifiesRWO :person .
        :concept skos:prefLabel "Reed, Ann" ; foaf:focus :bare .""")
    assert [documents[name]["author"] for name in "abc"] == [["Marlow, Tom"], ["Reed, Ann"], ["Quill, A."]]
    assert {"Marloe", "Quill, A."} <= set(documents["a"]["author_additional"])


def test_a_replaced_heading_gives_way_and_still_finds_the_record(index):
    book = index(f"""{MORE} :book dct:title "Tides" ; dct:subject :old .
        :old skos:prefLabel "Aeroplanes" ; owl:deprecated true ; dct:isReplacedBy :new .
        :new skos:prefLabel "Airplanes" .""")["book"]
    assert book["topic_facet"] == ["Airplanes"] and "Aeroplanes" in book["topic_unstemmed"]


def test_limits_are_kept_and_named(index):
    equals = "".join(f':p{n} foaf:name "Person {n}" ; owl:sameAs :anyone .\n' for n in range(150))
    variants = ", ".join(f'"Term {n}"' for n in range(2500))
    documents = index(f"""{MORE} :book dct:title "Tides" ; dct:creator :p7 ; dct:subject :topic . {equals}
        :topic skos:prefLabel "Whales" ; skos:altLabel {variants} .""")
    assert documents["book"]["author"] == ["Person 7"]
    assert 1990 < len(set(documents["book"]["topic_unstemmed"])) <= 2001
    assert re.search("same thing.*example.org/p7", documents.err, re.S)
    assert re.search("2,000 variants.*example.org/topic", documents.err, re.S)


def test_works_places_and_rights(index):
    documents = index(f"""{MORE}
        :a dct:title "Tides" ; dct:isVersionOf :work ; dct:spatial :cape, :bay, :reef ;
            dct:license <https://creativecommons.org/licenses/by-sa/4.0/> .
        :b dct:title "Gezeiten" ; dct:isVersionOf :work .
        :reef rdfs:label "Reef" ; s:geo [ s:polygon "1 2 3 4 1 5 1 2" ] .
        :cape rdfs:label "Cape" ; wgs:lat "-34.4" ; wgs:long "18.5" .
        :bay rdfs:label "Bay" ; geo:hasGeometry :shape . :shape geo:asWKT "POLYGON((1 2, 3 2, 3 4, 1 2))" .""")
    a, b = documents["a"], documents["b"]
    assert set(a["work_keys_str_mv"]) & set(b["work_keys_str_mv"])
    boxes = {label: re.findall(r"-?[\d.]+", box) for label, box in zip(a["long_lat_label"], a["long_lat"], strict=True)}
    assert {label: [*map(float, box)] for label, box in boxes.items()} == {
        "Cape": [18.5, 18.5, -34.4, -34.4],
        "Reef": [2, 5, 3, 1],
        "Bay": [1, 3, 4, 2],
    }
    assert "CC BY-SA 4.0" in shown(a)


def test_explain_says_which_link_brought_a_value(index, cli):
    index(MORE + BOOKS["dcterms"] + AUTHORITIES)
    out = cli("explain", "https://example.org/book", "--source", "data.ttl", "--broader", 1).out
    assert 'variant name of "Marlow, Tom": "Марлоу, Том", from <https://example.org/national>' in out
    assert re.search(r'broader term of "\w+": "Mammals", from <https://example.org/mammals>', out)


def test_a_new_link_is_mapped_in_the_stylesheet_alone(index):
    data = f"""{MORE} :book dct:title "Tides" ; <http://e/printer> :press ; <http://e/donor> :donor .
        :press <http://e/town> :town . :town rdfs:label "Leith" . :donor foaf:name "Reed, Ann" ."""
    own = """<xsl:template match="e:donor"><xsl:value-of select="ld:fact('contributor', ., 'dnr')"/></xsl:template>
        <xsl:template name="fields">
          <field name="town_str"><xsl:value-of select="ld:label(e:printer/*/e:town)"/></field>
        </xsl:template>"""
    start = stylesheet().partition(">")[0] + ' xmlns:ld="urn:ldindex:xslt">'
    write("own.xsl", f'{start}<xsl:import href="ldindex:dcterms.xsl"/>{own}</xsl:stylesheet>')

    book = index(data, "--profile", "dcterms", "--xslt", "own.xsl")["book"]

    assert (book["author2"], book["town_str"]) == (["Reed, Ann"], ["Leith"])


def test_what_a_run_leaves_unread_is_there_for_a_template_and_in_the_dump(index, cli):
    data = MORE + BOOKS["bibframe"] + ':work bf:adminMetadata [ bf:date "2001" ] .'
    field = '<field name="made_str"><xsl:value-of select=".//*[local-name() = \'date\']"/></field>'
    own = f'<xsl:import href="ldindex:bibframe.xsl"/><xsl:template name="fields">{field}</xsl:template>'
    write("own.xsl", f"{stylesheet().partition('>')[0]}>{own}</xsl:stylesheet>")

    assert index(data, "--profile", "bibframe", "--xslt", "own.xsl")["book"]["made_str"] == ["2001"]
    assert "2001" in cli("dump", "https://example.org/book", "--source", "data.ttl", "--profile", "bibframe").out


def test_a_records_own_heading_ranks_above_a_variant(index, solr):
    many = ", ".join(f'"Form{n} Name{n}"' for n in range(60))
    documents = index(f"""{MORE}
        :own dct:title "One" ; dct:contributor :bell ; dct:subject :crete .
        :other dct:title "Two" ; dct:creator :bronte ; dct:subject :islands .
        :bell a foaf:Person ; foaf:name "Bell, Currer" ; skos:altLabel {many} .
        :bronte a foaf:Person ; foaf:name "Brontë, Charlotte" ; skos:altLabel "Bell, Currer" .
        :crete a s:Place ; skos:prefLabel "Crete" ; skos:altLabel {many} .
        :islands skos:prefLabel "Islands" ; skos:altLabel "Crete" .""")
    solr.add(documents.posted)
    assert hits(solr, AUTHOR, "Currer Bell") == ["own", "other"]
    assert hits(solr, SUBJECT, "Crete") == hits(solr, ALL_FIELDS, "Crete") == ["own", "other"]


def test_real_variants_find_their_records_through_solr(index, shared, solr):
    sets = [shared / "corpus" / name for name in ("dnb/gnd", "dnb/dnb-tolkien", "schemaorg-edm-skos/lcsh-fast")]
    sets.append(shared / "corpus/schemaorg-edm-skos/skos-nwbib")
    query = """SELECT DISTINCT ?thing ?text ?is_name {
        { ?thing ?p ?text FILTER (REGEX(STR(?p), "#(variantName|altLabel)") && isLiteral(?text)) } UNION
        { ?thing <http://www.loc.gov/mads/rdf/v1#hasVariant>/<http://www.loc.gov/mads/rdf/v1#variantLabel> ?text }
        FILTER isIRI(?thing) BIND (COALESCE(REGEX(STR(?p), "Person|Corporate"), false) AS ?is_name) }"""
    store = open_store(Job.load(source=[*map(str, sets)]), Warnings())
    variants = [(a, text_of(b), "true" in c) for a, b, c in store.stream(query, ["?thing", "?text", "?is_name"])]
    links = sorted({(thing, is_name) for thing, _, is_name in variants})
    lines = [
        f':r{n} dct:title "Book" ; dct:{"creator" if name else "subject"} {to} .' for n, (to, name) in enumerate(links)
    ]
    write("list.rq", 'SELECT ?subject { ?subject dct:title "Book" }')

    solr.add(index("\n".join(lines), "--enumerate", "list.rq", *(f"--source={path}" for path in sets)).posted)

    def is_found(thing, text, is_name):
        only = f'iri_str:"https://example.org/r{links.index((thing, is_name))}"'
        return all(hits(solr, fields, text, only) for fields in (AUTHOR if is_name else SUBJECT, ALL_FIELDS))

    missed = [variant for variant in variants if not is_found(*variant)]
    assert len(variants) > 500 and len(missed) <= len(variants) / 100, missed


def with_templates(templates):
    start = (
        stylesheet().partition(">")[0]
        + ' xmlns:ld="urn:ldindex:xslt" xmlns:skos="http://www.w3.org/2004/02/skos/core#">'
    )
    write("own.xsl", f'{start}<xsl:import href="ldindex:dcterms.xsl"/>{templates}</xsl:stylesheet>')
    return "--profile", "dcterms", "--xslt", "own.xsl"


@pytest.mark.parametrize(
    "selection",
    [
        '<xsl:value-of select="(e:printer | e:binder)/*/e:town/*/e:name"/>',
        '<xsl:variable name="maker" select="e:printer/*"/><xsl:value-of select="$maker/e:town/*/e:name"/>',
        '<xsl:for-each select="e:printer/*"><xsl:value-of select="e:town/*/e:name"/></xsl:for-each>',
        '<xsl:call-template name="town"><xsl:with-param name="of" select="e:printer"/></xsl:call-template>',
        """<xsl:value-of select="*[local-name() = 'printer']/*/e:town/*/e:name"/>""",
    ],
)
def test_a_link_is_followed_however_the_stylesheet_comes_to_it(index, selection):
    data = (
        ':book dct:title "Tides" ; <http://e/printer> :press . :press <http://e/town> :t . :t <http://e/name> "Leith" .'
    )
    options = with_templates(
        f"""<xsl:template name="fields"><field name="town_str">{selection}</field></xsl:template>
        <xsl:template name="town"><xsl:param name="of"/><xsl:value-of select="$of/*/e:town/*/e:name"/></xsl:template>"""
    )
    assert index(data, *options)["book"]["town_str"] == ["Leith"]


@pytest.mark.parametrize("made", ["exsl:node-set($made)/*", "document('')/*/xsl:template/xsl:variable/*"])
def test_a_description_of_the_stylesheets_own_keeps_its_label(index, made):
    options = with_templates(
        f"""<xsl:template match="e:shelf">
          <xsl:variable name="made"><rdf:Description><skos:prefLabel>Rare</skos:prefLabel></rdf:Description></xsl:variable>
          <xsl:value-of select="ld:fact('subject', {made})"/>
        </xsl:template>"""
    )
    assert index(':book dct:title "Tides" ; <http://e/shelf> "7" .', *options)["book"]["topic_facet"] == ["Rare"]
