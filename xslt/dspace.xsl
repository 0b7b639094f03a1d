<?xml version="1.0" encoding="UTF-8"?>
<!-- Items, collections and communities as DSpace's RDF module writes them: what they add to Dublin Core. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:ld="urn:ldindex:xslt"
    xmlns:dc="http://purl.org/dc/elements/1.1/"
    xmlns:dcterms="http://purl.org/dc/terms/"
    xmlns:dspace="http://digital-repositories.org/ontologies/dspace/0.1.0#">

  <xsl:import href="ldindex:dcterms.xsl"/>

  <!-- DSpace writes dc.contributor.author as dc:creator or as dc:contributor, depending on its configuration. -->
  <xsl:template match="dc:contributor[not(../dc:creator or ../dcterms:creator)]">
    <xsl:value-of select="ld:fact('creator', .)"/>
  </xsl:template>

  <!-- The item's page comes before its files. -->
  <xsl:template name="facts">
    <xsl:apply-templates select="*"/>
    <xsl:value-of select="ld:fact('url', dspace:hasBitstream, 'file')"/>
  </xsl:template>

  <!-- A literal is dc.relation.ispartofseries. A community at the top is part of the repository, which is no
       container. -->
  <xsl:template match="dcterms:isPartOf[text()]"><xsl:value-of select="ld:fact('series', .)"/></xsl:template>
  <xsl:template match="dcterms:isPartOf[../dspace:isPartOfRepository]"/>

</xsl:stylesheet>
