"""The sets of libraries' data in ../shared/corpus: each one's profile, number of records, and titles and names."""

# The paths from a record to its titles and names.
TITLES = "dc:title|dct:title|dct:alternative"
DUBLIN_CORE = f"""{TITLES}|(dc:creator|dct:creator|dc:contributor|dct:contributor|dc:publisher|relators:ill
    |pro:isDocumentContextFor/pro:isHeldBy|bf:contribution/rdf:rest*/rdf:first/bf:agent)
    /(rdfs:label|foaf:name|foaf:familyName|foaf:givenName|gndo1:preferredNameForThePerson)?"""
BIBFRAME = """(bf:instanceOf/bf:expressionOf?)?/(bf:title/(bf:mainTitle|bf:subtitle)|bf:contribution/bf:agent/rdfs:label
    |bf:provisionActivity/(bflc:simpleAgent|bf:agent/rdfs:label))"""
SCHEMA = """s:alternateName|(s:author|s:creator|s:contributor|s:editor|s:illustrator|s:actor|s:director|s:producer
    |s:composer|s:byArtist|s:publisher|s:hasPart)?/s:name"""
RDA = """(m:P30139/e:P20231?)?/(m:P30156|m:P30128|m:P30142|m:P30203|m:P30176|m:P30083|m:P30069|w:P10223|w:P10086
    |w:P10061|w:P10065|w:P10041|w:P10046|w:P10055|e:P20315|e:P20012|e:P20037|e:P20051|e:P20330)"""
HEADINGS = "skos:prefLabel|skos:altLabel|gndo:preferredNameForThePerson|gndo:variantNameForThePerson"

SETS = [
    ("dnb/dnb-tolkien", "dnb", 3, DUBLIN_CORE),
    ("dnb/dnb-tolkien", "gnd", 18, "gndo1:preferredNameForThePerson|gndo1:variantNameForThePerson"),
    ("dnb/gnd", "gnd", 53, HEADINGS),
    ("dnb/lobid-jsonld", "dnb", 232, DUBLIN_CORE),
    ("dnb/lobid-nt", "dcterms", 196, TITLES),
    ("bibframe/lc-bluecore", "bibframe", 122, BIBFRAME),
    ("bibframe/uw-sinopia", "bibframe", 143, BIBFRAME),  # 9 more instances are blank nodes that name related titles
    ("twins/bibframe.nt.gz", "bibframe", 1000, BIBFRAME),
    ("dcterms/bnb", "dcterms", 1, DUBLIN_CORE),
    ("dcterms/opencitations-dump", "dcterms", 995, DUBLIN_CORE),
    ("dcterms/opencitations-linked", "dcterms", 10, DUBLIN_CORE),
    ("dcterms/dspace-shape", "dspace", 4, DUBLIN_CORE),  # an item and three collections
    ("islandora/fedora4-shape", "islandora", 1, DUBLIN_CORE),  # two more objects have no title
    ("islandora/islandora-shape", "islandora", 1, DUBLIN_CORE),
    ("schemaorg-edm-skos/worldcat", "schema", 33, SCHEMA),
    ("schemaorg-edm-skos/edm-kulturpool", "edm", 11, DUBLIN_CORE),
    ("schemaorg-edm-skos/rda-uw", "rda", 143, RDA),
    ("schemaorg-edm-skos/lcsh-fast", "skos", 22, HEADINGS),
    ("schemaorg-edm-skos/skos-nwbib", "skos", 1488, HEADINGS),
]
CONTEXT = "http://lobid.org/resources/context.jsonld"
