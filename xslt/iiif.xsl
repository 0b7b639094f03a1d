<?xml version="1.0" encoding="UTF-8"?>
<!-- IIIF Presentation 2 and 3. A manifest's metadata are labels and values for people to read, so each label is looked
     up in vocabulary/field-names.toml. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:ld="urn:ldindex:xslt"
    xmlns:as="http://www.w3.org/ns/activitystreams#"
    xmlns:dc="http://purl.org/dc/elements/1.1/"
    xmlns:dcterms="http://purl.org/dc/terms/"
    xmlns:ebucore="http://www.ebu.ch/metadata/ontologies/ebucore/ebucore#"
    xmlns:foaf="http://xmlns.com/foaf/0.1/"
    xmlns:iiif2="http://iiif.io/api/presentation/2#"
    xmlns:iiif3="http://iiif.io/api/presentation/3#"
    xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
    xmlns:rdfs="http://www.w3.org/2000/01/rdf-schema#"
    xmlns:schema="http://schema.org/"
    xmlns:sdo="https://schema.org/">

  <xsl:import href="ldindex:vufind/library.xsl"/>

  <xsl:template name="facts">
    <xsl:value-of select="ld:fact('title', rdfs:label)"/>
    <xsl:apply-templates select="*"/>
    <xsl:value-of select="ld:fact('type', 'Canvas')"/>
    <xsl:if test="not(foaf:homepage | dcterms:relation)">
      <xsl:value-of select="ld:fact('url', $subject, 'page')"/>
      <xsl:value-of select="ld:fact('link-label', 'IIIF manifest')"/>
    </xsl:if>
  </xsl:template>

  <xsl:template match="iiif2:metadataLabels | iiif3:metadataEntries">
    <xsl:for-each select="*"><xsl:value-of select="ld:fact('labelled', rdf:value,
        ld:label(rdfs:label))"/></xsl:for-each>
  </xsl:template>
  <xsl:template match="dc:description | as:summary"><xsl:value-of select="ld:fact('abstract', .)"/></xsl:template>
  <xsl:template match="iiif2:presentationDate | iiif3:navigationDate">
    <xsl:value-of select="ld:fact('date', ., 2)"/>
  </xsl:template>
  <xsl:template match="iiif2:viewingHint | iiif3:behavior"><xsl:value-of select="ld:fact('type', .)"/></xsl:template>
  <!-- A canvas that lasts is for sound or, if it has a size too, for film. -->
  <xsl:template match="as:items[*/ebucore:duration]">
    <xsl:if test="not(*[ebucore:duration][*[local-name() = 'height']])"><xsl:value-of select="ld:fact('type',
        'Audio')"/></xsl:if>
    <xsl:if test="*[ebucore:duration][*[local-name() = 'height']]"><xsl:value-of select="ld:fact('type',
        'Video')"/></xsl:if>
  </xsl:template>
  <xsl:template match="dcterms:isPartOf[*/rdfs:label]"><xsl:value-of select="ld:fact('container', .)"/></xsl:template>

  <!-- Who holds it, and on what terms -->
  <xsl:template match="dcterms:rights"><xsl:value-of select="ld:fact('rights', .)"/></xsl:template>
  <xsl:template match="iiif2:attributionLabel"><xsl:value-of select="ld:fact('note', ., 'credits')"/></xsl:template>
  <xsl:template match="iiif3:requiredStatement">
    <xsl:value-of select="ld:fact('note', */rdf:value, 'credits')"/>
  </xsl:template>
  <xsl:template match="sdo:provider | schema:provider"><xsl:value-of select="ld:fact('text', .)"/></xsl:template>

  <!-- Links. The images of the pages are none. -->
  <xsl:template match="foaf:homepage | dcterms:relation"><xsl:value-of select="ld:fact('url', .)"/></xsl:template>
  <xsl:template match="dcterms:hasFormat"><xsl:value-of select="ld:fact('url', ., 'file')"/></xsl:template>
  <xsl:template match="iiif2:hasSequences">
    <xsl:value-of select="ld:fact('url', */dcterms:hasFormat, 'file')"/>
  </xsl:template>
  <xsl:template match="foaf:thumbnail | iiif3:thumbnail"><xsl:value-of select="ld:fact('thumbnail', .)"/></xsl:template>

</xsl:stylesheet>
