<?xml version="1.0" encoding="UTF-8"?>
<!-- JPCOAR 1 and 2. Titles and names come in several languages, and with their readings. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:read="urn:ldindex:lift:function">

  <xsl:template match="jpcoar" mode="lift-format">
    <xsl:variable name="readings" select="title[@xml:lang = 'ja-Kana' or @xml:lang = 'ja-Latn']"/>
    <xsl:copy-of select="read:fields('title', title[count(. | $readings) > count($readings)])"/>
    <xsl:copy-of select="read:fields('title.alternative', $readings | alternative)"/>
    <xsl:apply-templates select="creator | contributor" mode="lift-jpcoar"/>
    <xsl:copy-of select="read:fields('publisher', (publisher[not(*)] | publisher/publisherName
        | degreeGrantor[not(../publisher)]/degreeGrantorName)[1])"/>
    <xsl:copy-of select="read:fields('dcterms:issued', date[@dateType = 'Issued'] | dateGranted)"/>
    <xsl:copy-of select="read:fields('dcterms:created', date[@dateType = 'Created'] | date[not(@dateType)])"/>
    <xsl:copy-of select="read:fields('dcterms:available', date[@dateType = 'Available'])"/>
    <xsl:copy-of select="read:fields('language', language)"/>
    <xsl:copy-of select="read:fields('type', type)"/>
    <xsl:copy-of select="read:fields('ldf:format', type/@resource)"/>
    <xsl:copy-of select="read:fields('subject', subject[not(contains(' NDC NDLC DDC LCC UDC ', concat(' ',
        @subjectScheme, ' ')))])"/>
    <xsl:copy-of select="read:fields('subject.ddc', subject[@subjectScheme = 'DDC'])"/>
    <xsl:copy-of select="read:fields('own:classification', subject[contains(' NDC NDLC LCC UDC ', concat(' ',
        @subjectScheme, ' '))])"/>
    <xsl:copy-of select="read:fields('coverage.temporal', temporal)"/>
    <xsl:copy-of select="read:fields('coverage.spatial', geoLocation/geoLocationPlace)"/>
    <xsl:copy-of select="read:fields('description.abstract', description[@descriptionType = 'Abstract'])"/>
    <xsl:copy-of select="read:fields('description', description[not(@descriptionType = 'Abstract')])"/>
    <xsl:copy-of select="read:fields('format.extent', extent)"/>
    <xsl:copy-of select="read:fields('note:', degreeName, 'kind', 'thesis')"/>
    <xsl:copy-of select="read:fields('dcterms:accessRights', accessRights/@resource)"/>
    <xsl:copy-of select="read:fields('dcterms:rights', rights/@resource | rights[not(@resource)])"/>
    <xsl:copy-of select="read:fields('dcterms:identifier', identifier
        | identifierRegistration, 'scheme', '@identifierType')"/>
    <xsl:copy-of select="read:fields('dcterms:identifier', sourceIdentifier
        | relation[@relationType = 'isIdenticalTo']/relatedIdentifier, 'scheme', '@identifierType')"/>
    <xsl:copy-of select="read:fields('prism:publicationName', sourceTitle[1])"/>
    <xsl:copy-of select="read:fields('series:', relation[@relationType = 'isPartOf' or @relationType = 'inSeries']/relatedTitle[1])"/>
    <xsl:copy-of select="read:fields('bibo:volume', volume)"/>
    <xsl:copy-of select="read:fields('bibo:issue', issue)"/>
    <xsl:copy-of select="read:fields('bibo:pageStart', pageStart)"/>
    <xsl:copy-of select="read:fields('bibo:pageEnd', pageEnd)"/>
    <xsl:for-each select="file">
      <xsl:copy-of select="read:fields('file:', URI[not(@objectType = 'thumbnail')], 'type', mimeType, 'label',
          '@label')"/>
      <xsl:copy-of select="read:fields('foaf:thumbnail', URI[@objectType = 'thumbnail'])"/>
    </xsl:for-each>
  </xsl:template>

  <!-- A name is shown in the language of the work, and can be searched in all. -->
  <xsl:template match="*" mode="lift-jpcoar">
    <xsl:variable name="names" select="(creatorName | contributorName)[not(starts-with(@xml:lang, 'ja-'))]"/>
    <xsl:variable name="own" select="$names[(@xml:lang = 'ja') = (current()/../language = 'jpn')]"/>
    <xsl:variable name="name" select="concat($own
        | $names[not($own)], read:joined(', ', self::*[not($names)]/familyName[1],
            self::*[not($names)]/givenName[1]))"/>
    <xsl:if test="not(contains(' HostingInstitution Distributor ContactPerson Sponsor ', concat(' ',
        @contributorType, ' ')))">
      <xsl:copy-of select="read:name(name(), $name, $names/@nameType, @contributorType,
          nameIdentifier/@nameIdentifierURI | nameIdentifier)"/>
    </xsl:if>
    <xsl:copy-of select="read:fields('own:name', creatorName | contributorName | affiliation/affiliationName)"/>
  </xsl:template>

</xsl:stylesheet>
