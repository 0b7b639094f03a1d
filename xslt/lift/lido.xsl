<?xml version="1.0" encoding="UTF-8"?>
<!-- LIDO 1.0 and 1.1. Of a description in several languages, the first is read. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:read="urn:ldindex:lift:function"
    xmlns:str="http://exslt.org/strings">

  <!-- The events in which an object is made, by LIDO's numbers and by their names. -->
  <xsl:variable name="lift-making" select="' lido00007 lido00012 lido00224 lido00225 lido00228 lido00486 lido00528
    production creation designing publication making herstellung entstehung entwurf aufnahme ausführung druck
    schöpfung veröffentlichung valmistus kuvaus tillverkning vervaardiging création fabrication producción creación '"/>

  <xsl:variable name="lift-part-of" select="'lido00574 | part of | part_of | ispartof | teil von | partie de
    | deel van | parte de | del av | kuuluu'"/>

  <xsl:template match="lido" mode="lift-format">
    <xsl:for-each select="descriptiveMetadata[1]">
      <xsl:variable name="titles" select=".//titleWrap/titleSet/appellationValue[normalize-space()]"/>
      <xsl:variable name="preferred" select="$titles[(. | ..)/@pref[contains(., 'preferred')
          or contains(., 'lido00169')]]"/>
      <xsl:variable name="terms" select="objectClassificationWrap//term[not(@addedSearchTerm = 'yes')]"/>
      <xsl:copy-of select="read:fields('title', ($preferred | $titles[not($preferred)] | $terms[not($titles)])[1])"/>
      <xsl:copy-of select="read:fields('title.alternative', $titles)"/>
      <xsl:copy-of select="read:fields('type', $terms[ancestor::objectWorkType])"/>
      <xsl:copy-of select="read:fields('ldf:format', $terms[ancestor::classification]
          | objectClassificationWrap//conceptID[contains(., '://')])"/>
      <xsl:copy-of select="read:fields('ldf:format', ., 'text', 'Artwork')"/>
      <xsl:copy-of select="read:fields('description', .//objectDescriptionSet/descriptiveNoteValue)"/>
      <xsl:copy-of select="read:fields('skos:note', .//inscriptionTranscription)"/>
      <xsl:copy-of select="read:fields('format.extent', .//displayObjectMeasurements)"/>
      <xsl:copy-of select="read:fields('format.medium', .//displayMaterialsTech | .//termMaterialsTech/term)"/>
      <xsl:copy-of select="read:fields('own:term', .//term[@addedSearchTerm = 'yes'])"/>
      <xsl:for-each select="(.//repositorySet[not(contains(@type, 'former'))])[1]">
        <xsl:copy-of select="read:fields('ldf:institution', repositoryName/legalBodyName/appellationValue[1])"/>
        <xsl:copy-of select="read:fields('own:callnumber', workID)"/>
      </xsl:for-each>
      <xsl:apply-templates select="eventWrap/eventSet/event" mode="lift-lido"/>
      <xsl:apply-templates select=".//subjectWrap/subjectSet" mode="lift-lido"/>
      <xsl:for-each select=".//relatedWorkSet">
        <xsl:variable name="relation" select="read:lower(read:joined(' ', relatedWorkRelType//*[not(*)]))"/>
        <xsl:copy-of select="read:fields('series:', (relatedWork/displayObject | displayRelatedWork)[1]
            [str:tokenize($lift-part-of, '|')[contains($relation, normalize-space())]])"/>
      </xsl:for-each>
    </xsl:for-each>
    <xsl:copy-of select="read:fields('ldf:key', lidoRecID[1])"/>
    <xsl:copy-of select="read:fields('foaf:page', administrativeMetadata//recordInfoLink)"/>
    <xsl:copy-of select="read:fields('dcterms:identifier', objectPublishedID)"/>
    <xsl:for-each select="(administrativeMetadata//resourceSet[.//linkResource])[1]">
      <xsl:variable name="small" select="*[contains(@type, 'humb') or contains(@type, 'review')
          or contains(@type, 'lido00451')]"/>
      <xsl:copy-of select="read:fields('foaf:thumbnail', ($small/linkResource
          | self::*[not($small)]//linkResource)[1])"/>
      <xsl:copy-of select="read:fields('file:', (.//linkResource)[last()])"/>
      <xsl:copy-of select="read:fields('dcterms:rights', rightsResource/rightsType/*[self::conceptID
          or self::term and not(../conceptID)])"/>
    </xsl:for-each>
  </xsl:template>

  <xsl:template match="event" mode="lift-lido">
    <xsl:variable name="words" select="str:tokenize(read:lower(read:joined(' ', eventType//*[not(*)]
        | eventType/*/@about)), ' /')"/>
    <xsl:choose>
      <xsl:when test="not($words) or $words[contains($lift-making, concat(' ', ., ' '))]">
        <xsl:for-each select="eventActor">
          <xsl:variable name="actor" select="actorInRole/actor"/>
          <xsl:variable name="names" select="$actor/nameActorSet/appellationValue[normalize-space()]"/>
          <xsl:variable name="name" select="$names[@pref = 'preferred' or not($names/@pref = 'preferred')]
              | displayActorInRole[not($names)]"/>
          <xsl:copy-of select="read:name('creator', $name[1], $actor/@type, actorInRole/roleActor/term[1],
              $actor/actorID)"/>
          <xsl:copy-of select="read:fields('publisher', $name[1][$words[. = 'lido00228' or . = 'publication']])"/>
        </xsl:for-each>
        <xsl:copy-of select="read:fields('dcterms:created', eventDate/date/earliestDate
            | eventDate[not(normalize-space(date/earliestDate))]/displayDate)"/>
        <xsl:copy-of select="read:fields('dcterms:date', eventDate/date/latestDate)"/>
        <xsl:copy-of select="read:fields('relators:pup', (eventPlace/displayPlace
            | eventPlace/place/namePlaceSet/appellationValue)[1])"/>
      </xsl:when>
      <xsl:otherwise>
        <xsl:copy-of select="read:fields('own:event', eventActor//appellationValue | eventName/appellationValue)"/>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <xsl:template match="subjectSet" mode="lift-lido">
    <xsl:for-each select="subject/subjectConcept">
      <!-- A term may only repeat the class number. -->
      <xsl:variable name="numbers" select="term[. = ../conceptID or translate(substring(., 1, 1), '0123456789', '') = ''
          and contains(../conceptID, concat('/', .))]"/>
      <xsl:copy-of select="read:fields('own:classification', $numbers)"/>
      <xsl:copy-of select="read:fields('subject', term[not(. = $numbers)][not(@addedSearchTerm = 'yes') or $numbers][1],
          'authority', read:link(conceptID[contains(., '://')])/@authority)"/>
    </xsl:for-each>
    <xsl:for-each select="subject/*[self::subjectActor or self::subjectEvent or self::subjectObject]">
      <xsl:copy-of select="read:fields('subject', (displayActor | .//appellationValue | displayObject)[1])"/>
    </xsl:for-each>
    <xsl:for-each select="subject/subjectPlace">
      <xsl:copy-of select="read:fields('coverage.spatial', (displayPlace | .//appellationValue)[1])"/>
    </xsl:for-each>
    <xsl:copy-of select="read:fields('coverage.temporal', subject/subjectDate/displayDate)"/>
    <xsl:copy-of select="read:fields('subject', displaySubject[not(../subject/*)])"/>
  </xsl:template>

</xsl:stylesheet>
