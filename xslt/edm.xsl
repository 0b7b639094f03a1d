<?xml version="1.0" encoding="UTF-8"?>
<!-- The Europeana Data Model: what it adds to Dublin Core. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:ld="urn:ldindex:xslt"
    xmlns:dc="http://purl.org/dc/elements/1.1/"
    xmlns:dcterms="http://purl.org/dc/terms/"
    xmlns:edm="http://www.europeana.eu/schemas/edm/"
    xmlns:ore="http://www.openarchives.org/ore/terms/"
    xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">

  <xsl:import href="ldindex:dcterms.xsl"/>

  <xsl:template name="facts">
    <xsl:apply-templates select="* | ../*[ore:proxyFor/@rdf:resource = $subject]/*"/>
    <xsl:for-each select="../*[edm:aggregatedCHO/@rdf:resource = $subject]">
      <xsl:value-of select="ld:fact('url', edm:isShownAt)"/>
      <xsl:value-of select="ld:fact('link-label', edm:dataProvider)"/>
      <xsl:value-of select="ld:fact('url', edm:isShownBy | edm:hasView)"/>
      <xsl:value-of select="ld:fact('thumbnail', edm:preview | edm:object)"/>
      <xsl:value-of select="ld:fact('thumbnail', edm:isShownBy[//edm:type = 'IMAGE'])"/>
      <xsl:value-of select="ld:fact('rights', edm:rights | dc:rights)"/>
      <xsl:value-of select="ld:fact('institution', edm:dataProvider)"/>
      <xsl:value-of select="ld:fact('text', edm:dataProvider | edm:intermediateProvider | edm:provider)"/>
    </xsl:for-each>
  </xsl:template>

  <!-- The third argument separates several values in one literal. -->
  <xsl:template match="edm:hasType"><xsl:value-of select="ld:fact('genre', ., '|')"/></xsl:template>
  <xsl:template match="dcterms:subject | dc:subject"><xsl:value-of select="ld:fact('subject', ., '|')"/></xsl:template>
  <xsl:template match="dcterms:spatial"><xsl:value-of select="ld:fact('place', ., '|')"/></xsl:template>

  <xsl:template match="edm:type"><xsl:value-of select="ld:fact('type', .)"/></xsl:template>
  <xsl:template match="edm:year"><xsl:value-of select="ld:fact('date', ., 4)"/></xsl:template>
  <xsl:template match="edm:currentLocation"><xsl:value-of select="ld:fact('text', .)"/></xsl:template>
  <xsl:template match="edm:europeanaProxy"/>

</xsl:stylesheet>
