<DIDL xmlns="urn:mpeg:mpeg21:2002:02-DIDL-NS" xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"><Item>
  <Item><Component><Resource><mods xmlns="http://www.loc.gov/mods/v3"><titleInfo><title>Dunes in motion</title></titleInfo>
    <genre>info:eu-repo/semantics/doctoralThesis</genre></mods></Resource></Component></Item>
  <Item><Descriptor><Statement><rdf:type rdf:resource="info:eu-repo/semantics/objectFile"/></Statement></Descriptor>
    <Component><Resource ref="https://example.org/dunes" mimeType="application/pdf"/></Component></Item>
  <Item><Descriptor><Statement><rdf:type rdf:resource="info:eu-repo/semantics/humanStartPage"/></Statement></Descriptor>
    <Component><Resource ref="https://example.org/handle/9" mimeType="text/html"/></Component></Item>
</Item></DIDL>
