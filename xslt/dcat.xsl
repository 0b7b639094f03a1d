<?xml version="1.0" encoding="UTF-8"?>
<!-- DCAT and DCAT-AP: what they add to Dublin Core. Keywords and themes are read as dcterms:subject. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:ld="urn:ldindex:xslt"
    xmlns:adms="http://www.w3.org/ns/adms#"
    xmlns:dc="http://purl.org/dc/elements/1.1/"
    xmlns:dcat="http://www.w3.org/ns/dcat#"
    xmlns:dcterms="http://purl.org/dc/terms/"
    xmlns:owl="http://www.w3.org/2002/07/owl#"
    xmlns:prov="http://www.w3.org/ns/prov#"
    xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
    xmlns:rdfs="http://www.w3.org/2000/01/rdf-schema#"
    xmlns:skos="http://www.w3.org/2004/02/skos/core#"
    xmlns:str="http://exslt.org/strings">

  <xsl:import href="ldindex:dcterms.xsl"/>

  <!-- Those with these roles of ISO 19115 only look after the data, or use it. -->
  <xsl:variable name="KEEPERS" select="' custodian distributor funder mediator owner pointOfContact resourceProvider
      rightsHolder sponsor stakeholder user '"/>

  <!-- The data set's page comes before its files. -->
  <xsl:template name="facts">
    <xsl:value-of select="ld:fact('type', 'Dataset')"/>
    <xsl:apply-templates select="*"/>
    <xsl:value-of select="ld:fact('url', $subject, 'record')"/>
    <xsl:for-each select="dcat:distribution/*">
      <xsl:value-of select="ld:fact('url', dcat:downloadURL | dcat:accessURL[not(../dcat:downloadURL)], 'file')"/>
      <xsl:value-of select="ld:fact('link-label', dcterms:title | dcterms:format[not(../dcterms:title)])"/>
      <xsl:value-of select="ld:fact('media-type', dcat:mediaType | dcterms:format)"/>
      <xsl:value-of select="ld:fact('rights', dcterms:license)"/>
      <xsl:value-of select="ld:fact('text', dcterms:title | dcterms:description)"/>
    </xsl:for-each>
  </xsl:template>

  <xsl:template match="rdfs:label[not(../dcterms:title | ../dc:title)]">
    <xsl:value-of select="ld:fact('title', .)"/>
  </xsl:template>
  <xsl:template match="prov:qualifiedAttribution">
    <xsl:variable name="roles" select="(*/dcat:hadRole | */dcterms:type)//@rdf:*"/>
    <xsl:variable name="is-keeper" select="$roles[contains($KEEPERS, concat(' ', str:tokenize(., '/#')[last()], ' '))]"/>
    <xsl:value-of select="ld:fact('contributor', self::*[not($is-keeper)])"/>
    <xsl:value-of select="ld:fact('text', */prov:agent[$is-keeper])"/>
  </xsl:template>
  <xsl:template match="dcterms:modified">
    <xsl:value-of select="ld:fact('date', ., 6)"/>
    <xsl:value-of select="ld:fact('deposited', ., 'datestamp')"/>
  </xsl:template>
  <xsl:template match="dcat:version | owl:versionInfo"><xsl:value-of select="ld:fact('edition', .)"/></xsl:template>
  <xsl:template match="dcat:inSeries"><xsl:value-of select="ld:fact('container', .)"/></xsl:template>
  <xsl:template match="dcat:endpointURL"><xsl:value-of select="ld:fact('url', .)"/></xsl:template>
  <xsl:template match="adms:identifier"><xsl:value-of select="ld:fact('identifier', */skos:notation)"/></xsl:template>
  <xsl:template match="dcterms:provenance"><xsl:value-of select="ld:fact('note', .)"/></xsl:template>
  <xsl:template match="dcat:contactPoint"><xsl:value-of select="ld:fact('text', .)"/></xsl:template>

  <!-- The format of a data set's files does not make it an image or a text. -->
  <xsl:template match="dcterms:format | dc:format"/>

</xsl:stylesheet>
