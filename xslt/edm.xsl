<?xml version="1.0" encoding="UTF-8"?>
<!-- The Europeana Data Model: what it adds to Dublin Core. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:ld="urn:ldindex:xslt"
    xmlns:crm="http://www.cidoc-crm.org/cidoc-crm/"
    xmlns:dc="http://purl.org/dc/elements/1.1/"
    xmlns:dcterms="http://purl.org/dc/terms/"
    xmlns:edm="http://www.europeana.eu/schemas/edm/"
    xmlns:ore="http://www.openarchives.org/ore/terms/"
    xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">

  <xsl:import href="ldindex:dcterms.xsl"/>

  <!-- Proxies and aggregations link to each other, so one may stand inside another. -->
  <xsl:template name="facts">
    <xsl:variable name="proxies" select="//rdf:Description[ore:proxyFor/@rdf:resource = $subject]"/>
    <xsl:apply-templates select="* | $proxies[not(edm:europeanaProxy = 'true')]/*"/>
    <xsl:apply-templates select="$proxies[edm:europeanaProxy = 'true']/*"/>
    <xsl:for-each select="//rdf:Description[edm:aggregatedCHO/@rdf:resource = $subject]">
      <xsl:value-of select="ld:fact('url', edm:isShownAt, 'page')"/>
      <xsl:value-of select="ld:fact('link-label', edm:dataProvider)"/>
      <xsl:value-of select="ld:fact('url', edm:isShownBy | edm:hasView, 'file')"/>
      <xsl:if test="//edm:type = 'IMAGE'"><xsl:value-of select="ld:fact('media-type', 'image/jpeg')"/></xsl:if>
      <xsl:value-of select="ld:fact('url', edm:landingPage, 'related')"/>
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

  <!-- Some aggregators tell of an object's making as an event. LIDO's terms for it are production, creation and
       publication. -->
  <xsl:template match="edm:hasMet | edm:wasPresentAt">
    <xsl:variable name="kind" select="substring-after(*/edm:hasType/@rdf:resource, 'lido-schema.org/')"/>
    <xsl:if test="contains(' lido00007 lido00012 lido00228 eventType/production eventType/creation ', concat(' ',
        $kind, ' '))">
      <xsl:value-of select="ld:fact('creator', */crm:P14_carried_out_by
          | *[$kind != 'lido00228']/crm:P11_had_participant)"/>
      <xsl:value-of select="ld:fact('date', */edm:occurredAt, 4)"/>
    </xsl:if>
    <xsl:value-of select="ld:fact('text', . | */crm:P11_had_participant | */edm:happenedAt)"/>
  </xsl:template>

</xsl:stylesheet>
