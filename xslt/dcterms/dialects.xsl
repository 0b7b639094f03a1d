<?xml version="1.0" encoding="UTF-8"?>
<!-- What some vocabularies add to Dublin Core that needs more than another name for a property. The other names are in
     vocabulary/synonyms.toml. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:ld="urn:ldindex:xslt"
    xmlns:bibo="http://purl.org/ontology/bibo/"
    xmlns:cinii="http://ci.nii.ac.jp/ns/1.0/"
    xmlns:cir="https://cir.nii.ac.jp/schema/1.0/"
    xmlns:content="http://purl.org/rss/1.0/modules/content/"
    xmlns:dblp="https://dblp.org/rdf/schema#"
    xmlns:dc="http://purl.org/dc/elements/1.1/"
    xmlns:dcndl="http://ndl.go.jp/dcndl/terms/"
    xmlns:dcterms="http://purl.org/dc/terms/"
    xmlns:link="http://purl.org/rss/1.0/modules/link/"
    xmlns:pgterms="http://www.gutenberg.org/2009/pgterms/"
    xmlns:prism="http://prismstandard.org/namespaces/basic/2.0/"
    xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
    xmlns:rss="http://purl.org/rss/1.0/"
    xmlns:schema="http://schema.org/"
    xmlns:sdo="https://schema.org/"
    xmlns:zotero="http://www.zotero.org/namespaces/export#">

  <!-- Zotero. It writes an article's DOI on the journal, and the day of access as dcterms:dateSubmitted. -->
  <xsl:template match="zotero:itemType">
    <xsl:value-of select="ld:fact('type', .)"/>
    <xsl:value-of select="ld:fact('url', $subject)"/>
    <xsl:value-of select="ld:fact('identifier', ../dcterms:isPartOf/*/dc:identifier[starts-with(., 'DOI ')])"/>
    <xsl:value-of select="ld:fact('imprint-place', ../dc:publisher/*/*/*/*[local-name() = 'locality'])"/>
  </xsl:template>
  <xsl:template match="link:link">
    <xsl:value-of select="ld:fact('url', */dc:identifier/*/rdf:value[not(../../../link:type = 'text/html')], 'file')"/>
    <xsl:value-of select="ld:fact('media-type', */link:type)"/>
  </xsl:template>
  <xsl:template match="zotero:libraryCatalog | zotero:citationKey"/>

  <!-- dblp. Its signatures have the order of the names. -->
  <xsl:template match="dblp:hasSignature">
    <xsl:value-of select="ld:fact('creator', *[not(rdf:type[contains(@rdf:resource, 'EditorSignature')])], 'aut')"/>
    <xsl:value-of select="ld:fact('contributor', *[rdf:type[contains(@rdf:resource, 'EditorSignature')]], 'edt')"/>
  </xsl:template>
  <xsl:template match="dblp:authoredBy[not(../dblp:hasSignature)]">
    <xsl:value-of select="ld:fact('creator', ., 'aut')"/>
  </xsl:template>
  <xsl:template match="dblp:editedBy[not(../dblp:hasSignature)]">
    <xsl:value-of select="ld:fact('contributor', ., 'edt')"/>
  </xsl:template>
  <xsl:template match="dblp:bibtexType"><xsl:value-of select="ld:fact('type', .)"/></xsl:template>
  <xsl:template match="dblp:publishedInSeries">
    <xsl:value-of select="ld:fact('series', .)"/>
    <xsl:value-of select="ld:fact('series-number', ../dblp:publishedInSeriesVolume)"/>
  </xsl:template>

  <!-- CiNii Research. The datatype of an identifier is its scheme. -->
  <xsl:template match="cir:productIdentifier">
    <xsl:value-of select="ld:fact('identifier', */cir:identifier)"/>
  </xsl:template>
  <xsl:template match="cir:description"><xsl:value-of select="ld:fact('abstract', */cir:notation)"/></xsl:template>
  <xsl:template match="cir:url">
    <xsl:value-of select="ld:fact('url', .)"/>
    <xsl:value-of select="ld:fact('link-label', */cir:notation)"/>
  </xsl:template>
  <xsl:template match="cir:publication">
    <xsl:apply-templates select="*/prism:* | */dc:* | */dcterms:*"/>
    <xsl:value-of select="ld:fact('identifier', */cir:publicationIdentifier[contains(@rdf:datatype, 'ISSN')], 'issn')"/>
  </xsl:template>
  <xsl:template match="cir:resourceType"><xsl:value-of select="ld:fact('type', .)"/></xsl:template>
  <xsl:template match="cir:dissertationNumber | dcndl:dissertationNumber | dcndl:degreeName">
    <xsl:value-of select="ld:fact('type', 'Thesis')"/>
  </xsl:template>
  <xsl:template match="dcterms:hasPart[starts-with(@rdf:resource | */@rdf:about, 'urn:is')]">
    <xsl:value-of select="ld:fact('identifier', string(@rdf:resource | */@rdf:about))"/>
  </xsl:template>
  <xsl:template match="cinii:ownerCount"/>

  <!-- DC-NDL. The resource that administers a record is its page. -->
  <xsl:template match="dcndl:materialType">
    <xsl:value-of select="ld:fact('type', .)"/>
    <xsl:value-of select="ld:fact('url', /*/*[dcndl:record]/@rdf:about)"/>
  </xsl:template>
  <xsl:template match="dcndl:seriesTitle"><xsl:value-of select="ld:fact('series', .)"/></xsl:template>
  <xsl:template match="dcndl:volume | dcndl:volumeTitle">
    <xsl:value-of select="ld:fact('title-part', .)"/>
  </xsl:template>
  <xsl:template match="dcndl:partInformation"><xsl:value-of select="ld:fact('contents', .)"/></xsl:template>
  <xsl:template match="dcndl:publicationPlace | dcndl:price"><xsl:value-of select="ld:fact('text', .)"/></xsl:template>

  <!-- A journal's RSS feed. What an item does not say, it has from its channel. -->
  <xsl:template match="rdf:type[@rdf:resource = 'http://purl.org/rss/1.0/item']">
    <xsl:variable name="item" select=".."/>
    <xsl:variable name="channel" select="/*/*[rss:items]"/>
    <xsl:variable name="names" select="($item | $channel)/prism:publicationName"/>
    <xsl:variable name="is-article" select="$names or ($item | $channel)/prism:issn or $item/prism:volume"/>
    <xsl:if test="$is-article"><xsl:value-of select="ld:fact('type', 'Article')"/></xsl:if>
    <xsl:if test="not($item/prism:publicationName[not(. = $item/dc:title)])">
      <xsl:value-of select="ld:fact('container', ($channel/prism:publicationName
          | $channel[$is-article and not(prism:publicationName)]/dc:title)[1])"/>
    </xsl:if>
    <xsl:value-of select="ld:fact('date', ($item | $channel)/prism:coverDisplayDate | $channel/dc:issued, 5)"/>
    <xsl:apply-templates select="$channel/dc:publisher[not($item/dc:publisher)]
        | $channel/dc:language[not($item/dc:language)] | $channel/prism:issn | $channel/bibo:issn"/>
  </xsl:template>
  <xsl:template match="content:encoded">
    <xsl:value-of select="ld:fact('description', self::*[not(../dcterms:description | ../dc:description)])"/>
  </xsl:template>

  <!-- Project Gutenberg -->
  <xsl:template match="pgterms:bookshelf"><xsl:value-of select="ld:fact('text', .)"/></xsl:template>
  <xsl:template match="pgterms:marc520"><xsl:value-of select="ld:fact('abstract', .)"/></xsl:template>
  <xsl:template match="pgterms:marc250"><xsl:value-of select="ld:fact('edition', .)"/></xsl:template>
  <xsl:template match="pgterms:marc440"><xsl:value-of select="ld:fact('series', .)"/></xsl:template>

  <!-- Sites that mix schema.org into Dublin Core. It fills the gaps. -->
  <xsl:template match="schema:author[not(../dc:creator | ../dcterms:creator)] | sdo:author[not(../dc:creator
      | ../dcterms:creator)]">
    <xsl:value-of select="ld:fact('creator', ., 'aut')"/>
  </xsl:template>
  <xsl:template match="schema:creator[not(../dc:creator | ../dcterms:creator)] | sdo:creator[not(../dc:creator
      | ../dcterms:creator)]">
    <xsl:value-of select="ld:fact('creator', .)"/>
  </xsl:template>
  <xsl:template match="schema:datePublished | sdo:datePublished">
    <xsl:value-of select="ld:fact('date', ., 4)"/>
  </xsl:template>
  <xsl:template match="schema:publisher | sdo:publisher">
    <xsl:value-of select="ld:fact('publisher', self::*[not(../dc:publisher | ../dcterms:publisher)])"/>
  </xsl:template>
  <xsl:template match="schema:inLanguage | sdo:inLanguage">
    <xsl:value-of select="ld:fact('language', .)"/>
  </xsl:template>
  <xsl:template match="schema:about | sdo:about | schema:keywords | sdo:keywords">
    <xsl:value-of select="ld:fact('subject', ., ',')"/>
  </xsl:template>
  <xsl:template match="schema:isbn | sdo:isbn"><xsl:value-of select="ld:fact('identifier', ., 'isbn')"/></xsl:template>
  <xsl:template match="schema:url | sdo:url"><xsl:value-of select="ld:fact('url', .)"/></xsl:template>

</xsl:stylesheet>
