<?xml version="1.0" encoding="UTF-8"?>
<!-- ETD-MS and xMetaDissPlus, which add degrees and structured names to Dublin Core. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:read="urn:ldindex:lift:function">

  <xsl:template match="thesis | xMetaDiss" mode="lift-format">
    <xsl:apply-templates select="*" mode="lift-thesis"/>
    <xsl:copy-of select="read:fields('ldf:format', self::thesis | degree[level], 'text', 'Thesis')"/>
  </xsl:template>

  <xsl:template match="*" mode="lift-thesis"><xsl:apply-templates select="." mode="lift-find"/></xsl:template>

  <xsl:template match="title[contains(@type, 'ranslated')]" mode="lift-thesis">
    <xsl:copy-of select="read:fields('title.alternative', .)"/>
  </xsl:template>
  <xsl:template match="alternative[../title[1]/@lang = @lang
    or ../title[1]/@xml:lang = @xml:lang]" mode="lift-thesis">
    <xsl:copy-of select="read:fields('bibo:subtitle', .)"/>
  </xsl:template>
  <xsl:template match="description[not(@role)][parent::thesis]" mode="lift-thesis">
    <xsl:copy-of select="read:fields('description.abstract', .)"/>
  </xsl:template>

  <xsl:template match="creator | contributor" mode="lift-thesis">
    <xsl:variable name="name" select="(person/name)[1]"/>
    <xsl:variable name="inverted" select="read:joined(', ', $name/surName, read:joined(' ', $name/foreName
        | $name/prefix))"/>
    <xsl:variable name="whole" select="$name[not(surName)] | self::*[not(person)]"/>
    <xsl:copy-of select="read:name(name(), concat($inverted, $whole), substring('personal', 1,
        8 * boolean($inverted)), @role, read:link(person/@GND-Nr | person/@PND-Nr, 'gnd')/@authority | person/ORCID
            | @resource)"/>
  </xsl:template>

  <xsl:template match="publisher[*]" mode="lift-thesis">
    <xsl:copy-of select="read:fields('publisher', */name)"/>
    <xsl:copy-of select="read:fields('relators:pup', */place)"/>
  </xsl:template>

  <xsl:template match="degree" mode="lift-thesis">
    <xsl:variable name="grantor" select="grantor[not(*)] | grantor/*/name"/>
    <xsl:copy-of select="read:fields('note:', ., 'text', read:joined(', ', name, $grantor), 'kind', 'thesis')"/>
    <xsl:copy-of select="read:fields('publisher', $grantor[not(current()/../publisher)])"/>
    <xsl:copy-of select="read:fields('own:discipline', discipline | grantor//department/name)"/>
  </xsl:template>

  <!-- The datatype says which scheme a class number is of. -->
  <xsl:template match="subject[contains(@type, 'DDC')]" mode="lift-thesis">
    <xsl:copy-of select="read:fields('subject.ddc', self::*[string(number()) != 'NaN'])"/>
  </xsl:template>
  <xsl:template match="subject[contains(@type, 'RVK') or contains(@type, 'MSC')
    or contains(@type, 'PACS')]" mode="lift-thesis">
    <xsl:copy-of select="read:fields('own:classification', .)"/>
  </xsl:template>

  <!-- The journal, by its title or its number in the German union catalogue of serials -->
  <xsl:template match="isPartOf[contains(@type, 'ZS-Ausgabe')
    or contains(@type, 'ZSAusgabe')]" mode="lift-thesis">
    <xsl:copy-of select="read:fields('bibo:issue', .)"/>
  </xsl:template>
  <xsl:template match="isPartOf[contains(@type, 'ID')]" mode="lift-thesis">
    <xsl:copy-of select="read:fields('own:journal-id', .)"/>
  </xsl:template>

  <!-- The file is the package for the national library's archive, and its contact is no matter for the public. -->
  <xsl:template match="transfer | contact | fileNumber | fileProperties | checksum | server
      | rights[@kind][not(text())]" mode="lift-thesis"/>

</xsl:stylesheet>
