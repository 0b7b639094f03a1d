<?xml version="1.0" encoding="UTF-8"?>
<!-- What BIBFRAME 1.0, Libris and the ISSN portal say in ways that BIBFRAME 2 has not. Their terms come here in the
     namespace of BIBFRAME 2, as vocabulary/synonyms.toml has it. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:ld="urn:ldindex:xslt"
    xmlns:bf="http://id.loc.gov/ontologies/bibframe/"
    xmlns:bibo="http://purl.org/ontology/bibo/"
    xmlns:dc="http://purl.org/dc/elements/1.1/"
    xmlns:dcterms="http://purl.org/dc/terms/"
    xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
    xmlns:relators="http://id.loc.gov/vocabulary/relators/"
    xmlns:schema="http://schema.org/">

  <!-- BIBFRAME 1.0. It adds keys for sorting and matching to titles and names. -->
  <xsl:template match="bf:creator"><xsl:value-of select="ld:fact('creator', .)"/></xsl:template>
  <xsl:template match="bf:contributor"><xsl:value-of select="ld:fact('contributor', .)"/></xsl:template>
  <xsl:template match="relators:*"><xsl:value-of select="ld:fact('contributor', ., local-name())"/></xsl:template>
  <xsl:template match="bf:isbn | bf:isbn10 | bf:isbn13 | bf:issn | bf:lccn | bf:doi">
    <xsl:value-of select="ld:fact('identifier', ., local-name())"/>
  </xsl:template>
  <xsl:template match="bf:classificationLcc | bf:classificationDdc">
    <xsl:value-of select="ld:fact('subject', @rdf:resource)"/>
  </xsl:template>
  <xsl:template match="bf:genre"><xsl:value-of select="ld:fact('genre', .)"/></xsl:template>
  <xsl:template match="bf:modeOfIssuance"><xsl:value-of select="ld:fact('type', .)"/></xsl:template>
  <xsl:template match="bf:dissertationNote | bf:dissertationDegree">
    <xsl:value-of select="ld:fact('type', 'Thesis')"/>
    <xsl:value-of select="ld:fact('note', ., 'thesis')"/>
  </xsl:template>
  <xsl:template match="*[starts-with(@xml:lang, 'x-bf-')]" priority="1"/>

  <!-- Libris -->
  <xsl:template match="bf:seriesMembership">
    <xsl:value-of select="ld:fact('series', */bf:inSeries/*/bf:instanceOf | */bf:inSeries[*/bf:title])"/>
    <xsl:value-of select="ld:fact('series-number', */bf:seriesEnumeration)"/>
    <xsl:value-of select="ld:fact('series-statement', *[not(bf:inSeries/*/bf:instanceOf
        | bf:inSeries/*/bf:title)]/bf:seriesStatement)"/>
    <xsl:value-of select="ld:fact('series-number', */bf:seriesEnumeration)"/>
  </xsl:template>
  <xsl:template match="bf:associatedMedia">
    <xsl:value-of select="ld:fact('url', */bf:electronicLocator)"/>
  </xsl:template>

  <!-- The ISSN portal says much in other vocabularies. -->
  <xsl:template match="bibo:issn | schema:issn">
    <xsl:value-of select="ld:fact('identifier', ., 'issn')"/>
    <xsl:value-of select="ld:fact('type', 'serial')"/>
  </xsl:template>
  <xsl:template match="bf:mainTitle[../bf:identifiedBy]"><xsl:value-of select="ld:fact('type', 'serial')"/></xsl:template>
  <xsl:template match="schema:url"><xsl:value-of select="ld:fact('url', .)"/></xsl:template>
  <xsl:template match="schema:name | schema:alternateName">
    <xsl:value-of select="ld:fact('other-title', .)"/>
  </xsl:template>
  <xsl:template match="schema:publisher | dcterms:publisher">
    <xsl:value-of select="ld:fact('publisher', .)"/>
  </xsl:template>
  <xsl:template match="schema:publication">
    <xsl:value-of select="ld:fact('date', */schema:startDate, 2)"/>
  </xsl:template>
  <xsl:template match="dcterms:language | schema:inLanguage">
    <xsl:value-of select="ld:fact('language', .)"/>
  </xsl:template>
  <xsl:template match="dc:format"><xsl:value-of select="ld:fact('type', .)"/></xsl:template>

</xsl:stylesheet>
