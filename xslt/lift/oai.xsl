<?xml version="1.0" encoding="UTF-8"?>
<!--
  Lifts one repository record to RDF/XML. This file reads oai_dc, qualified Dublin Core, and DSpace's DIM, xoai and
  dublin_core.xml. Each other format has a file beside it.

  The input is an OAI-PMH <record>, or bare metadata. To change the result, name a stylesheet of your own in the
  job key lift_xslt. It can <xsl:import href="ldindex:lift/oai.xsl"/> and override single fields:

    <xsl:template match="field[@name = 'local.shelfmark']">
      <dcterms:identifier><xsl:value-of select="."/></dcterms:identifier>
    </xsl:template>

  Every format is first turned into the same list of <field name="contributor.author" xml:lang="" authority="">.
  A name starts with its schema only if that is neither dc nor dcterms. A list of names or subjects becomes one field
  for each. fields.xsl makes the RDF of them. Private fields, such as provenance notes, are removed before any
  stylesheet sees the record.
-->
<xsl:stylesheet version="1.0"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:exsl="http://exslt.org/common"
    xmlns:read="urn:ldindex:lift:function"
    xmlns:xoai="http://www.lyncode.com/xoai"
    xmlns:oai="http://www.openarchives.org/OAI/2.0/"
    xmlns:dim="http://www.dspace.org/xmlns/dspace/dim"
    xmlns:dc="http://purl.org/dc/elements/1.1/"
    xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
    xmlns:dcterms="http://purl.org/dc/terms/"
    xmlns:own="urn:ldindex:lift:field:"
    exclude-result-prefixes="exsl read oai dim xoai dc">

  <xsl:import href="ldindex:lift/fields.xsl"/>
  <xsl:import href="ldindex:lift/mods.xsl"/>
  <xsl:import href="ldindex:lift/mets.xsl"/>
  <xsl:import href="ldindex:lift/datacite.xsl"/>
  <xsl:import href="ldindex:lift/ead.xsl"/>
  <xsl:import href="ldindex:lift/lido.xsl"/>
  <xsl:import href="ldindex:lift/jats.xsl"/>
  <xsl:import href="ldindex:lift/theses.xsl"/>
  <xsl:import href="ldindex:lift/jpcoar.xsl"/>

  <!-- The record's IRI, and the start of IRIs for authority keys. -->
  <xsl:param name="subject"/>
  <xsl:param name="base"/>

  <xsl:variable name="lift-formats" select="' mets DIDL mods ead lido xMetaDiss jpcoar article resource thesis '"/>

  <xsl:template match="/">
    <rdf:RDF>
      <xsl:choose>
        <xsl:when test="(. | oai:record/oai:metadata)/rdf:RDF">
          <xsl:copy-of select="(. | oai:record/oai:metadata)/rdf:RDF/*"/>
        </xsl:when>
        <xsl:otherwise>
          <xsl:call-template name="lift-record"/>
        </xsl:otherwise>
      </xsl:choose>
    </rdf:RDF>
  </xsl:template>

  <xsl:template name="lift-record">
    <!-- Some leave out the element around the fields. -->
    <xsl:variable name="unwrapped" select="oai:record/oai:metadata[dc:* | dcterms:*]"/>
    <xsl:variable name="metadata" select="$unwrapped | oai:record/oai:metadata[not($unwrapped)]/*
        | *[not(self::oai:record/oai:*)]"/>
    <xsl:variable name="copy">
      <xsl:if test="$metadata/descendant-or-self::*[contains($lift-formats, concat(' ', local-name(), ' '))]">
        <xsl:apply-templates select="$metadata" mode="lift-plain"/>
      </xsl:if>
    </xsl:variable>
    <xsl:variable name="all" select="exsl:node-set($copy)//*[contains($lift-formats, concat(' ', name(), ' '))]"/>
    <xsl:variable name="wrapper" select="$all[self::mets or self::DIDL][1]"/>
    <xsl:variable name="format" select="$all[self::mods or self::ead or self::lido or self::xMetaDiss
        or self::jpcoar or self::article/front or self::resource/titles or self::resource/title
            or self::thesis/title][1]"/>
    <xsl:variable name="list">
      <xsl:choose>
        <xsl:when test="$format">
          <xsl:apply-templates select="($wrapper[self::mets][$format/self::mods] | $format)[1]" mode="lift-format"/>
        </xsl:when>
        <xsl:when test="$metadata/self::xoai:metadata">
          <xsl:apply-templates mode="lift-list" select="$metadata/xoai:element[not(@name = 'bundles'
              or @name = 'others' or @name = 'repository' or @name = 'license')]//xoai:field[@name = 'value']"/>
          <xsl:apply-templates select="$metadata/xoai:element[@name = 'bundles']/*" mode="lift-files"/>
        </xsl:when>
        <xsl:when test="$metadata//dim:field or $metadata/dcvalue or $metadata//dc:* or $metadata//dcterms:*
                        or $metadata[self::dc or self::qualifieddc or self::qdc or self::simpledc]/title">
          <xsl:apply-templates select="$metadata/*" mode="lift-find"/>
        </xsl:when>
      </xsl:choose>
      <xsl:apply-templates select="$wrapper" mode="lift-files"/>
    </xsl:variable>
    <xsl:variable name="fields" select="exsl:node-set($list)/field"/>
    <xsl:if test="$fields">
      <rdf:Description rdf:about="{$subject}">
        <xsl:apply-templates select="$fields"/>
        <xsl:call-template name="lift-lists">
          <xsl:with-param name="fields" select="$fields"/>
        </xsl:call-template>
        <xsl:for-each select="oai:record/oai:header/oai:setSpec">
          <own:set><xsl:value-of select="normalize-space()"/></own:set>
        </xsl:for-each>
      </rdf:Description>
    </xsl:if>
  </xsl:template>

  <!-- The other formats are read from a copy without namespaces, which differ from version to version. -->
  <xsl:template match="*" mode="lift-plain">
    <xsl:element name="{local-name()}">
      <xsl:copy-of select="@xml:lang"/>
      <xsl:for-each select="@*[namespace-uri()][not(starts-with(name(), 'xml:'))]">
        <xsl:variable name="rivals" select="../@*[local-name() = local-name(current())][. != 'simple']"/>
        <xsl:if test="$rivals">
          <xsl:attribute name="{local-name()}">
            <xsl:value-of select="normalize-space(concat($rivals[1], ' ', $rivals[2]))"/>
          </xsl:attribute>
        </xsl:if>
      </xsl:for-each>
      <xsl:copy-of select="@*[not(namespace-uri())]"/>
      <xsl:apply-templates mode="lift-plain"/>
    </xsl:element>
  </xsl:template>

  <!-- Headings and footnote marks are no part of a text, and the body of an article is not read. -->
  <xsl:template mode="lift-plain" match="*[local-name() = 'head' or local-name() = 'xref' or local-name() = 'fn']
      | *[local-name() = 'article']/*[local-name() != 'front']
      | *[contains(local-name(), 'abstract')]/*[local-name() = 'title']"/>

  <!-- The list of fields -->

  <!-- A field is an element with text. Elements within that text, such as <i>, are part of it. -->
  <xsl:template match="*" mode="lift-find">
    <xsl:choose>
      <xsl:when test="text()[normalize-space()][not(../dc:* | ../dcterms:* | ../dim:field | ../dcvalue)]
                      or self::dc:title or self::dc:description or self::dcterms:abstract">
        <xsl:apply-templates select="." mode="lift-list"/>
      </xsl:when>
      <xsl:otherwise><xsl:apply-templates select="*" mode="lift-find"/></xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <xsl:template match="*" mode="lift-list">
    <xsl:call-template name="lift-fields">
      <xsl:with-param name="name">
        <xsl:value-of select="local-name()"/>
        <!-- Some write a qualifier as an attribute. -->
        <xsl:for-each select="(@type | @qualifier)[contains($lift-terms, concat(' ', local-name(..), ' '))
                                                   or local-name(..) = 'contributor' or local-name(..) = 'date'][1]">
          <xsl:if test="not(contains(., ':') or local-name(..) = 'type')">.<xsl:value-of select="."/></xsl:if>
        </xsl:for-each>
      </xsl:with-param>
    </xsl:call-template>
  </xsl:template>

  <xsl:template match="dim:field | dcvalue" mode="lift-list">
    <xsl:variable name="schema" select="(@mdschema | ../@schema)[. != 'dc' and . != 'dcterms']"/>
    <xsl:call-template name="lift-fields">
      <xsl:with-param name="name">
        <xsl:if test="$schema"><xsl:value-of select="concat($schema, '.')"/></xsl:if>
        <xsl:value-of select="@element"/>
        <xsl:if test="@qualifier[. != '' and . != 'none']"><xsl:value-of select="concat('.', @qualifier)"/></xsl:if>
      </xsl:with-param>
      <xsl:with-param name="authority" select="@authority"/>
      <xsl:with-param name="confidence" select="@confidence"/>
    </xsl:call-template>
  </xsl:template>

  <!-- xoai nests schema, element, qualifier and language, and puts a value's authority after it. -->
  <xsl:template match="xoai:field" mode="lift-list">
    <xsl:variable name="key" select="following-sibling::*[1][@name = 'authority']"/>
    <xsl:call-template name="lift-fields">
      <xsl:with-param name="name">
        <xsl:for-each select="(../ancestor::xoai:element | parent::*[not(../parent::xoai:element)])
                              [parent::xoai:element or @name != 'dc' and @name != 'dcterms']">
          <xsl:if test="position() > 1">.</xsl:if>
          <xsl:value-of select="@name"/>
        </xsl:for-each>
      </xsl:with-param>
      <xsl:with-param name="language" select="parent::*[../parent::xoai:element]/@name[. != 'none']"/>
      <xsl:with-param name="authority" select="$key"/>
      <xsl:with-param name="confidence" select="$key/following-sibling::*[1][@name = 'confidence']"/>
    </xsl:call-template>
  </xsl:template>

  <!-- DataCite's elements, written as xoai. A name's identifier is no name, and nor is the repository's own. -->
  <xsl:template mode="lift-list" match="xoai:element[@name = 'nameIdentifier']/xoai:field
      | xoai:element[xoai:field[@name = 'contributorType'] = 'HostingInstitution']//xoai:field"/>

  <!-- Of DSpace's bundles, only the files as they were deposited and their thumbnails are for the public. -->
  <xsl:template match="xoai:element" mode="lift-files">
    <xsl:variable name="files" select=".//xoai:element[@name = 'bitstream']"/>
    <xsl:for-each select="$files[current()/xoai:field[@name = 'name'] = 'ORIGINAL']">
      <xsl:copy-of select="read:fields('file:', xoai:field[@name = 'url'], 'type', xoai:field[@name = 'format'],
          'label', xoai:field[@name = 'name'])"/>
    </xsl:for-each>
    <xsl:copy-of select="read:fields('foaf:thumbnail',
        $files[current()/xoai:field[@name = 'name'] = 'THUMBNAIL'][1]/xoai:field[@name = 'url'])"/>
  </xsl:template>

  <xsl:template name="lift-fields">
    <xsl:param name="name"/>
    <xsl:param name="language" select="@xml:lang | @lang | @language"/>
    <xsl:param name="authority" select="/.."/>
    <xsl:param name="confidence" select="/.."/>
    <xsl:variable name="content"><xsl:apply-templates mode="lift-text"/></xsl:variable>
    <xsl:variable name="text" select="normalize-space($content)"/>
    <xsl:variable name="element" select="substring-before(concat($name, '.'), '.')"/>
    <!-- DSpace rates a key that is known to be wrong from 0 to 200. -->
    <xsl:variable name="key" select="$authority[normalize-space()][not(starts-with(., 'will be '))]
                                               [not($confidence >= 0 and $confidence &lt;= 200)]"/>
    <xsl:for-each select="read:values(string($element), $text, boolean($key))">
      <field name="{$name}">
        <xsl:if test="$key or string(@authority)">
          <xsl:attribute name="authority"><xsl:value-of select="concat($key, @authority)"/></xsl:attribute>
        </xsl:if>
        <xsl:for-each select="$language[normalize-space()][. != '*'][1]">
          <xsl:attribute name="xml:lang"><xsl:value-of select="translate(., '_', '-')"/></xsl:attribute>
        </xsl:for-each>
        <xsl:value-of select="@text"/>
      </field>
    </xsl:for-each>
  </xsl:template>

  <xsl:template match="*[contains(' p br div li ', concat(' ', local-name(), ' '))]" mode="lift-text">
    <xsl:text> </xsl:text><xsl:apply-templates mode="lift-text"/><xsl:text> </xsl:text>
  </xsl:template>

</xsl:stylesheet>
