<?xml version="1.0" encoding="UTF-8"?>
<!-- Islandora 2 and Fedora: what they add to Dublin Core. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:ld="urn:ldindex:xslt"
    xmlns:bf="http://id.loc.gov/ontologies/bibframe/"
    xmlns:dcterms="http://purl.org/dc/terms/"
    xmlns:ebucore="http://www.ebu.ch/metadata/ontologies/ebucore/ebucore#"
    xmlns:edm="http://www.europeana.eu/schemas/edm/"
    xmlns:iana="http://www.iana.org/assignments/relation/"
    xmlns:owl="http://www.w3.org/2002/07/owl#"
    xmlns:pcdm="http://pcdm.org/models#"
    xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
    xmlns:schema="http://schema.org/">

  <xsl:import href="ldindex:dcterms.xsl"/>

  <!-- Drupal's account and the days on which it saved the node say nothing about the object. -->
  <xsl:template match="schema:author | schema:dateModified"/>
  <xsl:template match="schema:dateCreated"><xsl:value-of select="ld:fact('deposited', .)"/></xsl:template>

  <!-- A model or resource type may be a taxonomy term that names its meaning by a link. -->
  <xsl:template match="dcterms:type">
    <xsl:value-of select="ld:fact('type', ., 'genre')"/>
    <xsl:value-of select="ld:fact('type', */schema:sameAs | */owl:sameAs)"/>
  </xsl:template>
  <xsl:template match="schema:genre | edm:hasType"><xsl:value-of select="ld:fact('genre', .)"/></xsl:template>
  <xsl:template match="bf:subtitle"><xsl:value-of select="ld:fact('subtitle', .)"/></xsl:template>
  <xsl:template match="bf:editionStatement"><xsl:value-of select="ld:fact('edition', .)"/></xsl:template>
  <xsl:template match="schema:position"><xsl:value-of select="ld:fact('sequence', .)"/></xsl:template>

  <!-- The item's own page, and its media -->
  <xsl:template name="facts">
    <xsl:apply-templates select="*"/>
    <xsl:value-of select="ld:fact('url', substring-before(concat($subject, '?_format='), '?_format='))"/>
    <xsl:for-each select="../*[pcdm:fileOf] | pcdm:hasFile/*">
      <xsl:if test="rdf:type/@rdf:resource = 'http://pcdm.org/use#ThumbnailImage'">
        <xsl:value-of select="ld:fact('thumbnail', iana:describes | schema:contentUrl)"/>
      </xsl:if>
      <xsl:if test="rdf:type/@rdf:resource = 'http://pcdm.org/use#OriginalFile'">
        <xsl:value-of select="ld:fact('type', ebucore:hasMimeType)"/>
      </xsl:if>
    </xsl:for-each>
  </xsl:template>

</xsl:stylesheet>
