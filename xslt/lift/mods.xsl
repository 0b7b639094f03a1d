<?xml version="1.0" encoding="UTF-8"?>
<!-- MODS 3. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:read="urn:ldindex:lift:function"
    xmlns:exsl="http://exslt.org/common">

  <xsl:template match="mods" mode="lift-format">
    <xsl:param name="whole" select="/.."/>
    <xsl:variable name="titles" select="titleInfo[normalize-space(title)]"/>
    <xsl:variable name="main" select="$titles[@usage = 'primary' or not(@type) and not($titles/@usage = 'primary')]"/>
    <xsl:variable name="hosts" select="relatedItem[@type = 'host'][titleInfo] | $whole"/>
    <xsl:variable name="host" select="$hosts[part or not($hosts/part)][1]"/>
    <xsl:variable name="part" select="part | relatedItem[@type = 'host']/part"/>
    <xsl:apply-templates select="$main | $titles[not($main)][1]" mode="lift-mods-title"/>
    <xsl:apply-templates select="$titles[$main][count(. | $main) > count($main)] | $titles[not($main)][position() > 1]"
        mode="lift-mods-title">
      <xsl:with-param name="name" select="'title.alternative'"/>
    </xsl:apply-templates>
    <!-- A volume may have no title but that of the whole. -->
    <xsl:apply-templates select="$host[not($titles)]/titleInfo[1]" mode="lift-mods-title">
      <xsl:with-param name="number" select="$part/detail/number | $part/detail/title"/>
    </xsl:apply-templates>
    <xsl:apply-templates select="$host/titleInfo[not(@type = 'abbreviated')
        or not(../titleInfo[not(@type)])][1]" mode="lift-mods-title">
      <xsl:with-param name="name" select="'prism:publicationName'"/>
    </xsl:apply-templates>
    <xsl:copy-of select="read:fields('series:', $hosts[titleInfo/title != $host/titleInfo/title]/titleInfo[1]/title)"/>
    <xsl:copy-of select="read:fields('bibo:volume', $part/detail[@type = 'volume']/number)"/>
    <xsl:copy-of select="read:fields('bibo:issue', $part/detail[@type = 'issue' or @type = 'number']/number)"/>
    <xsl:copy-of select="read:fields('bibo:pageStart', $part/extent/start | $part/detail[@type = 'page']/number)"/>
    <xsl:copy-of select="read:fields('bibo:pageEnd', $part/extent/end)"/>
    <xsl:copy-of select="read:fields('bibo:pages', $part/extent/list)"/>
    <xsl:if test="not(originInfo/*[starts-with(name(), 'date')][not(self::dateCaptured)])">
      <xsl:copy-of select="read:fields('dcterms:issued', ($part/date | $host/originInfo/dateIssued)[1])"/>
    </xsl:if>
    <xsl:copy-of select="read:fields('publisher', $host[not(current()/originInfo/publisher)]/originInfo[1]/publisher)"/>
    <xsl:copy-of select="read:fields('dcterms:identifier', $host/identifier[@type = 'issn' or @type = 'isbn'
        or starts-with(., 'urn:ISSN')], 'scheme', '@type')"/>
    <xsl:copy-of select="read:fields('ldf:format', $host/genre[contains(., 'journal')
        or contains(., 'periodical')], 'text', 'Article')"/>
    <xsl:apply-templates select="*" mode="lift-mods"/>
  </xsl:template>

  <xsl:template match="titleInfo" mode="lift-mods-title">
    <xsl:param name="name" select="'title'"/>
    <xsl:param name="number" select="/.."/>
    <xsl:variable name="article" select="normalize-space(nonSort)"/>
    <xsl:variable name="text">
      <xsl:value-of select="$article"/>
      <xsl:if test="not(contains(&quot;'’-&quot;, substring($article,
          string-length($article))))"><xsl:text> </xsl:text></xsl:if>
      <xsl:value-of select="read:joined(' : ', title | subTitle)"/>
      <xsl:for-each select="(partNumber | partName
          | $number)[normalize-space()]">. <xsl:value-of select="."/></xsl:for-each>
    </xsl:variable>
    <xsl:copy-of select="read:fields($name, ., 'text', string($text))"/>
  </xsl:template>

  <xsl:template match="*" mode="lift-mods"/>

  <xsl:template match="name" mode="lift-mods">
    <xsl:variable name="text">
      <xsl:choose>
        <xsl:when test="@type = 'corporate' or @type = 'conference'">
          <xsl:value-of select="read:joined('. ', namePart)"/>
        </xsl:when>
        <xsl:when test="namePart[@type = 'family' or @type = 'given'] and not(namePart[not(@type)])">
          <xsl:value-of select="read:joined(', ', read:joined(' ', namePart[@type = 'family']), read:joined(' ',
              namePart[@type = 'given']), namePart[@type = 'date'])"/>
        </xsl:when>
        <xsl:when test="namePart[not(@type = 'date' or @type = 'termsOfAddress')]">
          <xsl:value-of select="read:joined(', ', namePart[not(@type)], namePart[@type = 'termsOfAddress'],
              namePart[@type = 'date'])"/>
        </xsl:when>
      </xsl:choose>
    </xsl:variable>
    <xsl:copy-of select="read:name(substring('creator', 1, 7 * boolean(@usage = 'primary')), concat($text,
        displayForm[not(string($text))]), @type, role/roleTerm | role/roleTerm/@valueURI, @valueURI
            | nameIdentifier | @href)"/>
    <xsl:copy-of select="read:fields('own:affiliation', affiliation)"/>
  </xsl:template>

  <!-- The imprint of the original, and not that of its digital copy. -->
  <xsl:template mode="lift-mods" match="originInfo[not(starts-with(@eventType, 'digit') or @eventType = 'capture'
      or contains(edition, 'Electronic ed'))]">
    <xsl:variable name="is-publication" select="not(@eventType = 'manufacture' or @eventType = 'distribution')"/>
    <xsl:variable name="start" select="(dateIssued | dateCreated)[@point = 'start']"/>
    <xsl:copy-of select="read:fields('publisher', (publisher | agent/namePart)[$is-publication])"/>
    <xsl:copy-of select="read:fields('relators:pup', place[$is-publication]/placeTerm[not(@type = 'code')])"/>
    <xsl:copy-of select="read:fields('dcterms:issued', dateIssued[not(@point = 'end' and $start)])"/>
    <xsl:copy-of select="read:fields('dcterms:created', dateCreated[not(@point = 'end' and $start)])"/>
    <xsl:copy-of select="read:fields('dcterms:dateCopyrighted', copyrightDate)"/>
    <xsl:copy-of select="read:fields('dcterms:dateAccepted', dateOther[not(contains(@type, 'mbargo'))]
        | dateCaptured | displayDate)"/>
    <xsl:copy-of select="read:fields('ldf:embargo-end', dateOther[contains(@type, 'mbargo')])"/>
    <xsl:copy-of select="read:fields('bibo:edition', edition)"/>
    <xsl:copy-of select="read:fields('ldf:format', issuance[not(../../relatedItem[@type = 'host']/part)])"/>
  </xsl:template>

  <xsl:template match="typeOfResource" mode="lift-mods">
    <xsl:copy-of select="read:fields('ldf:format', .)"/>
    <xsl:copy-of select="read:fields('ldf:format', @*[. = 'yes'], 'text', 'name()')"/>
  </xsl:template>
  <xsl:template match="genre" mode="lift-mods">
    <xsl:copy-of select="read:fields('type', .)"/>
    <xsl:copy-of select="read:fields('ldf:format', @valueURI)"/>
  </xsl:template>
  <xsl:template match="language[not(@objectPart) or @objectPart = 'text']" mode="lift-mods">
    <xsl:copy-of select="read:fields('language', languageTerm[@type = 'code' or not(../languageTerm/@type = 'code')] | self::*[not(*)])"/>
  </xsl:template>
  <xsl:template match="physicalDescription" mode="lift-mods">
    <xsl:copy-of select="read:fields('format.extent', extent)"/>
    <xsl:copy-of select="read:fields('own:form', form | note)"/>
  </xsl:template>
  <xsl:template match="abstract" mode="lift-mods">
    <xsl:copy-of select="read:fields('description.abstract', .)"/>
  </xsl:template>
  <xsl:template match="tableOfContents" mode="lift-mods">
    <xsl:copy-of select="read:fields('description.tableOfContents', .)"/>
  </xsl:template>
  <xsl:template match="note | targetAudience" mode="lift-mods">
    <xsl:copy-of select="read:fields('skos:note', .)"/>
  </xsl:template>
  <xsl:template match="note[starts-with(@type, 'thesis')]" mode="lift-mods">
    <xsl:copy-of select="read:fields('note:', ., 'kind', 'thesis')"/>
    <xsl:copy-of select="read:fields('ldf:format', ., 'text', 'Thesis')"/>
  </xsl:template>

  <xsl:template match="subject" mode="lift-mods">
    <xsl:variable name="parts" select="topic | geographic | temporal | genre | occupation | name | titleInfo
        | hierarchicalGeographic"/>
    <xsl:choose>
      <!-- Without an authority, several topics are a list of keywords. -->
      <xsl:when test="$parts[2] and (@authority or $parts[not(self::topic)])">
        <field name="subject">
          <xsl:for-each select="read:link(@valueURI)"><xsl:copy-of select="@authority"/></xsl:for-each>
          <xsl:variable name="list"><xsl:apply-templates select="$parts" mode="lift-mods-subject"/></xsl:variable>
          <xsl:for-each select="exsl:node-set($list)/field">
            <xsl:if test="position() > 1">--</xsl:if>
            <xsl:value-of select="."/>
            <part class="{@class}{substring('Topic', 1, 5 * not(@class))}" text="{.}"/>
          </xsl:for-each>
        </field>
      </xsl:when>
      <xsl:otherwise><xsl:apply-templates select="$parts" mode="lift-mods-subject"/></xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <xsl:template match="*" mode="lift-mods-subject">
    <xsl:variable name="class">
      <xsl:choose>
        <xsl:when test="self::geographic | self::hierarchicalGeographic">Geographic</xsl:when>
        <xsl:when test="self::temporal">Temporal</xsl:when>
        <xsl:when test="self::genre">GenreForm</xsl:when>
        <xsl:when test="self::titleInfo">Title</xsl:when>
        <xsl:when test="self::name[@type = 'corporate' or @type = 'conference']">CorporateName</xsl:when>
        <xsl:when test="self::name">PersonalName</xsl:when>
      </xsl:choose>
    </xsl:variable>
    <xsl:variable name="pieces" select="self::*[not(*)] | namePart | displayForm[not(../namePart)] | title
        | self::hierarchicalGeographic/*"/>
    <xsl:copy-of select="read:fields('subject', ., 'text', read:joined(', ', $pieces), 'class', string($class),
        'authority', read:link(@valueURI | ../@valueURI[count(../*) = 1])/@authority)"/>
  </xsl:template>

  <xsl:template match="classification" mode="lift-mods">
    <xsl:copy-of select="read:fields('own:classification', .)"/>
  </xsl:template>
  <xsl:template match="classification[@authority = 'ddc']" mode="lift-mods">
    <xsl:copy-of select="read:fields('subject.ddc', ., 'text', translate(., '/', ''))"/>
  </xsl:template>
  <xsl:template match="classification[@authority = 'lcc']" mode="lift-mods">
    <xsl:copy-of select="read:fields('subject.lcc', .)"/>
  </xsl:template>

  <xsl:template match="relatedItem[@type = 'series']" mode="lift-mods">
    <xsl:copy-of select="read:fields('series:', titleInfo[1], 'text', read:joined(' ; ', read:joined(' ',
        titleInfo[1]/nonSort | titleInfo[1]/title), titleInfo[1]/partNumber | part/detail/number))"/>
  </xsl:template>
  <xsl:template match="relatedItem[@type = 'constituent']" mode="lift-mods">
    <xsl:copy-of select="read:fields('description.tableOfContents', titleInfo[1]/title)"/>
  </xsl:template>

  <xsl:template match="identifier[not(@invalid = 'yes')]" mode="lift-mods">
    <xsl:copy-of select="read:fields('dcterms:identifier', ., 'scheme', '@type')"/>
  </xsl:template>
  <xsl:template match="location" mode="lift-mods">
    <xsl:variable name="pages" select="url[not(@access = 'preview' or @access = 'raw object')]"/>
    <xsl:copy-of select="read:fields('foaf:page', $pages[contains(@usage, 'primary')])"/>
    <xsl:copy-of select="read:fields('foaf:page', $pages)"/>
    <xsl:copy-of select="read:fields('file:', url[@access = 'raw object'], 'label', '@displayLabel')"/>
    <xsl:copy-of select="read:fields('foaf:thumbnail', url[@access = 'preview'])"/>
    <xsl:copy-of select="read:fields('own:callnumber', .//shelfLocator)"/>
    <xsl:copy-of select="read:fields('own:location', physicalLocation)"/>
  </xsl:template>
  <xsl:template match="accessCondition" mode="lift-mods">
    <xsl:variable name="value" select="@href | self::*[not(@href)]"/>
    <xsl:copy-of select="read:fields('dcterms:accessRights', $value[contains(current()/@type, 'ccess')
        or contains(current()/@type, 'estriction')])"/>
    <xsl:copy-of select="read:fields('dcterms:rights', $value[not(contains(current()/@type, 'ccess')
        or contains(current()/@type, 'estriction'))])"/>
  </xsl:template>
  <xsl:template match="recordInfo" mode="lift-mods">
    <xsl:copy-of select="read:fields('ldf:key', recordIdentifier)"/>
  </xsl:template>
  <xsl:template match="extension" mode="lift-mods">
    <xsl:copy-of select="read:fields('ldf:deposited', dateAccessioned)"/>
  </xsl:template>

</xsl:stylesheet>
