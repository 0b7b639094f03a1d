"""A starter stylesheet for an Islandora site, from Drupal's ``rdf.mapping.*.yml`` files."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import yaml

from indexer.builtin import builtin
from indexer.errors import SetupError
from indexer.text import read_bytes, read_text
from indexer.xml import parse_xml

# The prefixes as Drupal and Islandora define them: there, dc is the terms and dc11 the elements.
NAMESPACES = {
    "bf": "http://id.loc.gov/ontologies/bibframe/",
    "bibo": "http://purl.org/ontology/bibo/",
    "co": "http://purl.org/co/",
    "content": "http://purl.org/rss/1.0/modules/content/",
    "dc": "http://purl.org/dc/terms/",
    "dc11": "http://purl.org/dc/elements/1.1/",
    "dcterms": "http://purl.org/dc/terms/",
    "ebucore": "http://www.ebu.ch/metadata/ontologies/ebucore/ebucore#",
    "edm": "http://www.europeana.eu/schemas/edm/",
    "fedora": "http://fedora.info/definitions/v4/repository#",
    "foaf": "http://xmlns.com/foaf/0.1/",
    "iana": "http://www.iana.org/assignments/relation/",
    "islandora": "http://islandora.ca/",
    "ldp": "http://www.w3.org/ns/ldp#",
    "nfo": "http://www.semanticdesktop.org/ontologies/2007/03/22/nfo/v1.1/",
    "og": "http://ogp.me/ns#",
    "ore": "http://www.openarchives.org/ore/terms/",
    "owl": "http://www.w3.org/2002/07/owl#",
    "pcdm": "http://pcdm.org/models#",
    "premis": "http://www.loc.gov/premis/rdf/v1#",
    "premis3": "http://www.loc.gov/premis/rdf/v3/",
    "rdau": "http://rdaregistry.info/Elements/u/",
    "rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    "rdfs": "http://www.w3.org/2000/01/rdf-schema#",
    "relators": "http://id.loc.gov/vocabulary/relators/",
    "schema": "http://schema.org/",
    "sioc": "http://rdfs.org/sioc/ns#",
    "sioct": "http://rdfs.org/sioc/types#",
    "skos": "http://www.w3.org/2004/02/skos/core#",
    "use": "http://pcdm.org/use#",
}
_PREFIXED = re.compile(r"([A-Za-z_][\w.-]*):([A-Za-z_][\w.-]*|\*)", re.ASCII)
_PROFILE = ("xslt/islandora.xsl", "xslt/dcterms.xsl")
_PLACEHOLDER = "urn:replace-with-the-namespace-of:"

_TEMPLATE = """\
<?xml version="1.0" encoding="UTF-8"?>
<!-- The islandora profile, with this site's own fields. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:ld="urn:ldindex:xslt"{declarations}>

  <xsl:import href="ldindex:islandora.xsl"/>

  <!-- The profile already maps these:{covered}
  -->

  <!-- Each other field becomes a field that can be a facet. To fill one of VuFind's own fields instead,
       report it as a fact, like this:
       <xsl:template match="schema:about"><xsl:value-of select="ld:fact('subject', .)"/></xsl:template> -->
  <xsl:template name="fields">{fields}
  </xsl:template>

</xsl:stylesheet>
"""
_FIELD = """
    <xsl:for-each select="{select}">
      <field name="{name}_str_mv"><xsl:value-of select="ld:label(.)"/></field>
    </xsl:for-each>"""


def starter_stylesheet(files: list[Path]) -> tuple[str, list[str]]:
    """The stylesheet, and the prefixes whose namespace the librarian has yet to put into it."""
    fields: dict[str, list[str]] = {}
    for file in files:
        for name, properties in _field_mappings(file):
            fields[name] = list(dict.fromkeys([*fields.get(name, []), *properties]))
    mapped = _mapped_by_profile()
    covered, written, prefixes = "", "", set[str]()
    for name, properties in fields.items():
        own = [term for term in properties if not _is_mapped(term, mapped)]
        if own:
            written += _FIELD.format(select=" | ".join(own), name=name.removeprefix("field_"))
            prefixes.update(term.partition(":")[0] for term in own)
        else:
            covered += f"\n       {name}: {', '.join(properties)}".replace("--", "- -")
    declarations = "".join(
        f'\n    xmlns:{prefix}="{NAMESPACES.get(prefix, _PLACEHOLDER + prefix)}"'
        for prefix in sorted((prefixes | {"schema"}) - {"xsl", "ld", "xml", "xmlns"})
    )
    text = _TEMPLATE.format(declarations=declarations, covered=covered, fields=written)
    return text, sorted(prefixes - set(NAMESPACES))


def _field_mappings(file: Path) -> Iterator[tuple[str, list[str]]]:
    """Only nodes become records, so the mappings of terms, media and users give nothing."""
    try:
        mapping: Any = yaml.safe_load(read_text(file))
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        problem = f"not valid YAML: {getattr(error, 'problem', error)}."
        raise SetupError(problem, str(file), mark and mark.line + 1) from error
    if not isinstance(mapping, dict) or not isinstance(mapping.get("fieldMappings"), dict):
        raise SetupError("has no fieldMappings. Give a file rdf.mapping.*.yml from Drupal's configuration.", str(file))
    if mapping.get("targetEntityType", "node") != "node":
        return
    for name, field in mapping["fieldMappings"].items():
        properties = field.get("properties") if isinstance(field, dict) else None
        terms = [str(term).strip() for term in (properties if isinstance(properties, list) else [properties]) if term]
        for term in terms:
            if not _PREFIXED.fullmatch(term):
                raise SetupError(f"the property '{term}' of {name} is not written as prefix:name.", str(file))
        if terms:
            yield re.sub(r"[^A-Za-z0-9_]", "_", str(name)), terms


def _mapped_by_profile() -> set[str]:
    mapped = set()
    for name in _PROFILE:
        root = parse_xml(read_bytes(builtin(name)), name).getroot()
        for template in root.iterfind("{*}template[@match]"):
            for prefix, local in _PREFIXED.findall(template.get("match", "")):
                mapped.add(root.nsmap.get(prefix, "") + local)
    return mapped


def _is_mapped(term: str, mapped: set[str]) -> bool:
    prefix, _, local = term.partition(":")
    return prefix in NAMESPACES and not mapped.isdisjoint((NAMESPACES[prefix] + local, NAMESPACES[prefix] + "*"))
