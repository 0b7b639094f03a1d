<?xml version="1.0" encoding="UTF-8"?>
<!-- Titles of the Deutsche Nationalbibliothek and of lobid: what they add to Dublin Core. Names and subjects come
     from the GND records that they link to, so index those files together with the titles. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:ld="urn:ldindex:xslt"
    xmlns:bf="http://id.loc.gov/ontologies/bibframe/"
    xmlns:bibo="http://purl.org/ontology/bibo/"
    xmlns:dc="http://purl.org/dc/elements/1.1/"
    xmlns:dcterms="http://purl.org/dc/terms/"
    xmlns:dnb="https://d-nb.info/standards/elementset/dnb#"
    xmlns:foaf="http://xmlns.com/foaf/0.1/"
    xmlns:lv="http://purl.org/lobid/lv#"
    xmlns:mo="http://purl.org/ontology/mo/"
    xmlns:rdfs="http://www.w3.org/2000/01/rdf-schema#"
    xmlns:rdau="http://rdaregistry.info/Elements/u/"
    xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
    xmlns:schema="http://schema.org/"
    xmlns:umbel="http://umbel.org/umbel#">

  <xsl:import href="ldindex:dcterms.xsl"/>

  <!-- The address of a title is its page in the catalogue. -->
  <xsl:template name="facts">
    <xsl:apply-templates select="*"/>
    <xsl:value-of select="ld:fact('url', $subject, 'record')"/>
  </xsl:template>

  <!-- Titles. German articles do not file where a record names no language. -->
  <xsl:template match="dcterms:title | dc:title"><xsl:value-of select="ld:fact('title', ., 'ger')"/></xsl:template>
  <xsl:template match="dcterms:alternative"><xsl:value-of select="ld:fact('variant-title', .)"/></xsl:template>
  <xsl:template match="bf:responsibilityStatement | rdau:P60327 | rdau:P60339">
    <xsl:value-of select="ld:fact('responsibility', .)"/>
  </xsl:template>
  <xsl:template match="lv:exampleOfWork">
    <xsl:value-of select="ld:fact('uniform-title', .)"/>
    <xsl:value-of select="ld:fact('work', .)"/>
  </xsl:template>
  <xsl:template match="lv:containsExampleOfWork | rdau:P60355">
    <xsl:value-of select="ld:fact('other-title', .)"/>
  </xsl:template>
  <xsl:template match="rdau:P60261 | rdau:P60576"><xsl:value-of select="ld:fact('earlier-title', .)"/></xsl:template>
  <xsl:template match="rdau:P60278 | rdau:P60306"><xsl:value-of select="ld:fact('later-title', .)"/></xsl:template>

  <!-- Names and imprint. lobid's dcterms:created is the day of cataloguing. -->
  <xsl:template match="bf:contribution"><xsl:value-of select="ld:fact('contributor', .)"/></xsl:template>
  <xsl:template match="schema:publication">
    <xsl:for-each select="*[not(schema:startDate[2])]">
      <xsl:variable name="reproduction" select="rdf:type[contains(@rdf:resource, 'Secondary')]"/>
      <xsl:choose>
        <xsl:when test="$reproduction">
          <xsl:value-of select="ld:fact('text', schema:publishedBy)"/>
        </xsl:when>
        <xsl:otherwise>
          <xsl:variable name="last" select="schema:endDate | schema:startDate[not(../schema:endDate)]"/>
          <xsl:value-of select="ld:fact('publisher', schema:publishedBy)"/>
          <xsl:value-of select="ld:fact('imprint-place', schema:location)"/>
          <xsl:value-of select="ld:fact('date', concat(schema:startDate, '/', $last), 1)"/>
          <xsl:value-of select="ld:fact('date', bf:date, 1)"/>
          <xsl:value-of select="ld:fact('date-span', rdau:P60491)"/>
        </xsl:otherwise>
      </xsl:choose>
      <xsl:value-of select="ld:fact('text', schema:location)"/>
    </xsl:for-each>
  </xsl:template>

  <!-- Format and description -->
  <xsl:template match="dcterms:medium | rdau:P60048 | rdau:P60049 | rdau:P60050">
    <xsl:value-of select="ld:fact('type', @rdf:resource | */@rdf:about)"/>
  </xsl:template>
  <xsl:template match="rdau:P60489">
    <xsl:value-of select="ld:fact('type', 'Thesis')"/>
    <xsl:value-of select="ld:fact('note', ., 'thesis')"/>
  </xsl:template>
  <xsl:template match="rdau:P60584"><xsl:value-of select="ld:fact('genre', .)"/></xsl:template>
  <xsl:template match="bf:extent | rdau:P60550"><xsl:value-of select="ld:fact('extent', .)"/></xsl:template>
  <xsl:template match="dcterms:description[not(text())]">
    <xsl:value-of select="ld:fact('url', ., 'related')"/>
  </xsl:template>
  <xsl:template match="dcterms:tableOfContents[not(text())]">
    <xsl:value-of select="ld:fact('url', ., 'related')"/>
    <xsl:value-of select="ld:fact('link-label', 'Table of contents')"/>
  </xsl:template>
  <xsl:template match="lv:fulltextOnline | foaf:isPrimaryTopicOf | umbel:isLike">
    <xsl:value-of select="ld:fact('url', .)"/>
  </xsl:template>
  <xsl:template match="lv:urn | lv:hbzID | lv:zdbID | lv:almaMmsId | mo:ismn">
    <xsl:value-of select="ld:fact('identifier', .)"/>
  </xsl:template>

  <!-- Subject categories are codes, of which only the numbers are Dewey's. -->
  <xsl:template match="dc:subject[contains(@rdf:datatype, '/elementset/dnb#')]
      | dcterms:subject[contains(@rdf:datatype, '/elementset/dnb#')]">
    <xsl:value-of select="ld:fact('dewey', self::*[contains(@rdf:datatype, '#ddc')][number() = number()])"/>
    <xsl:value-of select="ld:fact('text', .)"/>
  </xsl:template>

  <!-- Series and containers. A title that is only named is a series; an article's journal is its container. -->
  <xsl:template match="dcterms:isPartOf[text()]
      | dcterms:bibliographicCitation[not(../lv:containedIn or ../rdf:type[contains(@rdf:resource, 'Article')])]">
    <xsl:value-of select="ld:fact('series', .)"/>
  </xsl:template>
  <xsl:template match="lv:isPartOf">
    <xsl:value-of select="ld:fact('series', *[not(lv:hasSuperordinate[2])]/lv:hasSuperordinate)"/>
    <xsl:value-of select="ld:fact('series-number', */bibo:number | */bf:seriesEnumeration)"/>
  </xsl:template>
  <xsl:template match="lv:containedIn"><xsl:value-of select="ld:fact('container', .)"/></xsl:template>
  <!-- lobid has this label where it knows none. The citation then names the journal: "Title. - 38 (1983) H. 7" -->
  <xsl:template match="lv:containedIn[*/rdfs:label = 'lobid Ressource']"/>
  <xsl:template priority="1" match="dcterms:bibliographicCitation[../lv:containedIn/*/rdfs:label = 'lobid Ressource']">
    <xsl:value-of select="ld:fact('container', substring-before(concat(., '. - '), '. - '))"/>
    <xsl:value-of select="ld:fact('citation', substring-after(., '. - '))"/>
  </xsl:template>

  <!-- Not worth searching. The DNB's early data gives prices in P60001. -->
  <xsl:template match="dcterms:created | dcterms:license | dnb:* | rdau:P60001 | rdau:P60521"/>

</xsl:stylesheet>
