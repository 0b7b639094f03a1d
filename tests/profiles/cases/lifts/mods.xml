<modsCollection xmlns="http://www.loc.gov/mods/v3" xmlns:xlink="http://www.w3.org/1999/xlink">
  <mods>
    <titleInfo><nonSort>The</nonSort><title>eel weirs</title><subTitle>a survey</subTitle></titleInfo>
    <name type="personal" valueURI="https://d-nb.info/gnd/000000001"><namePart type="family">Wray</namePart><namePart type="given">Asher</namePart></name>
    <name type="personal"><namePart>Abel, Ben</namePart><nameIdentifier type="orcid">0000-0002-1825-0097</nameIdentifier><role><roleTerm>author</roleTerm></role></name>
    <name type="personal"><namePart>Zell, Uta</namePart><role><roleTerm type="code">edt</roleTerm></role></name>
    <name type="personal"><namePart>Hall, Ida</namePart><role><roleTerm type="text">Illustrator</roleTerm></role></name>
    <name type="corporate"><namePart>Town Library</namePart><role><roleTerm type="code">rps</roleTerm></role></name>
    <originInfo><dateIssued>1953</dateIssued><publisher>Marlow</publisher></originInfo>
    <originInfo eventType="digitization"><dateCaptured>2017</dateCaptured><publisher>Scan Centre</publisher></originInfo>
    <language><languageTerm type="code">eng</languageTerm></language>
    <subject authority="lcsh"><topic>Eels</topic><geographic>Scotland</geographic></subject>
    <classification authority="ddc">597.43</classification>
    <note type="admin">INTERNAL shelf check</note><abstract shareable="no">INTERNAL draft</abstract>
    <relatedItem type="host" xlink:type="simple"><titleInfo><title>Coast Notes</title></titleInfo><identifier type="issn">0378-5955</identifier>
      <part><detail type="volume"><number>4</number></detail><extent><start>10</start><end>20</end></extent></part></relatedItem>
    <identifier type="hdl">1234/5</identifier><recordInfo><recordIdentifier>m1</recordIdentifier></recordInfo>
  </mods>
</modsCollection>
