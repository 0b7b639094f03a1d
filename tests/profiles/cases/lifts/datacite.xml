<records>
  <resource xmlns="http://datacite.org/schema/kernel-4">
    <identifier identifierType="DOI">10.5555/tides</identifier>
    <creators><creator><creatorName>Tom Marlow</creatorName><givenName>Tom</givenName><familyName>Marlow</familyName>
      <nameIdentifier nameIdentifierScheme="ORCID">0000-0002-1825-0097</nameIdentifier><affiliation>Harwick University</affiliation></creator>
      <creator><creatorName nameType="Organizational">Gauge Network</creatorName></creator></creators>
    <titles><title>Tide gauges</title><title titleType="TranslatedTitle">Pegel</title></titles>
    <contributors><contributor contributorType="HostingInstitution"><contributorName>Data Centre</contributorName></contributor></contributors>
    <publisher>Harbour Data</publisher><publicationYear>2021</publicationYear><resourceType resourceTypeGeneral="Dataset">Readings</resourceType>
    <subjects><subject subjectScheme="ddc">551 Geology</subject></subjects>
    <descriptions><description descriptionType="Abstract">Hourly levels.</description></descriptions>
  </resource>
  <resource xmlns="http://namespace.openaire.eu/schema/oaire/" xmlns:d="http://datacite.org/schema/kernel-4">
    <d:titles><d:title>Silt and shellfish</d:title></d:titles><d:identifier identifierType="HANDLE">1234/6</d:identifier>
    <d:dates><d:date dateType="Issued">2014-05-02</d:date></d:dates>
    <resourceType resourceTypeGeneral="literature" uri="http://purl.org/coar/resource_type/c_6501">journal article</resourceType>
    <d:rights rightsURI="http://purl.org/coar/access_right/c_abf2">open access</d:rights>
    <file mimeType="application/pdf">https://example.org/silt</file><citationTitle>Coast Notes</citationTitle><citationVolume>7</citationVolume>
  </resource>
</records>
