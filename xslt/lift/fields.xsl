<?xml version="1.0" encoding="UTF-8"?>
<!-- From the list of fields that oai.xsl makes of any format, to Dublin Core and BIBO. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:bibo="http://purl.org/ontology/bibo/"
    xmlns:co="http://purl.org/co/"
    xmlns:dcterms="http://purl.org/dc/terms/"
    xmlns:foaf="http://xmlns.com/foaf/0.1/"
    xmlns:ldf="urn:ldindex:lift:fact:"
    xmlns:mads="http://www.loc.gov/mads/rdf/v1#"
    xmlns:own="urn:ldindex:lift:field:"
    xmlns:pcdm="http://pcdm.org/models#"
    xmlns:prism="http://prismstandard.org/namespaces/basic/2.0/"
    xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
    xmlns:rdfs="http://www.w3.org/2000/01/rdf-schema#"
    xmlns:read="urn:ldindex:lift:function"
    xmlns:relators="http://id.loc.gov/vocabulary/relators/"
    xmlns:skos="http://www.w3.org/2004/02/skos/core#"
    xmlns:str="http://exslt.org/strings">

  <xsl:variable name="lift-letters" select="'abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789._-'"/>
  <xsl:variable name="lift-terms" select="'  abstract accessRights accrualMethod alternative audience available
    bibliographicCitation conformsTo coverage created dateAccepted dateCopyrighted dateSubmitted description
    educationLevel extent format hasFormat hasPart hasVersion identifier isFormatOf isPartOf isReferencedBy
    isReplacedBy isRequiredBy issued isVersionOf language license mediator medium modified publisher references
    relation replaces requires rights rightsHolder source spatial subject tableOfContents temporal title type valid '"/>
  <xsl:variable name="lift-lower-terms" select="translate($lift-terms, 'ABCFHOPRV', 'abcfhoprv')"/>

  <xsl:variable name="lift-mads" select="'http://www.loc.gov/mads/rdf/v1#'"/>

  <xsl:key name="lift-key" match="field[@authority]" use="@authority"/>
  <xsl:key name="lift-contributor" match="field[@name = 'contributor']" use="."/>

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
      <xsl:when test="(@authority or @class or part)
                      and (starts-with(@name, 'subject') or starts-with(@name, 'coverage') or @name = 'publisher')">
        <rdf:Description>
          <xsl:call-template name="lift-identity"/>
          <xsl:if test="@class"><rdf:type rdf:resource="{$lift-mads}{@class}"/></xsl:if>
          <rdfs:label><xsl:copy-of select="@xml:lang | text()"/></rdfs:label>
          <xsl:if test="part">
            <mads:componentList rdf:parseType="Collection">
              <xsl:for-each select="part">
                <xsl:element name="mads:{@class}"><rdfs:label><xsl:value-of select="@text"/></rdfs:label></xsl:element>
              </xsl:for-each>
            </mads:componentList>
          </xsl:if>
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

  <!-- Names. Each may have roles, a class, and the parts of a personal name. -->

  <xsl:template priority="2" match="field[@name = 'creator' or @name = 'contributor.author']">
    <dcterms:creator><xsl:call-template name="lift-agent"/></dcterms:creator>
    <xsl:call-template name="lift-roles"/>
  </xsl:template>

  <xsl:template priority="2" match="field[@name = 'contributor.editor']">
    <bibo:editor><xsl:call-template name="lift-agent"/></bibo:editor>
  </xsl:template>

  <xsl:template priority="1" match="field[starts-with(@name, 'contributor') or starts-with(@name, 'creator.')]">
    <xsl:variable name="qualifier" select="substring-after(@name, '.')"/>
    <xsl:choose>
      <xsl:when test="$qualifier and read:is-no-name($qualifier)"><xsl:call-template name="lift-own"/></xsl:when>
      <!-- Old DSpace versions repeat each creator as a contributor. -->
      <xsl:when test="@role or not(. = ../field[@name = 'creator'])">
        <dcterms:contributor><xsl:call-template name="lift-agent"/></dcterms:contributor>
        <xsl:call-template name="lift-roles">
          <xsl:with-param name="codes" select="concat(@role, read:role($qualifier))"/>
        </xsl:call-template>
      </xsl:when>
    </xsl:choose>
  </xsl:template>

  <xsl:template name="lift-roles">
    <xsl:param name="codes" select="@role"/>
    <xsl:variable name="field" select="."/>
    <xsl:for-each select="str:tokenize($codes)">
      <xsl:element name="relators:{.}"><xsl:apply-templates select="$field" mode="lift-reference"/></xsl:element>
    </xsl:for-each>
  </xsl:template>

  <xsl:template name="lift-agent">
    <xsl:element name="foaf:{@class}{substring('Agent', 1, 5 * not(@class))}">
      <xsl:call-template name="lift-identity"/>
      <foaf:name><xsl:value-of select="."/></foaf:name>
      <xsl:if test="@family and @given">
        <foaf:familyName><xsl:value-of select="@family"/></foaf:familyName>
        <foaf:givenName><xsl:value-of select="@given"/></foaf:givenName>
      </xsl:if>
    </xsl:element>
  </xsl:template>

  <!-- The order of the names. -->
  <xsl:template name="lift-lists">
    <xsl:param name="fields"/>
    <xsl:variable name="authors"
        select="$fields[@name = 'creator' or @name = 'contributor.author'][not(@role) or contains(@role, 'aut')]"/>
    <xsl:variable name="others" select="$fields[@name = 'contributor'][../field/@role][not(. = $authors)]"/>
    <xsl:if test="$authors">
      <bibo:authorList rdf:parseType="Collection">
        <xsl:apply-templates select="$authors" mode="lift-reference"/>
      </bibo:authorList>
    </xsl:if>
    <xsl:if test="$others[2]">
      <bibo:contributorList rdf:parseType="Collection">
        <xsl:apply-templates mode="lift-reference"
            select="$others[generate-id() = generate-id(key('lift-contributor', .))]"/>
      </bibo:contributorList>
    </xsl:if>
  </xsl:template>

  <xsl:template match="field" mode="lift-reference">
    <rdf:Description><xsl:call-template name="lift-identity"/></rdf:Description>
  </xsl:template>

  <xsl:template name="lift-identity">
    <xsl:variable name="key" select="normalize-space(@authority)"/>
    <xsl:choose>
      <!-- Some repositories put one key on all the authors of an item. -->
      <xsl:when test="not($key) or key('lift-key', @authority)[@name = current()/@name][. != current()]">
        <xsl:attribute name="rdf:nodeID"><xsl:value-of select="generate-id()"/></xsl:attribute>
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
        <xsl:if test="substring(., 11, 1) = 'T'"><ldf:deposited><xsl:value-of select="."/></ldf:deposited></xsl:if>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <xsl:template priority="1" match="field[@name = 'date.accessioned']">
    <xsl:call-template name="lift-own"/>
    <ldf:deposited><xsl:value-of select="."/></ldf:deposited>
  </xsl:template>

  <xsl:template priority="3" match="field[starts-with(., 'info:eu-repo/date/embargoEnd/')]
      | field[contains(@name, 'mbargo') and not(contains(@name, 'tart'))][substring(., 5, 1) = '-']">
    <xsl:call-template name="lift-own"/>
    <ldf:embargo-end><xsl:value-of select="substring(., 1 + 29 * starts-with(., 'info:'))"/></ldf:embargo-end>
  </xsl:template>

  <!-- Identifiers -->

  <xsl:template priority="3" match="field[@name = 'relation' or @name = 'source']
      [contains(., '/altIdentifier/doi/') or contains(., '/altIdentifier/is') or contains(substring(., 1, 6), 'ISSN')]">
    <dcterms:identifier><xsl:value-of select="."/></dcterms:identifier>
  </xsl:template>

  <xsl:template priority="2"
      match="field[@name = 'preview' or @name = 'object' or @name = 'thumbnail' or @name = 'identifier.thumbnail']">
    <xsl:call-template name="lift-own"/>
    <foaf:thumbnail><xsl:value-of select="."/></foaf:thumbnail>
  </xsl:template>

  <xsl:template match="field[@name = 'materialType']">
    <xsl:call-template name="lift-own"/>
    <ldf:format><xsl:value-of select="."/></ldf:format>
  </xsl:template>

  <xsl:template match="field[@name = 'isShownAt']">
    <xsl:call-template name="lift-own"/>
    <foaf:page><xsl:value-of select="."/></foaf:page>
  </xsl:template>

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
      <xsl:when test=". = ../field[@name = 'preview' or @name = 'object' or @name = 'thumbnail']"/>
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

  <!-- Elsewhere, the journal of an article is its shortest source, as far as the first number. -->
  <xsl:template match="field[@name = 'source'][read:journal(string(.))]">
    <xsl:call-template name="lift-field"/>
    <xsl:variable name="rivals" select="../field[@name = 'source'][string-length() &lt; string-length(current())]"/>
    <xsl:if test="../field[@name = 'type'][contains(., 'rticle')] and not($rivals[read:journal(string(.))])
                  and not(../field[@name = 'source'][read:citation(string(.))]
                      | ../field[read:citing-term(string(@name))])">
      <prism:publicationName><xsl:value-of select="read:journal(string(.))"/></prism:publicationName>
    </xsl:if>
  </xsl:template>

  <!-- Repositories have made up many names for the journal, volume, issue and pages. -->
  <xsl:template priority="2.5" match="field[read:citing-term(string(@name))]">
    <xsl:call-template name="lift-own"/>
    <xsl:element name="prism:{read:citing-term(string(@name))}"><xsl:value-of select="."/></xsl:element>
  </xsl:template>

  <!-- The fields of the richer formats. A name with a prefix is the property itself. -->

  <xsl:template priority="4" match="field[contains(@name, ':')]">
    <xsl:element name="{@name}"><xsl:copy-of select="@xml:lang | text()"/></xsl:element>
  </xsl:template>

  <xsl:template priority="5" match="field[@name = 'file:']">
    <xsl:if test="contains(., '://')">
      <dcterms:hasFormat>
        <pcdm:File rdf:about="{.}">
          <xsl:if test="@label"><rdfs:label><xsl:value-of select="@label"/></rdfs:label></xsl:if>
          <xsl:if test="@type"><dcterms:format><xsl:value-of select="@type"/></dcterms:format></xsl:if>
        </pcdm:File>
      </dcterms:hasFormat>
    </xsl:if>
  </xsl:template>

  <xsl:template priority="5" match="field[@name = 'note:']">
    <ldf:typed-note rdf:parseType="Resource">
      <ldf:kind><xsl:value-of select="@kind"/></ldf:kind>
      <rdf:value><xsl:copy-of select="@xml:lang | text()"/></rdf:value>
    </ldf:typed-note>
  </xsl:template>

  <xsl:template priority="5" match="field[@name = 'series:']">
    <dcterms:isPartOf>
      <bibo:Series><dcterms:title><xsl:value-of select="."/></dcterms:title></bibo:Series>
    </dcterms:isPartOf>
  </xsl:template>

  <xsl:template priority="5" match="field[@name = 'parent:']"><dcterms:isPartOf rdf:resource="{.}"/></xsl:template>

</xsl:stylesheet>
