<?xml version="1.0" encoding="UTF-8"?>
<!-- EAD 2002 and EAD3. The whole is one record, and so is each component. A component comes inside its ancestors, with its
     parent's IRI and its place among its siblings as the attributes lift-parent and lift-position. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:read="urn:ldindex:lift:function">

  <xsl:template match="ead" mode="lift-format">
    <xsl:variable name="component" select=".//*[@lift-parent]"/>
    <xsl:if test="archdesc and not($component)">
      <xsl:copy-of select="read:fields('ldf:key', eadheader/eadid | control/recordid | archdesc/did/unitid[1])"/>
      <xsl:copy-of select="read:fields('foaf:page', eadheader/eadid/@url | control/recordid/@instanceurl
          | control/representation/@href)"/>
      <xsl:copy-of select="read:fields('foaf:page', eadheader/eadid[contains(., '://')]
          | eadheader/eadid/@identifier[contains(., '://')])"/>
      <xsl:copy-of select="read:fields('title', (eadheader
          | control)[not(normalize-space(../archdesc/did/unittitle))]/filedesc/titlestmt/titleproper[1])"/>
    </xsl:if>
    <xsl:apply-templates select="$component | archdesc[not($component)]" mode="lift-ead-unit"/>
  </xsl:template>

  <xsl:template match="*" mode="lift-ead-unit">
    <xsl:variable name="dates" select="did//unitdate
        | did/unitdatestructured[not(../unitdate)]//*[self::datesingle or self::fromdate]"/>
    <xsl:variable name="notes" select="* | descgrp/*"/>
    <xsl:copy-of select="read:fields('title', did/unittitle[1])"/>
    <xsl:if test="@lift-parent and not(normalize-space(did/unittitle))">
      <xsl:variable name="made-up" select="read:joined(', ', did/unitid[1], $dates,
          did/container[not(../unitid | ../unitdate)])"/>
      <xsl:copy-of select="read:fields('title', ., 'text', concat($made-up,
          substring('[Untitled]', 1, 10 * not($made-up))))"/>
    </xsl:if>
    <xsl:copy-of select="read:fields('title.alternative', did/unittitle[position() > 1])"/>
    <xsl:copy-of select="read:fields('ldf:format', ., 'text', 'Archival Material')"/>
    <xsl:for-each select="$dates[not(@type = 'bulk' or @unitdatetype = 'bulk') or not($dates[2])]">
      <xsl:copy-of select="read:fields('dcterms:created', (@normal | @standarddate)[normalize-space()]
          | self::*[not(normalize-space(@normal | @standarddate))])"/>
    </xsl:for-each>
    <xsl:apply-templates select="did/origination/* | did/origination[not(*)]" mode="lift-ead-name"/>
    <xsl:copy-of select="read:fields('description.abstract', did/abstract)"/>
    <xsl:copy-of select="read:fields('description.abstract', $notes[self::scopecontent])"/>
    <xsl:copy-of select="read:fields('note:', $notes[self::bioghist], 'kind', 'biography')"/>
    <xsl:variable name="introduction" select="$notes[self::odd][1][not($notes/self::scopecontent | ../did/abstract)]"/>
    <xsl:copy-of select="read:fields('description', $introduction)"/>
    <xsl:copy-of select="read:fields('skos:note', $notes[self::arrangement or self::custodhist]
        | $notes[self::odd][position() > count($introduction)] | did/note | did/didnote)"/>
    <xsl:copy-of select="read:fields('dcterms:accessRights', $notes[self::accessrestrict])"/>
    <xsl:copy-of select="read:fields('dcterms:rights', $notes[self::userestrict])"/>
    <xsl:copy-of select="read:fields('format.extent', did/physdesc | did//physdescstructured)"/>
    <xsl:copy-of select="read:fields('own:callnumber', did/unitid[not(contains(@type | @localtype, 'uri')
        or @type = 'ark')])"/>
    <xsl:for-each select="did/container">
      <xsl:copy-of select="read:fields('own:container', ., 'text', concat(@type | @localtype, ' ', .))"/>
    </xsl:for-each>
    <xsl:apply-templates select="$notes[self::controlaccess]//*[parent::controlaccess or parent::item
        or parent::p]" mode="lift-ead-term"/>
    <xsl:for-each select="(. | did)/*[self::dao or self::daogrp or self::daoset]/descendant-or-self::*[@href]">
      <xsl:variable name="is-preview" select="contains(concat(@role, @linkrole, @label), 'humb')"/>
      <xsl:copy-of select="read:fields('foaf:thumbnail', @href[$is-preview])"/>
      <xsl:copy-of select="read:fields('foaf:page', @href[not($is-preview)])"/>
    </xsl:for-each>

    <!-- What a level does not say, it has from the one above. -->
    <xsl:variable name="languages" select="ancestor-or-self::*[did/langmaterial][1]/did/langmaterial//language"/>
    <xsl:copy-of select="read:fields('language', $languages/@langcode | $languages[not(@langcode)])"/>
    <xsl:for-each select="ancestor-or-self::*[did/repository][1]/did/repository[1]">
      <xsl:copy-of select="read:fields('ldf:institution', corpname[1] | self::*[not(corpname)])"/>
    </xsl:for-each>
    <xsl:copy-of select="read:fields('parent:', @lift-parent)"/>
    <xsl:copy-of select="read:fields('co:index', @lift-position)"/>
  </xsl:template>

  <!-- ArchivesSpace lists donors as originators, with the label "source". -->
  <xsl:template match="*" mode="lift-ead-name">
    <xsl:variable name="label" select="translate(ancestor-or-self::origination/@label, 'S', 's')"/>
    <xsl:variable name="text" select="read:joined(', ', part | self::*[not(part)])"/>
    <xsl:variable name="links" select="@authfilenumber | @identifier"/>
    <xsl:copy-of select="read:fields('own:source', self::*[$label = 'source'])"/>
    <xsl:if test="$label != 'source'">
      <xsl:copy-of select="read:name('creator', $text, name(), @role
          | @relator, read:link($links, string(@source))/@authority)"/>
    </xsl:if>
  </xsl:template>

  <xsl:template match="*" mode="lift-ead-term">
    <xsl:variable name="class">
      <xsl:choose>
        <xsl:when test="self::subject | self::occupation | self::function | self::name">Topic</xsl:when>
        <xsl:when test="self::geogname">Geographic</xsl:when>
        <xsl:when test="self::genreform">GenreForm</xsl:when>
        <xsl:when test="self::persname">PersonalName</xsl:when>
        <xsl:when test="self::famname">FamilyName</xsl:when>
        <xsl:when test="self::corpname">CorporateName</xsl:when>
        <xsl:when test="self::title">Title</xsl:when>
      </xsl:choose>
    </xsl:variable>
    <xsl:variable name="separator" select="substring('--, ', 1 + 2 * contains($class, 'Name'), 2)"/>
    <xsl:copy-of select="read:fields('subject', self::*[string($class)], 'text', read:joined($separator, part
        | self::*[not(part)]), 'class', string($class), 'authority', read:link(@authfilenumber
            | @identifier, string(@source))/@authority)"/>
  </xsl:template>

</xsl:stylesheet>
