<article xml:lang="en"><front>
  <journal-meta><journal-title-group><journal-title>Coast Notes</journal-title></journal-title-group><issn>0378-5955</issn></journal-meta>
  <article-meta><article-id pub-id-type="doi">10.5555/eel.2</article-id>
    <title-group><article-title>Growth of <italic>Anguilla</italic><xref rid="n1">*</xref></article-title></title-group>
    <contrib-group>
      <contrib contrib-type="author"><name><surname>Wray</surname><given-names>Asher</given-names></name><email>INTERNAL@example.org</email></contrib>
      <contrib contrib-type="author"><collab>Eel Study Group</collab></contrib>
      <contrib contrib-type="editor"><name><surname>Hall</surname><given-names>Ida</given-names></name></contrib></contrib-group>
    <pub-date pub-type="epub"><year>2012</year></pub-date><volume>3</volume><fpage>5</fpage>
    <abstract><title>Abstract</title><p>They grow.</p><p>Slowly.</p></abstract><kwd-group><kwd>Eels</kwd></kwd-group>
  </article-meta></front><body><p>The text.</p></body></article>
