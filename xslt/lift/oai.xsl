<?xml version="1.0" encoding="UTF-8"?>
<!--
  Lifts one repository record to RDF/XML: oai_dc, qualified Dublin Core, and DSpace's DIM, xoai and
  dublin_core.xml.

  The input is an OAI-PMH <record>, or bare metadata. To change the result, name a stylesheet of your own in the
  job key lift_xslt. It can <xsl:import href="ldindex:lift/oai.xsl"/> and override single fields:

    <xsl:template match="field[@name = 'local.shelfmark']">
      <dcterms:identifier><xsl:value-of select="."/></dcterms:identifier>
    </xsl:template>

  Every format is first turned into the same list of <field name="contributor.author" xml:lang="" authority="">.
  A name starts with its schema only if that is neither dc nor dcterms. A list of names or subjects becomes one field
  for each. Private fields, such as provenance notes, are removed before any stylesheet sees the record.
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
    xmlns:rdfs="http://www.w3.org/2000/01/rdf-schema#"
    xmlns:dcterms="http://purl.org/dc/terms/"
    xmlns:bibo="http://purl.org/ontology/bibo/"
    xmlns:foaf="http://xmlns.com/foaf/0.1/"
    xmlns:own="urn:ldindex:lift:field:"
    exclude-result-prefixes="exsl read oai dim xoai dc">

  <!-- The record's IRI, and the start of IRIs for authority keys. -->
  <xsl:param name="subject"/>
  <xsl:param name="base"/>

  <xsl:variable name="lift-letters" select="'abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789._-'"/>
  <xsl:variable name="lift-terms" select="'  abstract accessRights accrualMethod alternative audience available
    bibliographicCitation conformsTo coverage created dateAccepted dateCopyrighted dateSubmitted description
    educationLevel extent format hasFormat hasPart hasVersion identifier isFormatOf isPartOf isReferencedBy
    isReplacedBy isRequiredBy issued isVersionOf language license mediator medium modified publisher references
    relation replaces requires rights rightsHolder source spatial subject tableOfContents temporal title type valid '"/>
  <xsl:variable name="lift-lower-terms" select="translate($lift-terms, 'ABCFHOPRV', 'abcfhoprv')"/>

  <xsl:template match="/">
    <rdf:RDF>
      <xsl:choose>
        <xsl:when test="oai:record/oai:metadata/rdf:RDF">
          <xsl:copy-of select="oai:record/oai:metadata/rdf:RDF/*"/>
        </xsl:when>
        <xsl:otherwise>
          <xsl:call-template name="lift-record"/>
        </xsl:otherwise>
      </xsl:choose>
    </rdf:RDF>
  </xsl:template>

  <xsl:template name="lift-record">
    <xsl:variable name="metadata" select="oai:record/oai:metadata/* | *[not(self::oai:record)]"/>
    <xsl:variable name="list">
      <xsl:choose>
        <xsl:when test="$metadata/self::xoai:metadata">
          <xsl:apply-templates mode="lift-list" select="$metadata/xoai:element[not(@name = 'bundles'
              or @name = 'others' or @name = 'repository' or @name = 'license')]//xoai:field[@name = 'value']"/>
        </xsl:when>
        <xsl:when test="$metadata//dim:field or $metadata/dcvalue or $metadata//dc:* or $metadata//dcterms:*
                        or $metadata[self::dc or self::qualifieddc or self::qdc or self::simpledc]/title">
          <xsl:apply-templates select="$metadata/*" mode="lift-find"/>
        </xsl:when>
      </xsl:choose>
    </xsl:variable>
    <xsl:variable name="fields" select="exsl:node-set($list)/field"/>
    <xsl:if test="$fields">
      <rdf:Description rdf:about="{$subject}">
        <xsl:apply-templates select="$fields"/>
        <xsl:variable name="authors" select="$fields[@name = 'creator' or @name = 'contributor.author']"/>
        <xsl:if test="$authors">
          <bibo:authorList rdf:parseType="Collection">
            <xsl:apply-templates select="$authors" mode="lift-reference"/>
          </bibo:authorList>
        </xsl:if>
        <xsl:for-each select="oai:record/oai:header/oai:setSpec">
          <own:set><xsl:value-of select="normalize-space()"/></own:set>
        </xsl:for-each>
      </rdf:Description>
    </xsl:if>
  </xsl:template>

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
      <xsl:with-param name="name" select="local-name()"/>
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
        <xsl:for-each select="../ancestor::xoai:element[parent::xoai:element or @name != 'dc' and @name != 'dcterms']">
          <xsl:if test="position() > 1">.</xsl:if>
          <xsl:value-of select="@name"/>
        </xsl:for-each>
      </xsl:with-param>
      <xsl:with-param name="language" select="../@name[. != 'none']"/>
      <xsl:with-param name="authority" select="$key"/>
      <xsl:with-param name="confidence" select="$key/following-sibling::*[1][@name = 'confidence']"/>
    </xsl:call-template>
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

  <!-- Any other field: its qualifier's term, else its element's, else a term of ldindex's own. -->

  <xsl:template match="field" name="lift-field">
    <xsl:variable name="element" select="substring-before(concat(@name, '.'), '.')"/>
    <xsl:variable name="qualifier" select="translate(substring-after(@name, '.'), 'ABCFHOPRV', 'abcfhoprv')"/>
    <xsl:variable name="is-term" select="contains($lift-terms, concat(' ', $element, ' '))"/>
    <xsl:variable name="before" select="substring-before($lift-lower-terms, concat(' ', $qualifier, ' '))"/>
    <xsl:variable name="term">
      <xsl:choose>
        <xsl:when test="$qualifier and $before and ($is-term or $element = 'date')">
          <xsl:value-of select="substring($lift-terms, string-length($before) + 2, string-length($qualifier))"/>
        </xsl:when>
        <xsl:when test="$element and $is-term"><xsl:value-of select="$element"/></xsl:when>
      </xsl:choose>
    </xsl:variable>
    <xsl:choose>
      <xsl:when test="string($term)">
        <xsl:element name="dcterms:{$term}"><xsl:call-template name="lift-value"/></xsl:element>
      </xsl:when>
      <xsl:otherwise>
        <xsl:call-template name="lift-own"/>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <xsl:template name="lift-own" match="field[@name = 'description.sponsorship' or @name = 'description.version'
                                             or @name = 'description.uri']">
    <xsl:variable name="name" select="translate(@name, translate(@name, $lift-letters, ''), '')"/>
    <xsl:variable name="start" select="substring('_', 1, not(translate(substring($name, 1, 1), '0123456789.-', '')))"/>
    <xsl:element name="own:{$start}{$name}"><xsl:call-template name="lift-value"/></xsl:element>
  </xsl:template>

  <xsl:template name="lift-value">
    <xsl:choose>
      <xsl:when test="@authority and (starts-with(@name, 'subject') or starts-with(@name, 'coverage')
                                      or @name = 'publisher')">
        <rdf:Description>
          <xsl:call-template name="lift-identity"/>
          <rdfs:label><xsl:copy-of select="@xml:lang | text()"/></rdfs:label>
        </rdf:Description>
      </xsl:when>
      <xsl:otherwise>
        <xsl:copy-of select="@xml:lang | text()"/>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <xsl:template match="field[starts-with(@name, 'title.')]">
    <dcterms:alternative><xsl:call-template name="lift-value"/></dcterms:alternative>
  </xsl:template>

  <xsl:template match="field[@name = 'rights.uri'][starts-with(., 'http')]">
    <dcterms:license rdf:resource="{.}"/>
  </xsl:template>

  <xsl:template match="field[@name = 'subject.ddc'][string(number(.)) != 'NaN']">
    <dcterms:subject rdf:datatype="http://purl.org/dc/terms/DDC"><xsl:value-of select="."/></dcterms:subject>
  </xsl:template>

  <xsl:template match="field[@name = 'subject.lcc']">
    <dcterms:subject rdf:datatype="http://purl.org/dc/terms/LCC"><xsl:value-of select="."/></dcterms:subject>
  </xsl:template>

  <!-- Names -->

  <xsl:template priority="2" match="field[@name = 'creator' or @name = 'contributor.author']">
    <dcterms:creator><xsl:call-template name="lift-agent"/></dcterms:creator>
  </xsl:template>

  <xsl:template priority="2" match="field[@name = 'contributor.editor']">
    <bibo:editor><xsl:call-template name="lift-agent"/></bibo:editor>
  </xsl:template>

  <xsl:template priority="1" match="field[starts-with(@name, 'contributor') or starts-with(@name, 'creator.')]">
    <!-- Old DSpace versions repeat each creator as a contributor. -->
    <xsl:if test="not(. = ../field[@name = 'creator'])">
      <dcterms:contributor><xsl:call-template name="lift-agent"/></dcterms:contributor>
    </xsl:if>
  </xsl:template>

  <xsl:template name="lift-agent">
    <foaf:Agent>
      <xsl:call-template name="lift-identity"/>
      <foaf:name><xsl:value-of select="."/></foaf:name>
    </foaf:Agent>
  </xsl:template>

  <xsl:template match="field" mode="lift-reference">
    <rdf:Description><xsl:call-template name="lift-identity"/></rdf:Description>
  </xsl:template>

  <xsl:template name="lift-identity">
    <xsl:variable name="key" select="normalize-space(@authority)"/>
    <xsl:choose>
      <xsl:when test="not($key)">
        <xsl:attribute name="rdf:nodeID">name<xsl:number/></xsl:attribute>
      </xsl:when>
      <xsl:otherwise>
        <xsl:attribute name="rdf:about">
          <xsl:value-of select="read:authority($key, string($base))"/>
        </xsl:attribute>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <!-- Dates. Among plain dc:date values, time stamps are the repository's own events, and the earliest of the
       others is the date of issue. -->

  <xsl:template match="field[@name = 'date']">
    <xsl:variable name="earliest" select="read:date-of-issue(../field[@name = 'date'])"/>
    <xsl:choose>
      <xsl:when test=". = $earliest and not(../field[@name = 'issued' or @name = 'date.issued'])">
        <dcterms:issued><xsl:value-of select="."/></dcterms:issued>
      </xsl:when>
      <xsl:otherwise>
        <xsl:call-template name="lift-own"/>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <!-- Identifiers -->

  <xsl:template priority="2" match="field[@name = 'identifier.citation']">
    <dcterms:bibliographicCitation><xsl:value-of select="."/></dcterms:bibliographicCitation>
  </xsl:template>

  <xsl:template priority="2" match="field[@name = 'identifier.isbn' or @name = 'identifier.issn']">
    <xsl:element name="bibo:{substring-after(@name, '.')}"><xsl:value-of select="."/></xsl:element>
  </xsl:template>

  <xsl:template priority="1" match="field[starts-with(@name, 'identifier')]">
    <xsl:variable name="lower" select="translate(., 'BDINORSU', 'bdinorsu')"/>
    <xsl:variable name="digits" select="translate(., '123456789X', '0000000000')"/>
    <xsl:choose>
      <xsl:when test="starts-with($digits, '00.0000') and starts-with(., '10.') and contains(., '/')
                      or contains(., '10.') and (starts-with($lower, 'doi:') or contains(., '//doi.org/10.')
                                                 or contains(., '//dx.doi.org/10.') or starts-with(., 'info:doi/'))">
        <bibo:doi>10.<xsl:value-of select="substring-after(., '10.')"/></bibo:doi>
      </xsl:when>
      <xsl:when test="starts-with(., 'http://') or starts-with(., 'https://')">
        <bibo:uri><xsl:value-of select="."/></bibo:uri>
      </xsl:when>
      <xsl:when test="$digits = '0000-0000' and @name = 'identifier'">
        <bibo:issn><xsl:value-of select="."/></bibo:issn>
      </xsl:when>
      <xsl:when test="starts-with($lower, 'urn:isbn:') or starts-with($lower, 'isbn')">
        <bibo:isbn><xsl:value-of select="translate(substring-after($lower, 'isbn'), ': ', '')"/></bibo:isbn>
      </xsl:when>
      <xsl:otherwise>
        <dcterms:identifier><xsl:value-of select="."/></dcterms:identifier>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <!-- Containers -->

  <xsl:template match="field[@name = 'relation.ispartofseries']">
    <dcterms:isPartOf>
      <bibo:Series>
        <dcterms:title><xsl:value-of select="normalize-space(substring-before(concat(., ';'), ';'))"/></dcterms:title>
      </bibo:Series>
    </dcterms:isPartOf>
    <xsl:if test="contains(., ';')"><xsl:call-template name="lift-own"/></xsl:if>
  </xsl:template>

  <xsl:template priority="2" match="field[@name = 'source'][translate(., '123456789X', '0000000000') = '0000-0000']">
    <bibo:issn><xsl:value-of select="."/></bibo:issn>
  </xsl:template>

  <!-- OJS writes "Journal; Vol. 3 No. 2 (1901); 10-20", once in each of its languages. -->
  <xsl:template priority="1" match="field[@name = 'source'][contains(., '; ')]">
    <xsl:call-template name="lift-field"/>
    <xsl:if test="not(preceding-sibling::field[@name = 'source'][read:citation(string(.))])">
      <xsl:for-each select="read:citation(string(.))">
        <dcterms:isPartOf>
          <bibo:Journal><dcterms:title><xsl:value-of select="@journal"/></dcterms:title></bibo:Journal>
        </dcterms:isPartOf>
        <xsl:if test="@volume"><bibo:volume><xsl:value-of select="@volume"/></bibo:volume></xsl:if>
        <xsl:if test="@issue"><bibo:issue><xsl:value-of select="@issue"/></bibo:issue></xsl:if>
        <xsl:if test="@start"><bibo:pageStart><xsl:value-of select="@start"/></bibo:pageStart></xsl:if>
        <xsl:if test="@end"><bibo:pageEnd><xsl:value-of select="@end"/></bibo:pageEnd></xsl:if>
      </xsl:for-each>
    </xsl:if>
  </xsl:template>
</xsl:stylesheet>
