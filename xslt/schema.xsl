<?xml version="1.0" encoding="UTF-8"?>
<!-- schema.org, as WorldCat and web sites use it. schema is its http namespace and sdo its https one. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:ld="urn:ldindex:xslt"
    xmlns:bgn="http://bibliograph.net/"
    xmlns:library="http://purl.org/library/"
    xmlns:owl="http://www.w3.org/2002/07/owl#"
    xmlns:rdfs="http://www.w3.org/2000/01/rdf-schema#"
    xmlns:schema="http://schema.org/"
    xmlns:sdo="https://schema.org/">

  <xsl:import href="ldindex:vufind/library.xsl"/>

  <!-- Titles -->
  <xsl:template match="schema:name | sdo:name"><xsl:value-of select="ld:fact('title', .)"/></xsl:template>
  <xsl:template match="schema:headline | sdo:headline">
    <xsl:value-of select="ld:fact('title', self::*[not(../schema:name or ../sdo:name)])"/>
    <xsl:value-of select="ld:fact('other-title', .)"/>
  </xsl:template>
  <xsl:template match="schema:alternativeHeadline | sdo:alternativeHeadline">
    <xsl:value-of select="ld:fact('subtitle', .)"/>
  </xsl:template>
  <xsl:template match="schema:alternateName | sdo:alternateName">
    <xsl:value-of select="ld:fact('variant-title', .)"/>
  </xsl:template>
  <xsl:template match="schema:exampleOfWork | sdo:exampleOfWork | schema:translationOfWork | sdo:translationOfWork
      | bgn:translationOfWork">
    <xsl:value-of select="ld:fact('uniform-title', *)"/>
    <xsl:value-of select="ld:fact('work', .)"/>
  </xsl:template>

  <!-- Names. The third argument is the role. -->
  <xsl:template match="schema:author | sdo:author"><xsl:value-of select="ld:fact('creator', ., 'aut')"/></xsl:template>
  <xsl:template match="schema:creator | sdo:creator"><xsl:value-of select="ld:fact('creator', .)"/></xsl:template>
  <xsl:template match="schema:byArtist | sdo:byArtist">
    <xsl:value-of select="ld:fact('creator', ., 'prf')"/>
  </xsl:template>
  <xsl:template match="schema:artist | sdo:artist"><xsl:value-of select="ld:fact('creator', ., 'art')"/></xsl:template>
  <xsl:template match="schema:contributor | sdo:contributor">
    <xsl:value-of select="ld:fact('contributor', .)"/>
  </xsl:template>
  <xsl:template match="schema:editor | sdo:editor | schema:translator | sdo:translator | schema:illustrator
      | sdo:illustrator | schema:director | sdo:director | schema:actor | sdo:actor | schema:producer | sdo:producer
      | schema:composer | sdo:composer">
    <xsl:value-of select="ld:fact('contributor', ., local-name())"/>
  </xsl:template>
  <xsl:template match="schema:musicBy | sdo:musicBy">
    <xsl:value-of select="ld:fact('contributor', ., 'cmp')"/>
  </xsl:template>
  <xsl:template match="schema:readBy | sdo:readBy">
    <xsl:value-of select="ld:fact('contributor', ., 'nrt')"/>
  </xsl:template>

  <!-- Imprint. Of several dates, the one with the lowest rank counts. -->
  <xsl:template match="schema:publisher | sdo:publisher"><xsl:value-of select="ld:fact('publisher', .)"/></xsl:template>
  <xsl:template match="schema:datePublished | sdo:datePublished">
    <xsl:value-of select="ld:fact('date', ., 1)"/>
  </xsl:template>
  <xsl:template match="schema:publication | sdo:publication">
    <xsl:value-of select="ld:fact('date', */schema:startDate | */sdo:startDate, 2)"/>
    <xsl:value-of select="ld:fact('imprint-place', */schema:location | */sdo:location)"/>
  </xsl:template>
  <xsl:template match="schema:copyrightYear | sdo:copyrightYear">
    <xsl:value-of select="ld:fact('date', ., 3)"/>
  </xsl:template>
  <xsl:template match="schema:dateCreated | sdo:dateCreated">
    <xsl:value-of select="ld:fact('date', ., 4)"/>
  </xsl:template>
  <xsl:template match="schema:bookEdition | sdo:bookEdition">
    <xsl:value-of select="ld:fact('edition', .)"/>
  </xsl:template>
  <xsl:template match="library:placeOfPublication">
    <xsl:value-of select="ld:fact('imprint-place', .)"/>
  </xsl:template>
  <xsl:template match="schema:locationCreated | sdo:locationCreated">
    <xsl:value-of select="ld:fact('text', .)"/>
  </xsl:template>

  <!-- Format and description -->
  <xsl:template match="schema:bookFormat | sdo:bookFormat | schema:additionalType | sdo:additionalType
      | schema:encodingFormat | sdo:encodingFormat">
    <xsl:value-of select="ld:fact('type', .)"/>
  </xsl:template>
  <xsl:template match="schema:inSupportOf | sdo:inSupportOf">
    <xsl:value-of select="ld:fact('type', 'Thesis')"/>
    <xsl:value-of select="ld:fact('note', ., 'thesis')"/>
  </xsl:template>
  <xsl:template match="schema:inLanguage | sdo:inLanguage">
    <xsl:value-of select="ld:fact('language', . | */schema:alternateName | */sdo:alternateName)"/>
  </xsl:template>
  <xsl:template match="schema:numberOfPages | sdo:numberOfPages">
    <xsl:value-of select="ld:fact('extent', concat(., ' pages'))"/>
  </xsl:template>
  <xsl:template match="schema:materialExtent | sdo:materialExtent">
    <xsl:value-of select="ld:fact('extent', .)"/>
  </xsl:template>
  <xsl:template match="schema:hasPart | sdo:hasPart"><xsl:value-of select="ld:fact('contents', .)"/></xsl:template>
  <xsl:template match="schema:abstract | sdo:abstract"><xsl:value-of select="ld:fact('abstract', .)"/></xsl:template>
  <xsl:template match="schema:description | sdo:description">
    <xsl:value-of select="ld:fact('description', .)"/>
  </xsl:template>
  <xsl:template match="schema:license | sdo:license | schema:copyrightNotice | sdo:copyrightNotice">
    <xsl:value-of select="ld:fact('rights', .)"/>
  </xsl:template>
  <xsl:template match="schema:conditionsOfAccess | sdo:conditionsOfAccess">
    <xsl:value-of select="ld:fact('rights', ., 'access')"/>
  </xsl:template>
  <xsl:template match="schema:isAccessibleForFree[. = 'true' or . = 'True'] | sdo:isAccessibleForFree[. = 'true'
      or . = 'True']">
    <xsl:value-of select="ld:fact('rights', 'info:eu-repo/semantics/openAccess', 'access')"/>
  </xsl:template>
  <xsl:template match="schema:isAccessibleForFree[. = 'false' or . = 'False'] | sdo:isAccessibleForFree[. = 'false'
      or . = 'False']">
    <xsl:value-of select="ld:fact('rights', 'info:eu-repo/semantics/restrictedAccess', 'access')"/>
  </xsl:template>
  <xsl:template match="schema:sdDatePublished | sdo:sdDatePublished">
    <xsl:value-of select="ld:fact('deposited', ., 'datestamp')"/>
  </xsl:template>
  <xsl:template match="schema:award | sdo:award">
    <xsl:value-of select="ld:fact('note', ., 'awards')"/>
  </xsl:template>

  <!-- Subjects -->
  <xsl:template match="schema:about | sdo:about"><xsl:value-of select="ld:fact('subject', .)"/></xsl:template>
  <xsl:template match="schema:keywords | sdo:keywords">
    <xsl:value-of select="ld:fact('subject', ., ',')"/>
  </xsl:template>
  <xsl:template match="schema:genre | sdo:genre"><xsl:value-of select="ld:fact('genre', .)"/></xsl:template>
  <xsl:template match="schema:spatialCoverage | sdo:spatialCoverage | schema:contentLocation | sdo:contentLocation">
    <xsl:value-of select="ld:fact('place', .)"/>
  </xsl:template>
  <xsl:template match="schema:temporalCoverage | sdo:temporalCoverage">
    <xsl:value-of select="ld:fact('period', .)"/>
  </xsl:template>

  <!-- Identifiers and links -->
  <xsl:template match="schema:identifier | sdo:identifier | schema:sameAs | sdo:sameAs | owl:sameAs">
    <xsl:value-of select="ld:fact('identifier', .)"/>
  </xsl:template>
  <xsl:template match="schema:isbn | sdo:isbn | schema:issn | sdo:issn | library:oclcnum | library:lccn">
    <xsl:value-of select="ld:fact('identifier', ., local-name())"/>
  </xsl:template>
  <xsl:template match="schema:workExample | sdo:workExample">
    <xsl:value-of select="ld:fact('identifier', */schema:isbn | */sdo:isbn, 'isbn')"/>
  </xsl:template>
  <xsl:template match="schema:url | sdo:url | schema:codeRepository | sdo:codeRepository">
    <xsl:value-of select="ld:fact('url', .)"/>
  </xsl:template>
  <xsl:template match="schema:mainEntityOfPage | sdo:mainEntityOfPage">
    <xsl:value-of select="ld:fact('url', self::*[not(../schema:url | ../sdo:url)])"/>
  </xsl:template>
  <xsl:template match="schema:contentUrl | sdo:contentUrl | schema:downloadUrl | sdo:downloadUrl">
    <xsl:value-of select="ld:fact('url', ., 'file')"/>
  </xsl:template>
  <xsl:template match="schema:encoding | sdo:encoding | schema:associatedMedia | sdo:associatedMedia
      | schema:distribution | sdo:distribution">
    <xsl:value-of select="ld:fact('url', */schema:contentUrl | */sdo:contentUrl, 'file')"/>
    <xsl:value-of select="ld:fact('link-label', */schema:name | */sdo:name)"/>
    <xsl:value-of select="ld:fact('media-type', */schema:encodingFormat | */sdo:encodingFormat
        | */schema:fileFormat | */sdo:fileFormat)"/>
  </xsl:template>
  <xsl:template match="schema:thumbnailUrl | sdo:thumbnailUrl | schema:thumbnail | sdo:thumbnail | schema:image
      | sdo:image">
    <xsl:value-of select="ld:fact('thumbnail', */schema:contentUrl | */sdo:contentUrl | */schema:url | */sdo:url)"/>
    <xsl:value-of select="ld:fact('thumbnail', .)"/>
  </xsl:template>

  <!-- What the record is part of -->
  <xsl:template match="schema:isPartOf | sdo:isPartOf">
    <xsl:value-of select="ld:fact('container', .)"/>
    <xsl:value-of select="ld:fact('date', */schema:datePublished | */sdo:datePublished, 5)"/>
  </xsl:template>
  <xsl:template match="schema:volumeNumber | sdo:volumeNumber">
    <xsl:value-of select="ld:fact('volume', .)"/>
  </xsl:template>
  <xsl:template match="schema:issueNumber | sdo:issueNumber"><xsl:value-of select="ld:fact('issue', .)"/></xsl:template>
  <xsl:template match="schema:pageStart | sdo:pageStart">
    <xsl:value-of select="ld:fact('start-page', .)"/>
  </xsl:template>
  <xsl:template match="schema:pageEnd | sdo:pageEnd"><xsl:value-of select="ld:fact('end-page', .)"/></xsl:template>
  <xsl:template match="schema:pagination | sdo:pagination"><xsl:value-of select="ld:fact('pages', .)"/></xsl:template>
  <xsl:template match="schema:position | sdo:position"><xsl:value-of select="ld:fact('sequence', .)"/></xsl:template>

  <!-- Not worth searching -->
  <xsl:template match="schema:dateModified | sdo:dateModified | rdfs:comment"/>

</xsl:stylesheet>
