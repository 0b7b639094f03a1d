<ead xmlns="http://ead3.archivists.org/schema/">
  <control><recordid>rp</recordid></control>
  <archdesc level="collection"><did><unittitle>Reed papers</unittitle>
    <origination><persname source="gnd" identifier="000000001"><part>Reed</part><part>Ann</part></persname></origination>
    <unitdatestructured><daterange><fromdate standarddate="1901">1901</fromdate><todate>1930</todate></daterange></unitdatestructured></did>
  </archdesc>
</ead>
