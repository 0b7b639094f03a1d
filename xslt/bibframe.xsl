<?xml version="1.0" encoding="UTF-8"?>
<!-- BIBFRAME: one document for an instance with its work, as the Library of Congress, marc2bibframe2 and Sinopia
     write them. docs/profiles.md lists the kinds of fact. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:ld="urn:ldindex:xslt"
    xmlns:bf="http://id.loc.gov/ontologies/bibframe/"
    xmlns:bflc="http://id.loc.gov/ontologies/bflc/"
    xmlns:mads="http://www.loc.gov/mads/rdf/v1#"
    xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
    xmlns:rdfs="http://www.w3.org/2000/01/rdf-schema#">

  <xsl:import href="ldindex:vufind/library.xsl"/>
  <xsl:import href="ldindex:bibframe/dialects.xsl"/>

  <xsl:variable name="LC" select="'http://id.loc.gov/vocabulary/'"/>
  <xsl:variable name="BF" select="'http://id.loc.gov/ontologies/bibframe/'"/>
  <xsl:variable name="VARIANTS"
      select="concat($BF, 'VariantTitle ', $BF, 'ParallelTitle ', $BF, 'KeyTitle ', $BF, 'AbbreviatedTitle')"/>
  <xsl:variable name="work" select="/*/*[1]/bf:instanceOf/* | /*/*[bf:hasInstance/@rdf:resource = $subject]"/>

  <!-- The same templates read the instance, its work, and the work that this one expresses (Sinopia). -->
  <xsl:template name="facts">
    <xsl:variable name="own"
        select="bf:title/*[not(rdf:type[contains($VARIANTS, concat(@rdf:resource, */@rdf:about))])]"/>
    <xsl:variable name="title" select="($own
        | $work[not($own)]/bf:title/*[not(rdf:type[contains($VARIANTS, concat(@rdf:resource, */@rdf:about))])])[1]"/>
    <xsl:value-of select="ld:fact('title', $title/bf:mainTitle | $title[not(bf:mainTitle)]/rdfs:label)"/>
    <xsl:if test="not($title)">
      <xsl:variable name="plain" select="bf:mainTitle | bf:titleStatement | bf:title[text()][not(@xml:lang = 'x-bf-sort')]"/>
      <xsl:value-of select="ld:fact('title', ($plain | $work[not($plain)]/bf:title[text()][not(@xml:lang)])[1])"/>
    </xsl:if>
    <xsl:value-of select="ld:fact('subtitle', $title/bf:subtitle | $own[not(bf:mainTitle)]/bf:subtitle)"/>
    <xsl:value-of select="ld:fact('title-part', $title/bf:partNumber)"/>
    <xsl:value-of select="ld:fact('title-part', $title/bf:partName)"/>
    <xsl:value-of select="ld:fact('non-filing', $title/bflc:nonSortNum)"/>
    <xsl:value-of select="ld:fact('work', bf:instanceOf | $work)"/>
    <xsl:apply-templates select="*"/>
    <xsl:apply-templates select="$work/*"/>
    <xsl:apply-templates select="$work/bf:expressionOf/*[not(rdf:type/@rdf:resource = concat($BF, 'Hub'))]/*"/>
    <xsl:value-of select="ld:fact('abstract', $work/bf:hasAnnotation/*[bf:summaryOf] | ../*[bf:summaryOf])"/>
    <xsl:apply-templates select="bf:hasItem/* | ../*[bf:itemOf]" mode="item"/>
  </xsl:template>

  <!-- Titles -->
  <xsl:template match="bf:title">
    <xsl:choose>
      <xsl:when test="*/rdf:type[contains(@rdf:resource, 'VariantTitle') or contains(@rdf:resource, 'ParallelTitle')]">
        <xsl:value-of select="ld:fact('variant-title', */bf:mainTitle | */rdfs:label)"/>
      </xsl:when>
      <xsl:otherwise>
        <xsl:value-of select="ld:fact('other-title', */bf:mainTitle | */rdfs:label)"/>
      </xsl:otherwise>
    </xsl:choose>
    <xsl:value-of select="ld:fact('text', */bf:subtitle | */bf:partName)"/>
  </xsl:template>
  <xsl:template match="bf:responsibilityStatement"><xsl:value-of select="ld:fact('responsibility', .)"/></xsl:template>
  <xsl:template match="bf:expressionOf">
    <xsl:value-of select="ld:fact('uniform-title', *)"/>
    <xsl:value-of select="ld:fact('work', .)"/>
    <xsl:value-of select="ld:fact('text', */bf:title/*/bf:mainTitle | */bf:contribution/*/bf:agent)"/>
  </xsl:template>

  <!-- Names. Each contribution says its own role. -->
  <xsl:template match="bf:contribution">
    <xsl:value-of select="ld:fact('contributor', .)"/>
    <xsl:if test="*/bf:agent/*/rdf:type/@rdf:resource = concat($BF, 'Meeting')">
      <xsl:value-of select="ld:fact('type', 'Proceedings')"/>
    </xsl:if>
  </xsl:template>

  <!-- Imprint. Of several dates, the one with the lowest rank counts. -->
  <xsl:template match="bf:provisionActivity">
    <xsl:variable name="class" select="*/rdf:type/@rdf:resource"/>
    <xsl:variable name="places" select="*/bflc:simplePlace | *[not(bflc:simplePlace)]/bf:place[text() or */rdfs:label]"/>
    <xsl:variable name="names" select="*/bflc:simpleAgent | *[not(bflc:simpleAgent)]/bf:agent"/>
    <xsl:choose>
      <xsl:when test="$class = concat($BF, 'Manufacture') or $class = concat($BF, 'Distribution')">
        <xsl:variable name="kind">
          <xsl:if test="$class = concat($BF, 'Manufacture')">manufacture</xsl:if>
          <xsl:if test="not($class = concat($BF, 'Manufacture'))">distribution</xsl:if>
        </xsl:variable>
        <xsl:value-of select="ld:fact('imprint-place', $places, string($kind))"/>
        <xsl:value-of select="ld:fact('imprint-name', $names, string($kind))"/>
        <xsl:value-of select="ld:fact('imprint-date', */bflc:simpleDate, string($kind))"/>
        <xsl:value-of select="ld:fact('date', */bf:date | */bflc:simpleDate, 4)"/>
      </xsl:when>
      <xsl:otherwise>
        <xsl:variable name="plain" select="*/bflc:simpleAgent[not(@xml:lang)]"/>
        <xsl:if test="$plain and not(*/bflc:simpleDate)">
          <xsl:value-of select="ld:fact('publisher', $plain, 'joint')"/>
        </xsl:if>
        <xsl:if test="*/bflc:simpleDate">
          <xsl:value-of select="ld:fact('publisher', $plain, 'together')"/>
          <xsl:value-of select="ld:fact('imprint-date', */bflc:simpleDate)"/>
          <xsl:value-of select="ld:fact('date', */bflc:simpleDate, 1)"/>
        </xsl:if>
        <xsl:if test="count($names) > count($plain)">
          <xsl:value-of select="ld:fact('publisher', $names[@xml:lang or self::bf:agent])"/>
        </xsl:if>
        <xsl:value-of select="ld:fact('imprint-place', $places[not(contains(*/@rdf:about, '/countries/'))])"/>
        <xsl:value-of select="ld:fact('date', */bf:date, 2)"/>
        <xsl:if test="*/bf:copyrightDate"><xsl:apply-templates select="*/bf:copyrightDate"/></xsl:if>
      </xsl:otherwise>
    </xsl:choose>
    <xsl:if test="*/bf:place/* or */bf:agent/*">
      <xsl:value-of select="ld:fact('text', */bf:place/* | */bf:agent/*)"/>
    </xsl:if>
  </xsl:template>
  <xsl:template match="bf:publicationStatement | bf:provisionActivityStatement">
    <xsl:value-of select="ld:fact('imprint-statement', .)"/>
  </xsl:template>
  <xsl:template match="bf:copyrightDate">
    <xsl:value-of select="ld:fact('date', ., 3)"/>
    <xsl:value-of select="ld:fact('imprint-date', ., 'copyright')"/>
  </xsl:template>
  <xsl:template match="bf:editionStatement"><xsl:value-of select="ld:fact('edition', .)"/></xsl:template>
  <xsl:template match="bf:firstIssue">
    <xsl:value-of select="ld:fact('date-span', concat(., '-', ../bf:lastIssue))"/>
  </xsl:template>
  <xsl:template match="bf:lastIssue[not(../bf:firstIssue)]">
    <xsl:value-of select="ld:fact('date-span', concat('-', .))"/>
  </xsl:template>

  <!-- Format and description -->
  <xsl:template match="bf:content | bf:media | bf:carrier | bf:issuance | bflc:serialPubType">
    <xsl:value-of select="ld:fact('type', @rdf:resource | */@rdf:about | *[not(@rdf:about)]/rdfs:label | text())"/>
  </xsl:template>
  <xsl:template match="bf:dissertation">
    <xsl:value-of select="ld:fact('type', 'Thesis')"/>
    <xsl:value-of select="ld:fact('text', */*[text()])"/>
    <xsl:value-of select="ld:fact('note', ., 'thesis')"/>
  </xsl:template>
  <xsl:template match="bf:language"><xsl:value-of select="ld:fact('language', .)"/></xsl:template>
  <xsl:template match="bf:accompaniedBy">
    <xsl:value-of select="ld:fact('language', *[rdf:type[contains(@rdf:resource, 'Components/stx')]]/bf:language)"/>
  </xsl:template>
  <xsl:template match="bf:extent">
    <xsl:variable name="physical">
      <xsl:value-of select="*/rdfs:label | text()"/>
      <xsl:for-each select="*/bf:note/*/rdfs:label"> : <xsl:value-of select="."/></xsl:for-each>
      <xsl:for-each select="../bf:dimensions[1]"> ; <xsl:value-of select="."/></xsl:for-each>
      <xsl:for-each select="../bf:note/*[rdf:type/@rdf:resource = concat($LC, 'mnotetype/accmat')]">
        <xsl:value-of select="concat(' + ', rdfs:label)"/>
      </xsl:for-each>
    </xsl:variable>
    <xsl:value-of select="ld:fact('extent', string($physical))"/>
  </xsl:template>
  <xsl:template match="bf:illustrativeContent"><xsl:value-of select="ld:fact('illustration', .)"/></xsl:template>
  <xsl:template match="bf:summary"><xsl:value-of select="ld:fact('abstract', .)"/></xsl:template>
  <xsl:template match="bf:tableOfContents"><xsl:value-of select="ld:fact('contents', .)"/></xsl:template>
  <xsl:template match="bf:note">
    <xsl:value-of select="ld:fact('note', .)"/>
    <xsl:if test="*/bf:language"><xsl:value-of select="ld:fact('language', */bf:language)"/></xsl:if>
  </xsl:template>
  <xsl:template match="bf:capture | bf:scale | bf:systemRequirement | bf:intendedAudience[not(*/@rdf:about)]">
    <xsl:value-of select="ld:fact('note', .)"/>
  </xsl:template>
  <xsl:template match="bf:frequency[not(*/bf:status[contains(@rdf:resource, 'former')])]">
    <xsl:value-of select="ld:fact('note', ., 'frequency')"/>
  </xsl:template>
  <xsl:template match="bf:credits">
    <xsl:value-of select="ld:fact('note', ., 'credits')"/>
  </xsl:template>
  <xsl:template match="bf:awards">
    <xsl:value-of select="ld:fact('note', ., 'awards')"/>
  </xsl:template>
  <xsl:template match="bf:note[*/rdf:type/@rdf:resource = 'http://id.loc.gov/vocabulary/mnotetype/number']">
    <xsl:value-of select="ld:fact('date-span', .)"/>
  </xsl:template>
  <xsl:template match="bf:usageAndAccessPolicy"><xsl:value-of select="ld:fact('rights', .)"/></xsl:template>

  <!-- Subjects and classes -->
  <xsl:template match="bf:subject"><xsl:value-of select="ld:fact('subject', .)"/></xsl:template>
  <!-- A genre with nothing but an IRI and a label was made from a code, which MARC records have in no facet. -->
  <xsl:template match="bf:genreForm[*/@rdf:about and not(*/mads:authoritativeLabel or */bflc:marcKey or */bf:source)]">
    <xsl:value-of select="ld:fact('text', .)"/>
  </xsl:template>
  <xsl:template match="bf:genreForm"><xsl:value-of select="ld:fact('genre', .)"/></xsl:template>
  <xsl:template match="bf:classification">
    <xsl:variable name="class" select="*/rdf:type/@rdf:resource"/>
    <xsl:choose>
      <xsl:when test="$class = concat($BF, 'ClassificationLcc')">
        <xsl:value-of select="ld:fact('lcc', concat(*/bf:classificationPortion, ' ', */bf:itemPortion))"/>
      </xsl:when>
      <xsl:when test="$class = concat($BF, 'ClassificationDdc')">
        <xsl:value-of select="ld:fact('dewey', */bf:classificationPortion)"/>
      </xsl:when>
      <xsl:otherwise>
        <xsl:value-of select="ld:fact('text', */bf:classificationPortion | */rdfs:label)"/>
        <xsl:if test="*/bf:source[contains(@rdf:resource | */@rdf:about, 'sudocs')]">
          <xsl:value-of select="ld:fact('type', 'Government Document')"/>
        </xsl:if>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>
  <xsl:template match="*" mode="item">
    <xsl:value-of select="ld:fact('call-number', bf:shelfMark)"/>
    <xsl:apply-templates select="bf:electronicLocator | bf:classification"/>
    <xsl:value-of select="ld:fact('url', @rdf:about[contains(., '//hdl.handle.net/') or contains(., 'doi.org/10.')])"/>
  </xsl:template>

  <!-- Identifiers and links -->
  <xsl:template match="bf:identifiedBy"><xsl:value-of select="ld:fact('identifier', .)"/></xsl:template>
  <xsl:template match="bf:electronicLocator">
    <xsl:value-of select="ld:fact('url', . | */rdf:value | */bflc:locator)"/>
    <xsl:value-of select="ld:fact('link-label', */bf:note | ../bf:note[not(../bf:provisionActivity)])"/>
  </xsl:template>
  <xsl:template match="bf:supplementaryContent[*/bf:electronicLocator]">
    <xsl:value-of select="ld:fact('url', */bf:electronicLocator, 'related')"/>
    <xsl:value-of select="ld:fact('link-label', . | */bf:note)"/>
  </xsl:template>
  <xsl:template match="bf:hasInstance"><xsl:apply-templates select="*/bf:electronicLocator"/></xsl:template>
  <xsl:template match="bf:coverArt"><xsl:value-of select="ld:fact('thumbnail', .)"/></xsl:template>

  <!-- Series and related titles -->
  <xsl:template match="bf:seriesStatement">
    <xsl:value-of select="ld:fact('series-statement', .)"/>
    <xsl:value-of select="ld:fact('series-number', ../bf:seriesEnumeration[not(../bf:seriesStatement[2])])"/>
  </xsl:template>
  <xsl:template match="bf:hasSeries">
    <xsl:value-of select="ld:fact('series', .)"/>
    <xsl:value-of select="ld:fact('series-number', */bf:seriesEnumeration)"/>
  </xsl:template>
  <xsl:template match="bf:translationOf">
    <xsl:value-of select="ld:fact('work', .)"/>
  </xsl:template>
  <xsl:template match="bf:partOf"><xsl:value-of select="ld:fact('container', .)"/></xsl:template>
  <xsl:template match="bf:precededBy | bf:continues"><xsl:value-of select="ld:fact('earlier-title', .)"/></xsl:template>
  <xsl:template match="bf:succeededBy | bf:continuedBy">
    <xsl:value-of select="ld:fact('later-title', .)"/>
  </xsl:template>
  <xsl:template match="bf:relation">
    <xsl:variable name="relationship"
        select="(*/bf:relationship/@rdf:resource | */bf:relationship/*/@rdf:about)[contains(., $LC) or contains(., $BF)]"/>
    <xsl:variable name="term"
        select="concat(substring-after($relationship, 'relationship/'), substring-after($relationship, $BF))"/>
    <xsl:variable name="is" select="concat(' ', translate(substring($term, 1 + 3 * starts-with($term, 'has')), 'BOPS', 'bops'), ' ')"/>
    <xsl:variable name="other" select="*/bf:associatedResource/*"/>
    <xsl:variable name="issn" select="$other/bf:identifiedBy[*/rdf:type/@rdf:resource = concat($BF, 'Issn')]"/>
    <xsl:choose>
      <!-- A traced statement (490) has the series' authorized title (8XX) beside it. -->
      <xsl:when test="$is = ' series ' and $other/bf:status//@* = concat($LC, 'mstatus/tr')">
        <xsl:value-of select="ld:fact('series-statement', $other)"/>
        <xsl:value-of select="ld:fact('series-number', */bf:seriesEnumeration)"/>
      </xsl:when>
      <xsl:when test="$is = ' series '">
        <xsl:value-of select="ld:fact('series', $other[not(bf:status)])"/>
        <xsl:value-of select="ld:fact('series-number', */bf:seriesEnumeration)"/>
        <xsl:value-of select="ld:fact('series', $other[bf:status], 'transcribed')"/>
        <xsl:value-of select="ld:fact('series-number', */bf:seriesEnumeration)"/>
      </xsl:when>
      <xsl:when test="contains(' continuationof continuedinpart precededby mergerof absorptionof separatedfrom ', $is)">
        <xsl:value-of select="ld:fact('earlier-title', $other)"/>
        <xsl:value-of select="ld:fact('identifier', $issn)"/>
      </xsl:when>
      <xsl:when test="contains(' continuedby continuedinpartby succeededby splitinto mergedtoform absorbedby ', $is)">
        <xsl:value-of select="ld:fact('later-title', $other | */bf:mergedWith)"/>
        <xsl:value-of select="ld:fact('identifier', $issn)"/>
      </xsl:when>
      <xsl:when test="$is = ' partof '">
        <xsl:value-of select="ld:fact('container', $other)"/>
      </xsl:when>
      <xsl:when test="$other/bflc:marcKey[starts-with(., '730')]">
        <xsl:value-of select="ld:fact('uniform-title', $other)"/>
      </xsl:when>
      <xsl:when test="$other/bflc:marcKey or $is = ' part ' or ($is = ' relatedwork ' and not($other/bf:hasInstance))">
        <xsl:value-of select="ld:fact('other-title', $other)"/>
        <xsl:value-of select="ld:fact('contributor', $other/bf:contribution/*/bf:agent)"/>
      </xsl:when>
      <xsl:otherwise>
        <xsl:value-of select="ld:fact('related-title', $other)"/>
        <xsl:value-of select="ld:fact('work', */bf:associatedResource[$is = ' translationof '])"/>
        <xsl:value-of select="ld:fact('identifier', $issn[$is = ' otherphysicalformat '])"/>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <!-- Not worth searching -->
  <xsl:template match="bf:adminMetadata | bf:instanceOf | bf:dimensions | bflc:*"/>

</xsl:stylesheet>
