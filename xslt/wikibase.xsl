<?xml version="1.0" encoding="UTF-8"?>
<!-- Wikidata's editions and articles. For another Wikibase, list its properties as these under [read-as] in a vocabulary
     file. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:ld="urn:ldindex:xslt"
    xmlns:p="http://www.wikidata.org/prop/"
    xmlns:ps="http://www.wikidata.org/prop/statement/"
    xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
    xmlns:rdfs="http://www.w3.org/2000/01/rdf-schema#"
    xmlns:schema="http://schema.org/"
    xmlns:wdt="http://www.wikidata.org/prop/direct/"
    xmlns:wikibase="http://wikiba.se/ontology#">

  <xsl:import href="ldindex:vufind/library.xsl"/>

  <xsl:variable name="DEPRECATED" select="'http://wikiba.se/ontology#DeprecatedRank'"/>

  <!-- An edition takes from its work what it does not say itself. -->
  <xsl:template name="facts">
    <xsl:variable name="work" select="wdt:P629/*"/>
    <xsl:variable name="authored" select="wdt:P50 | wdt:P2093"/>
    <xsl:value-of select="ld:fact('title', wdt:P1476 | rdfs:label[not(../wdt:P1476)])"/>
    <xsl:apply-templates select="*"/>
    <xsl:apply-templates select="$work[not($authored)]/*[self::wdt:P50 or self::wdt:P2093 or self::p:P50
        or self::p:P2093]"/>
    <xsl:apply-templates select="$work/wdt:P921 | $work/wdt:P136"/>
    <xsl:value-of select="ld:fact('url', $subject)"/>
    <xsl:value-of select="ld:fact('link-label', 'Wikidata')"/>
  </xsl:template>

  <xsl:template match="wdt:P31"><xsl:value-of select="ld:fact('type', @rdf:resource | */@rdf:about)"/></xsl:template>
  <xsl:template match="wdt:P1680"><xsl:value-of select="ld:fact('subtitle', .)"/></xsl:template>
  <xsl:template match="wdt:P629"><xsl:value-of select="ld:fact('work', .)"/></xsl:template>

  <!-- Names. A full dump has statements too, with each name's place and its spelling in the work. -->
  <xsl:template match="p:P50 | p:P2093">
    <xsl:value-of select="ld:fact('creator', *[ps:P50
        | ps:P2093][not(wikibase:rank/@rdf:resource = $DEPRECATED)], 'aut')"/>
  </xsl:template>
  <xsl:template match="wdt:P50[not(../p:P50/*)] | wdt:P2093[not(../p:P2093/*)]">
    <xsl:value-of select="ld:fact('creator', ., 'aut')"/>
  </xsl:template>
  <xsl:template match="wdt:P170"><xsl:value-of select="ld:fact('creator', .)"/></xsl:template>
  <xsl:template match="wdt:P86"><xsl:value-of select="ld:fact('creator', ., 'cmp')"/></xsl:template>
  <xsl:template match="wdt:P98"><xsl:value-of select="ld:fact('contributor', ., 'edt')"/></xsl:template>
  <xsl:template match="wdt:P655"><xsl:value-of select="ld:fact('contributor', ., 'trl')"/></xsl:template>
  <xsl:template match="wdt:P110"><xsl:value-of select="ld:fact('contributor', ., 'ill')"/></xsl:template>
  <xsl:template match="wdt:P57"><xsl:value-of select="ld:fact('contributor', ., 'drt')"/></xsl:template>
  <xsl:template match="wdt:P184"><xsl:value-of select="ld:fact('contributor', ., 'ths')"/></xsl:template>
  <xsl:template match="wdt:P767"><xsl:value-of select="ld:fact('contributor', .)"/></xsl:template>

  <!-- Imprint -->
  <xsl:template match="wdt:P123 | wdt:P4101[not(../wdt:P123)]">
    <xsl:value-of select="ld:fact('publisher', .)"/>
  </xsl:template>
  <xsl:template match="wdt:P291"><xsl:value-of select="ld:fact('imprint-place', .)"/></xsl:template>
  <xsl:template match="wdt:P577"><xsl:value-of select="ld:fact('date', ., 1)"/></xsl:template>
  <xsl:template match="wdt:P571"><xsl:value-of select="ld:fact('date', ., 2)"/></xsl:template>
  <xsl:template match="wdt:P393"><xsl:value-of select="ld:fact('edition', .)"/></xsl:template>

  <!-- Description and subjects -->
  <xsl:template match="wdt:P407 | wdt:P364"><xsl:value-of select="ld:fact('language', .)"/></xsl:template>
  <xsl:template match="wdt:P1104">
    <xsl:value-of select="ld:fact('extent', concat(number(translate(., '+', '')), ' pages'))"/>
  </xsl:template>
  <xsl:template match="wdt:P921"><xsl:value-of select="ld:fact('subject', .)"/></xsl:template>
  <xsl:template match="wdt:P136"><xsl:value-of select="ld:fact('genre', .)"/></xsl:template>
  <xsl:template match="wdt:P275"><xsl:value-of select="ld:fact('rights', .)"/></xsl:template>
  <xsl:template match="wdt:P1036 | wdt:P8359"><xsl:value-of select="ld:fact('dewey', .)"/></xsl:template>
  <xsl:template match="wdt:P1149 | wdt:P8360"><xsl:value-of select="ld:fact('lcc', .)"/></xsl:template>

  <!-- Identifiers and links -->
  <xsl:template match="wdt:P212 | wdt:P957"><xsl:value-of select="ld:fact('identifier', ., 'isbn')"/></xsl:template>
  <xsl:template match="wdt:P236"><xsl:value-of select="ld:fact('identifier', ., 'issn')"/></xsl:template>
  <xsl:template match="wdt:P243"><xsl:value-of select="ld:fact('identifier', ., 'oclc')"/></xsl:template>
  <xsl:template match="wdt:P1144"><xsl:value-of select="ld:fact('identifier', ., 'lccn')"/></xsl:template>
  <xsl:template match="wdt:P356">
    <xsl:value-of select="ld:fact('identifier', ., 'doi')"/>
    <xsl:value-of select="ld:fact('url', concat('https://doi.org/', .))"/>
  </xsl:template>
  <xsl:template match="wdt:P953 | wdt:P856"><xsl:value-of select="ld:fact('url', .)"/></xsl:template>
  <xsl:template match="wdt:P18"><xsl:value-of select="ld:fact('thumbnail', .)"/></xsl:template>

  <!-- What the record is part of -->
  <xsl:template match="wdt:P1433 | wdt:P361"><xsl:value-of select="ld:fact('container', .)"/></xsl:template>
  <xsl:template match="wdt:P179"><xsl:value-of select="ld:fact('series', .)"/></xsl:template>
  <xsl:template match="wdt:P478"><xsl:value-of select="ld:fact('volume', .)"/></xsl:template>
  <xsl:template match="wdt:P433"><xsl:value-of select="ld:fact('issue', .)"/></xsl:template>
  <xsl:template match="wdt:P304"><xsl:value-of select="ld:fact('pages', .)"/></xsl:template>

  <!-- Each says "scientific article" or the like, in many languages. -->
  <xsl:template match="schema:description"/>

</xsl:stylesheet>
