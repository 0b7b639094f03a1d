<records xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">
  <thesis xmlns="http://www.ndltd.org/standards/metadata/etdms/1.0/">
    <title>Dune grasses</title><creator>Reed, Ann</creator><contributor role="advisor">Hall, Ida</contributor><date>2009</date>
    <degree><name>Ph. D.</name><grantor>Harwick University</grantor></degree>
  </thesis>
  <xMetaDiss xmlns="http://www.d-nb.de/standards/xmetadissplus/" xmlns:pc="http://www.d-nb.de/standards/pc/" xmlns:ddb="http://www.d-nb.de/standards/ddb/">
    <dc:title>Salzwiesen</dc:title><dc:type>doctoralThesis</dc:type><dc:subject xsi:type="dcterms:DDC">580</dc:subject>
    <dc:creator><pc:person GND-Nr="000000001"><pc:name><pc:foreName>Uta</pc:foreName><pc:surName>Zell</pc:surName></pc:name>
      <pc:dateOfBirth>INTERNAL</pc:dateOfBirth></pc:person></dc:creator>
    <dc:identifier>urn:nbn:de:0000-1</dc:identifier><ddb:contact ddb:contactID="INTERNAL"/>
  </xMetaDiss>
</records>
