<?xml version="1.0" encoding="UTF-8"?>
<!-- Records in Contexts (RiC-O 0.2 and 1.0). Its narrower properties are in vocabulary/synonyms.toml. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:ld="urn:ldindex:xslt"
    xmlns:foaf="http://xmlns.com/foaf/0.1/"
    xmlns:rdfs="http://www.w3.org/2000/01/rdf-schema#"
    xmlns:rico="https://www.ica.org/standards/RiC/ontology#">

  <xsl:import href="ldindex:vufind/library.xsl"/>

  <xsl:template name="facts">
    <xsl:variable name="titles" select="rico:title | rico:hasOrHadTitle"/>
    <xsl:value-of select="ld:fact('title', $titles | rico:name[not($titles)] | rdfs:label[not($titles
        | ../rico:name)])"/>
    <xsl:value-of select="ld:fact('type', 'Archival Material')"/>
    <xsl:apply-templates select="*"/>
  </xsl:template>

  <!-- Names. Whoever holds or manages the records is none. -->
  <xsl:template match="rico:hasCreator"><xsl:value-of select="ld:fact('creator', .)"/></xsl:template>
  <xsl:template match="rico:hasAuthor | rico:hasSender">
    <xsl:value-of select="ld:fact('creator', ., 'aut')"/>
  </xsl:template>
  <xsl:template match="rico:hasAddressee"><xsl:value-of select="ld:fact('contributor', ., 'rcp')"/></xsl:template>
  <xsl:template match="rico:hasCollector"><xsl:value-of select="ld:fact('contributor', ., 'col')"/></xsl:template>
  <xsl:template match="rico:hasPublisher"><xsl:value-of select="ld:fact('publisher', .)"/></xsl:template>
  <xsl:template match="rico:hasOrHadHolder">
    <xsl:value-of select="ld:fact('institution', .)"/>
    <xsl:value-of select="ld:fact('text', .)"/>
  </xsl:template>

  <!-- Dates. Of several, the one with the lowest rank counts. -->
  <xsl:template match="rico:beginningDate">
    <xsl:value-of select="ld:fact('date', concat(., '/', ../rico:endDate | self::*[not(../rico:endDate)]), 1)"/>
  </xsl:template>
  <xsl:template match="rico:creationDate | rico:hasCreationDate | rico:hasBeginningDate | rico:publicationDate">
    <xsl:value-of select="ld:fact('date', ., 2)"/>
  </xsl:template>
  <xsl:template match="rico:date | rico:isAssociatedWithDate | rico:endDate | rico:hasEndDate">
    <xsl:value-of select="ld:fact('date', ., 3)"/>
  </xsl:template>

  <!-- Description -->
  <xsl:template match="rico:scopeAndContent"><xsl:value-of select="ld:fact('abstract', .)"/></xsl:template>
  <xsl:template match="rico:generalDescription"><xsl:value-of select="ld:fact('description', .)"/></xsl:template>
  <xsl:template match="rico:history"><xsl:value-of select="ld:fact('note', ., 'biography')"/></xsl:template>
  <xsl:template match="rico:recordResourceExtent | rico:instantiationExtent | rico:hasExtent">
    <xsl:value-of select="ld:fact('extent', .)"/>
  </xsl:template>
  <xsl:template match="rico:hasOrHadLanguage"><xsl:value-of select="ld:fact('language', .)"/></xsl:template>
  <xsl:template match="rico:hasDocumentaryFormType"><xsl:value-of select="ld:fact('genre', .)"/></xsl:template>
  <xsl:template match="rico:conditionsOfAccess"><xsl:value-of select="ld:fact('rights', ., 'access')"/></xsl:template>
  <xsl:template match="rico:conditionsOfUse"><xsl:value-of select="ld:fact('rights', .)"/></xsl:template>
  <xsl:template match="rico:hasOrHadSubject"><xsl:value-of select="ld:fact('subject', .)"/></xsl:template>
  <xsl:template match="rico:isAssociatedWithPlace"><xsl:value-of select="ld:fact('place', .)"/></xsl:template>

  <!-- Shelf marks and links are often on the instantiations, and on those of the finding aid. -->
  <xsl:template match="rico:identifier | rico:hasOrHadIdentifier">
    <xsl:value-of select="ld:fact('call-number', .)"/>
    <xsl:value-of select="ld:fact('sequence', self::*[not(../rico:rankInSequence)])"/>
  </xsl:template>
  <xsl:template match="rdfs:seeAlso | foaf:page"><xsl:value-of select="ld:fact('url', .)"/></xsl:template>
  <xsl:template match="rico:hasOrHadInstantiation">
    <xsl:apply-templates select="*/rico:identifier | */rico:instantiationExtent | */rdfs:seeAlso"/>
  </xsl:template>
  <xsl:template match="rico:isOrWasDescribedBy">
    <xsl:value-of select="ld:fact('url', */rico:hasOrHadInstantiation/*/rdfs:seeAlso, 'related')"/>
    <xsl:value-of select="ld:fact('link-label', 'Finding aid')"/>
  </xsl:template>

  <!-- Its place in the hierarchy -->
  <xsl:template match="rico:isOrWasIncludedIn"><xsl:value-of select="ld:fact('container', .)"/></xsl:template>
  <xsl:template match="rico:rankInSequence"><xsl:value-of select="ld:fact('sequence', .)"/></xsl:template>

</xsl:stylesheet>
