<?xml version="1.0" encoding="UTF-8"?>
<!-- The library for VuFind's biblio core. Import it, and say with ld:fact where titles, names and dates are. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:ld="urn:ldindex:xslt"
    xmlns:foaf="http://xmlns.com/foaf/0.1/"
    xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
    xmlns:wdrs="http://www.w3.org/2007/05/powder-s#">

  <xsl:import href="ldindex:vufind/core.xsl"/>

  <xsl:param name="building"/>
  <xsl:param name="collection"/>

  <xsl:template match="/">
    <xsl:if test="$building"><xsl:value-of select="ld:fact('building', $building)"/></xsl:if>
    <xsl:if test="$collection"><xsl:value-of select="ld:fact('collection', $collection)"/></xsl:if>
    <xsl:value-of select="ld:hierarchy()"/>
    <xsl:call-template name="document">
      <xsl:with-param name="core" select="'biblio'"/>
    </xsl:call-template>
  </xsl:template>

  <xsl:template match="rdf:type"><xsl:value-of select="ld:fact('type', @rdf:resource | */@rdf:about)"/></xsl:template>

  <!-- A record that names the document about it is published at its own address. -->
  <xsl:template match="foaf:isPrimaryTopicOf | wdrs:describedby">
    <xsl:value-of select="ld:fact('url', $subject, 'record')"/>
  </xsl:template>

</xsl:stylesheet>
