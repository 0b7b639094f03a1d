<?xml version="1.0" encoding="UTF-8"?>
<!-- Dublin Core in both namespaces, BIBO, FaBiO and the British Library's model. Each template says where one kind of
     fact is found; docs/profiles.md lists the kinds. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:ld="urn:ldindex:xslt"
    xmlns:bibo="http://purl.org/ontology/bibo/"
    xmlns:blt="http://www.bl.uk/schemas/bibliographic/blterms#"
    xmlns:co="http://purl.org/co/"
    xmlns:datacite="http://purl.org/spar/datacite/"
    xmlns:dc="http://purl.org/dc/elements/1.1/"
    xmlns:dcterms="http://purl.org/dc/terms/"
    xmlns:eprints="http://eprints.org/ontology/"
    xmlns:event="http://purl.org/NET/c4dm/event.owl#"
    xmlns:fabio="http://purl.org/spar/fabio/"
    xmlns:fedora="http://fedora.info/definitions/v4/repository#"
    xmlns:foaf="http://xmlns.com/foaf/0.1/"
    xmlns:frbr="http://purl.org/vocab/frbr/core#"
    xmlns:isbd="http://iflastandards.info/ns/isbd/elements/"
    xmlns:ldf="urn:ldindex:lift:fact:"
    xmlns:lift="urn:ldindex:lift:field:"
    xmlns:marc="urn:ldindex:lift:marc:"
    xmlns:marcrel="http://www.loc.gov/loc.terms/relators/"
    xmlns:owl="http://www.w3.org/2002/07/owl#"
    xmlns:pcdm="http://pcdm.org/models#"
    xmlns:prism="http://prismstandard.org/namespaces/basic/2.0/"
    xmlns:pro="http://purl.org/spar/pro/"
    xmlns:rdau="http://rdaregistry.info/Elements/u/"
    xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
    xmlns:rdfs="http://www.w3.org/2000/01/rdf-schema#"
    xmlns:relators="http://id.loc.gov/vocabulary/relators/"
    xmlns:skos="http://www.w3.org/2004/02/skos/core#"
    xmlns:zotero="http://www.zotero.org/namespaces/export#">

  <xsl:import href="ldindex:vufind/library.xsl"/>
  <xsl:import href="ldindex:dcterms/dialects.xsl"/>

  <xsl:variable name="PROGRAM_FIELDS" select="' _id action collection crossref day file file_attachments groups id
    month owner ris_l1 ris_y2 rounded_isbn set sort_key timestamp type urldate year '"/>

  <!-- Titles -->
  <xsl:template match="dcterms:title | dc:title"><xsl:value-of select="ld:fact('title', .)"/></xsl:template>
  <xsl:template match="dcterms:alternative | dc:alternative | bibo:shortTitle | fabio:hasTranslatedTitle">
    <xsl:value-of select="ld:fact('other-title', .)"/>
  </xsl:template>
  <xsl:template match="fabio:hasSubtitle | bibo:subtitle | rdau:P60493 | isbd:P1006">
    <xsl:value-of select="ld:fact('subtitle', .)"/>
  </xsl:template>

  <!-- Names. The third argument is the role. -->
  <xsl:template match="dcterms:creator | dc:creator | foaf:maker">
    <xsl:value-of select="ld:fact('creator', .)"/>
  </xsl:template>
  <xsl:template match="bibo:authorList"><xsl:value-of select="ld:fact('creator', ., 'aut')"/></xsl:template>
  <xsl:template match="dcterms:contributor | dc:contributor | bibo:contributorList">
    <xsl:value-of select="ld:fact('contributor', .)"/>
  </xsl:template>
  <xsl:template match="bibo:editor | bibo:editorList">
    <xsl:value-of select="ld:fact('contributor', ., 'edt')"/>
  </xsl:template>
  <xsl:template match="bibo:translator | bibo:director | bibo:performer | bibo:producer | bibo:interviewer
      | bibo:interviewee | relators:* | marcrel:*">
    <xsl:value-of select="ld:fact('contributor', ., local-name())"/>
  </xsl:template>
  <xsl:template match="pro:isDocumentContextFor"><xsl:value-of select="ld:fact('contributor', .)"/></xsl:template>

  <!-- Imprint. Of several dates, the one with the lowest rank counts. -->
  <xsl:template match="dcterms:publisher | dc:publisher | relators:pbl | bibo:issuer | dcterms:issuer">
    <xsl:value-of select="ld:fact('publisher', .)"/>
  </xsl:template>
  <xsl:template match="relators:pup | isbd:P1016 | rdau:P60163 | lift:address">
    <xsl:value-of select="ld:fact('imprint-place', .)"/>
  </xsl:template>
  <xsl:template match="dcterms:issued | dc:issued | prism:publicationDate | fabio:hasPublicationYear">
    <xsl:value-of select="ld:fact('date', ., 1)"/>
  </xsl:template>
  <xsl:template match="dcterms:created | dc:created"><xsl:value-of select="ld:fact('date', ., 2)"/></xsl:template>
  <xsl:template match="dcterms:date | dc:date"><xsl:value-of select="ld:fact('date', ., 3)"/></xsl:template>
  <xsl:template match="dcterms:dateCopyrighted"><xsl:value-of select="ld:fact('date', ., 4)"/></xsl:template>
  <xsl:template match="dcterms:dateAccepted | dcterms:dateSubmitted | dcterms:available">
    <xsl:value-of select="ld:fact('date', ., 5)"/>
    <xsl:value-of select="ld:fact('embargo', self::dcterms:available, 'available')"/>
    <xsl:value-of select="ld:fact('deposited', self::*[contains(., 'T') or self::dcterms:dateSubmitted])"/>
  </xsl:template>
  <xsl:template match="dcterms:dateSubmitted[../zotero:itemType]"/>
  <xsl:template match="ldf:embargo-end | fabio:hasEmbargoDate">
    <xsl:value-of select="ld:fact('embargo', .)"/>
  </xsl:template>
  <xsl:template priority="2" match="*[self::dcterms:date or self::dc:date or self::dcterms:available or self::dcterms:rights
      or self::dc:rights][starts-with(., 'info:eu-repo/date/embargoEnd/')
      or starts-with(@rdf:resource | */@rdf:about, 'info:eu-repo/date/embargoEnd/')]">
    <xsl:value-of select="ld:fact('embargo', substring-after(concat(., @rdf:resource, */@rdf:about), 'embargoEnd/'))"/>
  </xsl:template>
  <xsl:template match="ldf:deposited | fabio:hasDepositDate | fedora:created">
    <xsl:value-of select="ld:fact('deposited', .)"/>
  </xsl:template>
  <xsl:template match="ldf:datestamp"><xsl:value-of select="ld:fact('deposited', ., 'datestamp')"/></xsl:template>
  <xsl:template match="ldf:set-name"><xsl:value-of select="ld:fact('set', .)"/></xsl:template>
  <xsl:template match="blt:publication">
    <xsl:value-of select="ld:fact('publisher', */event:agent)"/>
    <xsl:value-of select="ld:fact('date', */event:time, 1)"/>
    <xsl:value-of select="ld:fact('imprint-place', */event:place[not(contains(*/@rdf:about, '/countries/'))])"/>
    <xsl:value-of select="ld:fact('text', . | */event:place)"/>
  </xsl:template>
  <xsl:template match="bibo:edition | prism:edition | isbd:P1008 | rdau:P60329">
    <xsl:value-of select="ld:fact('edition', .)"/>
  </xsl:template>

  <!-- Description -->
  <xsl:template match="dcterms:type | dc:type"><xsl:value-of select="ld:fact('type', ., 'genre')"/></xsl:template>
  <xsl:template match="dcterms:format | dc:format | dcterms:medium">
    <xsl:value-of select="ld:fact('type', .)"/>
    <xsl:value-of select="ld:fact('text', self::dcterms:medium)"/>
  </xsl:template>
  <xsl:template match="dcterms:language | dc:language"><xsl:value-of select="ld:fact('language', .)"/></xsl:template>
  <xsl:template match="dcterms:extent | dc:extent | isbd:P1053">
    <xsl:value-of select="ld:fact('extent', .)"/>
  </xsl:template>
  <xsl:template match="bibo:numPages"><xsl:value-of select="ld:fact('extent', concat(., ' pages'))"/></xsl:template>
  <xsl:template match="dcterms:abstract | dc:abstract | bibo:abstract">
    <xsl:value-of select="ld:fact('abstract', .)"/>
  </xsl:template>
  <xsl:template match="dcterms:description | dc:description">
    <xsl:value-of select="ld:fact('description', .)"/>
  </xsl:template>
  <xsl:template match="dcterms:tableOfContents | dc:tableOfContents">
    <xsl:value-of select="ld:fact('contents', .)"/>
    <xsl:value-of select="ld:fact('url', ., 'related')"/>
    <xsl:value-of select="ld:fact('link-label', 'Table of contents')"/>
  </xsl:template>
  <xsl:template match="dcterms:rights | dc:rights | dcterms:license">
    <xsl:value-of select="ld:fact('rights', .)"/>
  </xsl:template>
  <xsl:template match="dcterms:accessRights">
    <xsl:value-of select="ld:fact('rights', ., 'access')"/>
  </xsl:template>
  <xsl:template match="bibo:note | isbd:P1042 | isbd:P1073 | lift:note | rdau:P60470 | skos:note">
    <xsl:value-of select="ld:fact('note', .)"/>
  </xsl:template>
  <xsl:template match="ldf:typed-note">
    <xsl:value-of select="ld:fact('note', */rdf:value, string(*/ldf:kind))"/>
  </xsl:template>
  <xsl:template match="ldf:institution">
    <xsl:value-of select="ld:fact('institution', .)"/>
    <xsl:value-of select="ld:fact('text', .)"/>
  </xsl:template>
  <xsl:template match="ldf:format"><xsl:value-of select="ld:fact('type', .)"/></xsl:template>
  <xsl:template match="dcterms:audience">
    <xsl:value-of select="ld:fact('note', ., 'audience')"/>
  </xsl:template>
  <xsl:template match="dcterms:accrualPeriodicity">
    <xsl:value-of select="ld:fact('note', ., 'frequency')"/>
  </xsl:template>
  <xsl:template match="dcterms:rightsHolder | bibo:presentedAt">
    <xsl:value-of select="ld:fact('text', .)"/>
  </xsl:template>

  <!-- Subjects -->
  <xsl:template match="dcterms:subject | dc:subject | foaf:topic | fabio:hasSubjectTerm | prism:keyword">
    <xsl:value-of select="ld:fact('subject', .)"/>
  </xsl:template>
  <xsl:template match="dcterms:spatial | dc:spatial | dcterms:coverage | dc:coverage">
    <xsl:value-of select="ld:fact('place', .)"/>
  </xsl:template>
  <xsl:template match="dcterms:temporal | dc:temporal"><xsl:value-of select="ld:fact('period', .)"/></xsl:template>
  <xsl:template match="dcterms:subject[@rdf:datatype = 'http://purl.org/dc/terms/DDC']">
    <xsl:value-of select="ld:fact('dewey', .)"/>
  </xsl:template>
  <xsl:template match="dcterms:subject[@rdf:datatype = 'http://purl.org/dc/terms/LCC']">
    <xsl:value-of select="ld:fact('lcc', .)"/>
  </xsl:template>
  <xsl:template match="lift:callnumber"><xsl:value-of select="ld:fact('call-number', .)"/></xsl:template>

  <!-- Identifiers and links. The third argument is the scheme; without one, the value's form tells it. -->
  <xsl:template match="dcterms:identifier | dc:identifier | datacite:hasIdentifier | blt:bnb | bibo:pmid | owl:sameAs">
    <xsl:value-of select="ld:fact('identifier', .)"/>
  </xsl:template>
  <xsl:template match="bibo:isbn | bibo:isbn10 | bibo:isbn13 | bibo:issn | bibo:eissn | bibo:doi | bibo:lccn
      | bibo:oclcnum | prism:isbn | prism:issn | prism:doi">
    <xsl:value-of select="ld:fact('identifier', ., local-name())"/>
  </xsl:template>
  <xsl:template match="bibo:uri | bibo:handle | prism:url | fabio:hasURL | foaf:page
      | rdfs:seeAlso[../rdf:type/@rdf:resource = 'http://eprints.org/ontology/EPrint']">
    <xsl:value-of select="ld:fact('url', .)"/>
  </xsl:template>
  <xsl:template match="dcterms:identifier[@rdf:resource] | dc:identifier[@rdf:resource]">
    <xsl:value-of select="ld:fact('identifier', @rdf:resource)"/>
  </xsl:template>
  <!-- Another format is a file, or else the record of another edition. -->
  <xsl:template match="dcterms:hasFormat">
    <xsl:value-of select="ld:fact('url', *[dcterms:format or dc:format
        or rdf:type[contains(@rdf:resource, 'File')]], 'file')"/>
    <xsl:value-of select="ld:fact('url', ., 'relation')"/>
    <xsl:value-of select="ld:fact('text', text())"/>
    <xsl:if test="not(../dcterms:accessRights)">
      <xsl:value-of select="ld:fact('rights', */dcterms:accessRights, 'access')"/>
    </xsl:if>
  </xsl:template>
  <xsl:template match="dcterms:relation | dc:relation">
    <xsl:value-of select="ld:fact('url', ., 'relation')"/>
    <xsl:value-of select="ld:fact('text', text())"/>
  </xsl:template>
  <xsl:template match="foaf:thumbnail | foaf:depiction"><xsl:value-of select="ld:fact('thumbnail', .)"/></xsl:template>

  <!-- What the record is part of -->
  <xsl:template match="dcterms:isPartOf | dc:isPartOf | frbr:partOf | pcdm:memberOf">
    <xsl:value-of select="ld:fact('container', .)"/>
  </xsl:template>
  <xsl:template match="prism:publicationName">
    <xsl:value-of select="ld:fact('container', self::*[not(. = ../dc:title)])"/>
  </xsl:template>
  <xsl:template match="bibo:volume | prism:volume"><xsl:value-of select="ld:fact('volume', .)"/></xsl:template>
  <xsl:template match="bibo:issue | prism:issueIdentifier | prism:number">
    <xsl:value-of select="ld:fact('issue', .)"/>
  </xsl:template>
  <xsl:template match="bibo:pageStart | prism:startingPage">
    <xsl:value-of select="ld:fact('start-page', .)"/>
  </xsl:template>
  <xsl:template match="bibo:pageEnd | prism:endingPage"><xsl:value-of select="ld:fact('end-page', .)"/></xsl:template>
  <xsl:template match="bibo:pages | prism:pageRange"><xsl:value-of select="ld:fact('pages', .)"/></xsl:template>
  <xsl:template match="frbr:embodiment"><xsl:apply-templates select="*/prism:* | */fabio:hasURL"/></xsl:template>
  <xsl:template match="dcterms:bibliographicCitation"><xsl:value-of select="ld:fact('citation', .)"/></xsl:template>
  <xsl:template match="bibo:chapter | fabio:hasSequenceIdentifier | co:index">
    <xsl:value-of select="ld:fact('sequence', .)"/>
  </xsl:template>

  <!-- Records that name the same work are versions of each other. -->
  <xsl:template match="dcterms:isVersionOf | dc:isVersionOf | frbr:realizationOf | bibo:translationOf">
    <xsl:value-of select="ld:fact('work', .)"/>
    <xsl:value-of select="ld:fact('text', text())"/>
  </xsl:template>
  <xsl:template match="frbr:embodimentOf">
    <xsl:value-of select="ld:fact('work', . | */frbr:realizationOf)"/>
  </xsl:template>

  <!-- A lifted MARC record says more than Dublin Core can. Most of its own terms are named after a kind of fact. -->
  <xsl:template match="marc:variant-title | marc:other-title | marc:uniform-title | marc:work-title | marc:earlier-title
      | marc:work | marc:later-title
      | marc:date-span | marc:illustration | marc:note | marc:lcc | marc:call-number | marc:text">
    <xsl:value-of select="ld:fact(local-name(), .)"/>
  </xsl:template>
  <xsl:template match="dcterms:title[../marc:title]">
    <xsl:value-of select="ld:fact('title', ../marc:title)"/>
    <xsl:value-of select="ld:fact('subtitle', ../marc:subtitle, ../marc:subtitle-form)"/>
    <xsl:value-of select="ld:fact('title-part', ../marc:title-part)"/>
    <xsl:value-of select="ld:fact('non-filing', ../marc:non-filing)"/>
    <xsl:value-of select="ld:fact('responsibility', ../lift:responsibility)"/>
  </xsl:template>
  <xsl:template match="marc:contributions"><xsl:value-of select="ld:fact('contributor', .)"/></xsl:template>
  <xsl:template match="bibo:authorList[../marc:record] | bibo:editorList[../marc:record] | rdf:type[../marc:format]"/>
  <xsl:template match="dcterms:creator[../marc:record]">
    <xsl:value-of select="ld:fact('contributor', .)"/>
  </xsl:template>
  <xsl:template match="bibo:uri[. = ../marc:link/*/rdf:value]">
    <xsl:for-each select="../marc:link/*[rdf:value = current()][1]">
      <xsl:value-of select="ld:fact('url', rdf:value, string(marc:use))"/>
      <xsl:value-of select="ld:fact('link-label', rdfs:label)"/>
      <xsl:value-of select="ld:fact('media-type', dcterms:format)"/>
    </xsl:for-each>
  </xsl:template>
  <xsl:template match="marc:format"><xsl:value-of select="ld:fact('type', .)"/></xsl:template>
  <xsl:template match="dcterms:publisher[../marc:record]">
    <xsl:value-of select="ld:fact('publisher', ., 'joint')"/>
  </xsl:template>
  <xsl:template match="dcterms:issued[../marc:date]"><xsl:value-of select="ld:fact('date', ., 2)"/></xsl:template>
  <xsl:template match="marc:date">
    <xsl:value-of select="ld:fact('date', ., 1)"/>
    <xsl:value-of select="ld:fact('imprint-date', .)"/>
    <xsl:value-of select="ld:fact('text', .)"/>
  </xsl:template>
  <xsl:template match="dcterms:subject[. = ../marc:heading/*/rdfs:label] | marc:genre
      | dcterms:spatial[. = ../marc:heading/*/rdfs:label] | dcterms:temporal[. = ../marc:heading/*/rdfs:label]">
    <xsl:value-of select="ld:fact('subject', ../marc:heading[*/rdfs:label = current()])"/>
  </xsl:template>
  <xsl:template match="dcterms:isPartOf[*/marc:tag]">
    <xsl:value-of select="ld:fact('series', *[marc:tag != '490'])"/>
    <xsl:value-of select="ld:fact('series-number', */marc:series-number)"/>
    <xsl:value-of select="ld:fact('series-statement', *[marc:tag = '490'])"/>
    <xsl:value-of select="ld:fact('series-number', */marc:series-number)"/>
    <xsl:value-of select="ld:fact('text', */marc:series-number)"/>
  </xsl:template>

  <!-- A lifted field that has no standard term can be searched, unless it only serves a program. -->
  <xsl:template match="lift:*">
    <xsl:if test="not(../marc:record or starts-with(local-name(), 'date')
                      or contains($PROGRAM_FIELDS, concat(' ', local-name(), ' ')))">
      <xsl:value-of select="ld:fact('text', .)"/>
    </xsl:if>
  </xsl:template>

  <!-- Not worth searching -->
  <xsl:template match="eprints:* | fedora:*"/>
  <xsl:template match="dcterms:modified"><xsl:value-of select="ld:fact('deposited', ., 'datestamp')"/></xsl:template>

</xsl:stylesheet>
