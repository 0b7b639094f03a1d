<!DOCTYPE ead SYSTEM "ead.dtd">
<ead>
  <eadheader><eadid url="https://example.org/guides/hp">hp</eadid><filedesc><titlestmt><titleproper>Guide</titleproper><author>Hall, Ida</author></titlestmt></filedesc></eadheader>
  <archdesc level="fonds">
    <did><unittitle>Harbour papers</unittitle><unitdate normal="1880/1914">1880&ndash;1914</unitdate><repository><corpname>Town Archive</corpname></repository>
      <origination><corpname>Leith Harbour Board</corpname></origination><origination label="source"><persname>Abel, Ben</persname></origination>
      <langmaterial><language langcode="eng">English</language></langmaterial></did>
    <scopecontent><head>Scope</head><p>Minutes <note audience="internal"><p>INTERNAL</p></note>and letters.</p></scopecontent>
    <controlaccess><subject>Dredging</subject><geogname>Leith</geogname></controlaccess>
    <dsc>
      <c01 id="letters"><did><unittitle>Letters</unittitle></did>
        <c02><did><unitdate>1891</unitdate></did><dao href="https://example.org/scans/1891"/></c02></c01>
      <c01 audience="internal"><did><unittitle>INTERNAL staff files</unittitle></did><c02><did><unittitle>INTERNAL pay</unittitle></did></c02></c01>
      <c01><did><unittitle>Minutes</unittitle></did></c01>
    </dsc>
  </archdesc>
</ead>
