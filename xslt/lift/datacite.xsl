<?xml version="1.0" encoding="UTF-8"?>
<!-- DataCite 3 and 4, and OpenAIRE's format for literature, which adds files and the place in a journal. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:read="urn:ldindex:lift:function">

  <xsl:template match="resource" mode="lift-format">
    <xsl:variable name="titles" select="titles/title | title"/>
    <xsl:variable name="main" select="$titles[not(@titleType) or not($titles[not(@titleType)]) and position() = 1]"/>
    <xsl:variable name="dates" select="dates/date | date"/>
    <xsl:variable name="rights" select="rightsList/rights | rights"/>
    <xsl:variable name="descriptions" select="descriptions/description | description"/>
    <xsl:variable name="subjects" select="subjects/subject | subject"/>
    <xsl:variable name="classes" select="$subjects[contains(' ddc dewey ', concat(' ', translate(@subjectScheme,
        'DCEWY', 'dcewy'), ' '))]"/>
    <xsl:copy-of select="read:fields('title', $main)"/>
    <xsl:copy-of select="read:fields('bibo:subtitle', $titles[@titleType = 'Subtitle'][count(.
        | $main) > count($main)])"/>
    <xsl:copy-of select="read:fields('title.alternative', $titles[@titleType != 'Subtitle'])"/>
    <xsl:for-each select="(creators | creator | contributors | contributor)/descendant-or-self::*[creatorName
        | contributorName | familyName]">
      <xsl:apply-templates select="." mode="lift-datacite"/>
      <!-- Some put all the names into one element. -->
      <xsl:for-each select="(creatorName | contributorName)[position() > 1][not(@xml:lang)]">
        <xsl:copy-of select="read:name(name(..), ., @nameType, ../@contributorType, /..)"/>
      </xsl:for-each>
    </xsl:for-each>
    <xsl:copy-of select="read:fields('publisher', publisher)"/>
    <xsl:copy-of select="read:fields('dcterms:issued', publicationYear
        | $dates[@dateType = 'Issued'][not(current()/publicationYear)])"/>
    <xsl:copy-of select="read:fields('dcterms:created', $dates[@dateType = 'Created'])"/>
    <xsl:copy-of select="read:fields('dcterms:dateAccepted', $dates[@dateType = 'Accepted'])"/>
    <xsl:copy-of select="read:fields('dcterms:available', $dates[@dateType = 'Available'])"/>
    <xsl:copy-of select="read:fields('dcterms:temporal', $dates[@dateType = 'Collected' or @dateType = 'Coverage'])"/>
    <xsl:copy-of select="read:fields('language', language)"/>
    <xsl:copy-of select="read:fields('ldf:format', resourceType/@resourceTypeGeneral[not(../@uri)]
        | resourceType/@uri)"/>
    <xsl:copy-of select="read:fields('type', resourceType[not(@resourceTypeGeneral = 'Dataset'
        or @resourceTypeGeneral = 'Software')])"/>
    <xsl:for-each select="$subjects[count(. | $classes) > count($classes)]">
      <xsl:copy-of select="read:fields('subject', ., 'authority', read:link(@valueURI)/@authority)"/>
    </xsl:for-each>
    <xsl:for-each select="$classes">
      <xsl:copy-of select="read:fields('subject.ddc', ., 'text', substring-before(concat(normalize-space(), ' '),
          ' '))"/>
      <xsl:copy-of select="read:fields('subject', ., 'text', substring-after(normalize-space(), ' '))"/>
    </xsl:for-each>
    <xsl:copy-of select="read:fields('coverage.spatial', geoLocations//geoLocationPlace)"/>
    <xsl:copy-of select="read:fields('description.abstract', $descriptions[@descriptionType = 'Abstract'
        or not(@descriptionType)])"/>
    <xsl:copy-of select="read:fields('description.tableOfContents',
        $descriptions[@descriptionType = 'TableOfContents'])"/>
    <xsl:copy-of select="read:fields('series:', $descriptions[@descriptionType = 'SeriesInformation'])"/>
    <xsl:copy-of select="read:fields('description', $descriptions[contains('Methods TechnicalInfo Other',
        concat(@descriptionType, substring('-', 1, not(@descriptionType))))])"/>
    <xsl:copy-of select="read:fields('format.extent', sizes/size[string(number()) = 'NaN'][not(../size[4])])"/>
    <xsl:copy-of select="read:fields('bibo:edition', version[not(@uri)])"/>
    <xsl:copy-of select="read:fields('dcterms:rights', $rights/@rightsURI | $rights/@uri | $rights[not(@rightsURI
        | @uri)] | licenseCondition/@uri)"/>
    <xsl:copy-of select="read:fields('note:', fundingReferences/*/funderName, 'kind', 'funding')"/>

    <xsl:copy-of select="read:fields('dcterms:identifier', identifier, 'scheme', '@identifierType')"/>
    <xsl:copy-of select="read:fields('foaf:page', identifier[@identifierType = 'DOI'], 'text',
        concat('https://doi.org/10.', substring-after(identifier, '10.')))"/>
    <xsl:copy-of select="read:fields('dcterms:identifier', alternateIdentifiers/*, 'scheme',
        '@alternateIdentifierType')"/>
    <xsl:copy-of select="read:fields('dcterms:identifier', relatedIdentifiers/*[@relationType = 'IsPartOf'
        or @relationType = 'IsPublishedIn'][contains(@relatedIdentifierType, 'ISSN')
            or @relatedIdentifierType = 'ISBN'], 'scheme', '@relatedIdentifierType')"/>
    <xsl:copy-of select="read:fields('file:', file[not(@objectType = 'thumbnail')], 'type', '@mimeType')"/>

    <xsl:variable name="whole" select="relatedItems/*[@relationType = 'IsPublishedIn'][1]"/>
    <xsl:copy-of select="read:fields('prism:publicationName', citationTitle | $whole/titles/title[1])"/>
    <xsl:copy-of select="read:fields('bibo:volume', citationVolume | $whole/volume)"/>
    <xsl:copy-of select="read:fields('bibo:issue', citationIssue | $whole/issue)"/>
    <xsl:copy-of select="read:fields('bibo:pageStart', citationStartPage | $whole/firstPage)"/>
    <xsl:copy-of select="read:fields('bibo:pageEnd', citationEndPage | $whole/lastPage)"/>
  </xsl:template>

  <xsl:template match="creator | contributor" mode="lift-datacite">
    <xsl:variable name="name" select="creatorName | contributorName"/>
    <xsl:variable name="inverted" select="read:joined(', ', familyName, givenName)"/>
    <xsl:variable name="is-inverted" select="familyName and givenName and not(contains($name, ',')) or not($name)"/>
    <xsl:choose>
      <!-- These look after the data, and had no part in it. -->
      <xsl:when test="contains(' HostingInstitution Distributor RegistrationAgency RegistrationAuthority ContactPerson Funder Sponsor RightsHolder DataManager ', concat(' ', @contributorType, ' '))">
        <xsl:copy-of select="read:fields('own:contributor', $name)"/>
      </xsl:when>
      <xsl:when test="$is-inverted">
        <xsl:copy-of select="read:name(name(), $inverted, 'personal', @contributorType, nameIdentifier)"/>
      </xsl:when>
      <xsl:otherwise>
        <xsl:copy-of select="read:name(name(), $name, $name/@nameType, @contributorType, nameIdentifier)"/>
      </xsl:otherwise>
    </xsl:choose>
    <xsl:copy-of select="read:fields('own:affiliation', affiliation)"/>
  </xsl:template>

</xsl:stylesheet>
