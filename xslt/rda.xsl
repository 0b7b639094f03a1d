<?xml version="1.0" encoding="UTF-8"?>
<!-- RDA: one document for a manifestation with its expressions, works and items. Each element has a plain, a datatype
     (d) and an object (o) namespace. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:ld="urn:ldindex:xslt"
    xmlns:rdae="http://rdaregistry.info/Elements/e/"
    xmlns:rdaed="http://rdaregistry.info/Elements/e/datatype/"
    xmlns:rdaeo="http://rdaregistry.info/Elements/e/object/"
    xmlns:rdai="http://rdaregistry.info/Elements/i/"
    xmlns:rdaio="http://rdaregistry.info/Elements/i/object/"
    xmlns:rdam="http://rdaregistry.info/Elements/m/"
    xmlns:rdamd="http://rdaregistry.info/Elements/m/datatype/"
    xmlns:rdamo="http://rdaregistry.info/Elements/m/object/"
    xmlns:rdaw="http://rdaregistry.info/Elements/w/"
    xmlns:rdawd="http://rdaregistry.info/Elements/w/datatype/"
    xmlns:rdawo="http://rdaregistry.info/Elements/w/object/"
    xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
    xmlns:sinopia="http://sinopia.io/vocabulary/"
    xmlns:uw="https://doi.org/10.6069/uwlib.55.d.4#">

  <xsl:import href="ldindex:vufind/library.xsl"/>

  <xsl:template name="facts">
    <xsl:variable name="expressions" select="rdam:P30139/* | rdamo:P30139/*
        | ../*[(rdae:P20059 | rdaeo:P20059)/@rdf:resource = $subject]"/>
    <xsl:variable name="works" select="$expressions/rdae:P20231/* | $expressions/rdaeo:P20231/* | rdam:P30135/*
        | rdamo:P30135/* | ../*[rdaw:P10078 or rdawo:P10078 or rdaw:P10072 or rdawo:P10072]"/>
    <xsl:variable name="items" select="rdam:P30103/* | rdamo:P30103/* | ../*[rdai:P40049 or rdaio:P40049]"/>
    <xsl:value-of select="ld:fact('work', $works | ($expressions/rdae:P20231 | $expressions/rdaeo:P20231 | rdam:P30135
        | rdamo:P30135)[@rdf:resource])"/>
    <xsl:apply-templates select="*"/>
    <xsl:apply-templates select="$works/*"/>
    <xsl:apply-templates select="$expressions/*"/>
    <xsl:apply-templates select="$items/*"/>
  </xsl:template>

  <!-- Titles: title proper, other title information, statement of responsibility; variant and parallel titles;
       preferred title of the work; other titles of the work and expression; preceded by, succeeded by -->
  <xsl:template match="rdam:P30156 | rdamd:P30156"><xsl:value-of select="ld:fact('title', .)"/></xsl:template>
  <xsl:template match="rdam:P30142 | rdamd:P30142"><xsl:value-of select="ld:fact('subtitle', .)"/></xsl:template>
  <xsl:template match="rdam:P30105 | rdamd:P30105 | rdam:P30117 | rdamd:P30117">
    <xsl:value-of select="ld:fact('responsibility', .)"/>
  </xsl:template>
  <xsl:template match="rdam:P30134 | rdamd:P30134 | rdam:P30128 | rdamd:P30128 | rdam:P30203 | rdamd:P30203">
    <xsl:value-of select="ld:fact('variant-title', .)"/>
  </xsl:template>
  <xsl:template match="rdaw:P10223 | rdawd:P10223"><xsl:value-of select="ld:fact('uniform-title', .)"/></xsl:template>
  <xsl:template match="rdaw:P10086 | rdawd:P10086 | rdaw:P10088 | rdawd:P10088 | rdaw:P10367 | rdawd:P10367
      | rdae:P20312 | rdaed:P20312 | rdae:P20315 | rdaed:P20315 | rdae:P20316 | rdaed:P20316">
    <xsl:value-of select="ld:fact('other-title', .)"/>
  </xsl:template>
  <xsl:template match="rdaw:P10156 | rdawd:P10156 | rdawo:P10156">
    <xsl:value-of select="ld:fact('earlier-title', .)"/>
  </xsl:template>
  <xsl:template match="rdaw:P10170 | rdawd:P10170 | rdawo:P10170">
    <xsl:value-of select="ld:fact('later-title', .)"/>
  </xsl:template>

  <!-- Names. The third argument is the role, as a MARC relator code. -->
  <xsl:template match="rdaw:P10061 | rdawd:P10061 | rdawo:P10061 | rdaw:P10436 | rdawd:P10436 | rdawo:P10436
      | rdaw:P10483 | rdawd:P10483 | rdawo:P10483 | rdaw:P10530 | rdawd:P10530 | rdawo:P10530 | rdaw:P10577
      | rdawd:P10577 | rdawo:P10577">
    <xsl:value-of select="ld:fact('creator', ., 'aut')"/>
  </xsl:template>
  <xsl:template match="rdaw:P10065 | rdawd:P10065 | rdawo:P10065">
    <xsl:value-of select="ld:fact('creator', ., 'cre')"/>
  </xsl:template>
  <xsl:template match="rdaw:P10052 | rdawd:P10052 | rdawo:P10052">
    <xsl:value-of select="ld:fact('creator', ., 'ctg')"/>
  </xsl:template>
  <xsl:template match="rdaw:P10053 | rdawd:P10053 | rdawo:P10053 | rdae:P20026 | rdaed:P20026 | rdaeo:P20026">
    <xsl:value-of select="ld:fact('creator', ., 'cmp')"/>
  </xsl:template>
  <xsl:template match="rdaw:P10056 | rdawd:P10056 | rdawo:P10056">
    <xsl:value-of select="ld:fact('creator', ., 'pht')"/>
  </xsl:template>
  <xsl:template match="rdaw:P10058 | rdawd:P10058 | rdawo:P10058 | rdaw:P10254 | rdawd:P10254 | rdawo:P10254">
    <xsl:value-of select="ld:fact('creator', ., 'art')"/>
  </xsl:template>
  <xsl:template match="rdaw:P10006 | rdawd:P10006 | rdawo:P10006">
    <xsl:value-of select="ld:fact('contributor', ., 'dgg')"/>
    <xsl:value-of select="ld:fact('type', 'Thesis')"/>
  </xsl:template>
  <xsl:template match="rdaw:P10008 | rdawd:P10008 | rdawo:P10008">
    <xsl:value-of select="ld:fact('contributor', ., 'prn')"/>
  </xsl:template>
  <xsl:template match="rdaw:P10013 | rdawd:P10013 | rdawo:P10013 | rdaw:P10014 | rdawd:P10014 | rdawo:P10014
      | rdaw:P10015 | rdawd:P10015 | rdawo:P10015 | rdaw:P10066 | rdawd:P10066 | rdawo:P10066">
    <xsl:value-of select="ld:fact('contributor', ., 'drt')"/>
  </xsl:template>
  <xsl:template match="rdaw:P10041 | rdawd:P10041 | rdawo:P10041">
    <xsl:value-of select="ld:fact('contributor', ., 'dgs')"/>
  </xsl:template>
  <xsl:template match="rdaw:P10046 | rdawd:P10046 | rdawo:P10046">
    <xsl:value-of select="ld:fact('contributor', ., 'isb')"/>
  </xsl:template>
  <xsl:template match="rdaw:P10055 | rdawd:P10055 | rdawo:P10055">
    <xsl:value-of select="ld:fact('contributor', ., 'com')"/>
  </xsl:template>
  <xsl:template match="rdaw:P10057 | rdawd:P10057 | rdawo:P10057">
    <xsl:value-of select="ld:fact('contributor', ., 'ivr')"/>
  </xsl:template>
  <xsl:template match="rdaw:P10064 | rdawd:P10064 | rdawo:P10064 | rdaw:P10073 | rdawd:P10073 | rdawo:P10073
      | rdaw:P10074 | rdawd:P10074 | rdawo:P10074 | rdaw:P10075 | rdawd:P10075 | rdawo:P10075">
    <xsl:value-of select="ld:fact('contributor', ., 'pro')"/>
  </xsl:template>
  <xsl:template match="rdaw:P10067 | rdawd:P10067 | rdawo:P10067">
    <xsl:value-of select="ld:fact('contributor', ., 'spn')"/>
  </xsl:template>
  <xsl:template match="rdaw:P10068 | rdawd:P10068 | rdawo:P10068">
    <xsl:value-of select="ld:fact('contributor', ., 'cng')"/>
  </xsl:template>
  <xsl:template match="rdaw:P10203 | rdawd:P10203 | rdawo:P10203">
    <xsl:value-of select="ld:fact('contributor', ., 'aus')"/>
  </xsl:template>
  <xsl:template match="rdaw:P10204 | rdawd:P10204 | rdawo:P10204">
    <xsl:value-of select="ld:fact('contributor', ., 'lyr')"/>
  </xsl:template>
  <xsl:template match="rdaw:P10205 | rdawd:P10205 | rdawo:P10205">
    <xsl:value-of select="ld:fact('contributor', ., 'lbt')"/>
  </xsl:template>
  <xsl:template match="rdae:P20011 | rdaed:P20011 | rdaeo:P20011">
    <xsl:value-of select="ld:fact('contributor', ., 'cnd')"/>
  </xsl:template>
  <xsl:template match="rdae:P20012 | rdaed:P20012 | rdaeo:P20012">
    <xsl:value-of select="ld:fact('contributor', ., 'act')"/>
  </xsl:template>
  <xsl:template match="rdae:P20020 | rdaed:P20020 | rdaeo:P20020 | rdae:P20025 | rdaed:P20025 | rdaeo:P20025
      | rdae:P20039 | rdaed:P20039 | rdaeo:P20039">
    <xsl:value-of select="ld:fact('contributor', ., 'prf')"/>
  </xsl:template>
  <xsl:template match="rdae:P20022 | rdaed:P20022 | rdaeo:P20022">
    <xsl:value-of select="ld:fact('contributor', ., 'nrt')"/>
  </xsl:template>
  <xsl:template match="rdae:P20037 | rdaed:P20037 | rdaeo:P20037">
    <xsl:value-of select="ld:fact('contributor', ., 'trl')"/>
  </xsl:template>
  <xsl:template match="rdae:P20041 | rdaed:P20041 | rdaeo:P20041">
    <xsl:value-of select="ld:fact('contributor', ., 'wpr')"/>
  </xsl:template>
  <xsl:template match="rdae:P20045 | rdaed:P20045 | rdaeo:P20045">
    <xsl:value-of select="ld:fact('contributor', ., 'win')"/>
  </xsl:template>
  <xsl:template match="rdae:P20046 | rdaed:P20046 | rdaeo:P20046 | rdae:P20275 | rdaed:P20275 | rdaeo:P20275">
    <xsl:value-of select="ld:fact('contributor', ., 'wst')"/>
  </xsl:template>
  <xsl:template match="rdae:P20051 | rdaed:P20051 | rdaeo:P20051">
    <xsl:value-of select="ld:fact('contributor', ., 'ill')"/>
  </xsl:template>
  <xsl:template match="rdae:P20288 | rdaed:P20288 | rdaeo:P20288">
    <xsl:value-of select="ld:fact('contributor', ., 'pht')"/>
  </xsl:template>
  <xsl:template match="rdae:P20330 | rdaed:P20330 | rdaeo:P20330">
    <xsl:value-of select="ld:fact('contributor', ., 'edt')"/>
  </xsl:template>
  <xsl:template match="rdam:P30069 | rdamd:P30069 | rdamo:P30069">
    <xsl:value-of select="ld:fact('contributor', ., 'bkd')"/>
  </xsl:template>
  <xsl:template match="rdaw:P10311 | rdawd:P10311 | rdawo:P10311 | rdaw:P10063 | rdawd:P10063 | rdawo:P10063
      | rdae:P20053 | rdaed:P20053 | rdaeo:P20053 | rdae:P20055 | rdaed:P20055 | rdaeo:P20055 | rdam:P30329
      | rdamd:P30329 | rdamo:P30329 | uw:hasContributorAgent">
    <xsl:value-of select="ld:fact('contributor', .)"/>
  </xsl:template>

  <!-- Any other link to an agent, person, corporate body, family or collective agent -->
  <xsl:template priority="-0.1"
      match="*[*/rdf:type[contains('C10002 C10004 C10005 C10008 C10011', substring-after(@rdf:resource, '/Elements/c/'))
                          and contains(@rdf:resource, '/Elements/c/')]]">
    <xsl:value-of select="ld:fact('contributor', .)"/>
  </xsl:template>

  <!-- Imprint: name of publisher or producer; dates of publication, production, copyright and the work; edition -->
  <xsl:template match="rdam:P30176 | rdamd:P30176 | rdam:P30174 | rdamd:P30174">
    <xsl:value-of select="ld:fact('publisher', .)"/>
  </xsl:template>
  <xsl:template match="rdam:P30083[not(../rdam:P30176)] | rdamo:P30083[not(../rdam:P30176 or ../rdamd:P30176)]">
    <xsl:value-of select="ld:fact('publisher', .)"/>
  </xsl:template>
  <xsl:template match="rdam:P30011 | rdamd:P30011 | rdamo:P30011">
    <xsl:value-of select="ld:fact('date', ., 1)"/>
  </xsl:template>
  <xsl:template match="rdam:P30009 | rdamd:P30009 | rdamo:P30009">
    <xsl:value-of select="ld:fact('date', ., 2)"/>
  </xsl:template>
  <xsl:template match="rdam:P30007 | rdamd:P30007 | rdamo:P30007">
    <xsl:value-of select="ld:fact('date', ., 3)"/>
  </xsl:template>
  <xsl:template match="rdaw:P10219 | rdawd:P10219 | rdawo:P10219">
    <xsl:value-of select="ld:fact('date', ., 4)"/>
  </xsl:template>
  <xsl:template match="rdam:P30133 | rdamd:P30133 | rdam:P30107 | rdamd:P30107">
    <xsl:value-of select="ld:fact('edition', .)"/>
  </xsl:template>
  <!-- Place of publication or production; note on manifestation; restrictions on access and on use -->
  <xsl:template match="rdam:P30088 | rdamd:P30088 | rdam:P30086 | rdamd:P30086 | rdamo:P30088">
    <xsl:value-of select="ld:fact('imprint-place', .)"/>
  </xsl:template>
  <xsl:template match="rdam:P30137 | rdamd:P30137">
    <xsl:value-of select="ld:fact('note', .)"/>
  </xsl:template>
  <xsl:template match="rdam:P30145 | rdamd:P30145">
    <xsl:value-of select="ld:fact('rights', ., 'access')"/>
  </xsl:template>
  <xsl:template match="rdam:P30146 | rdamd:P30146">
    <xsl:value-of select="ld:fact('rights', .)"/>
  </xsl:template>

  <!-- Carrier, media, issuance and content; thesis; language; extent; illustrations; summary; parts -->
  <xsl:template match="rdam:P30001 | rdamd:P30001 | rdamo:P30001 | rdam:P30002 | rdamd:P30002 | rdamo:P30002
      | rdam:P30003 | rdamd:P30003 | rdamo:P30003 | rdae:P20001 | rdaed:P20001 | rdaeo:P20001">
    <xsl:value-of select="ld:fact('type', .)"/>
  </xsl:template>
  <xsl:template match="rdaw:P10077 | rdawd:P10077 | rdaw:P10209 | rdawd:P10209">
    <xsl:value-of select="ld:fact('type', 'Thesis')"/>
    <xsl:value-of select="ld:fact('note', ., 'thesis')"/>
  </xsl:template>
  <xsl:template match="rdae:P20006 | rdaed:P20006 | rdaeo:P20006">
    <xsl:value-of select="ld:fact('language', .)"/>
  </xsl:template>
  <xsl:template match="rdam:P30182 | rdamd:P30182"><xsl:value-of select="ld:fact('extent', .)"/></xsl:template>
  <xsl:template match="rdam:P30182[../rdam:P30169]">
    <xsl:value-of select="ld:fact('extent', concat(., ' ; ', ../rdam:P30169))"/>
  </xsl:template>
  <xsl:template match="rdae:P20207 | rdaed:P20207 | rdaeo:P20207">
    <xsl:value-of select="ld:fact('illustration', .)"/>
  </xsl:template>
  <xsl:template match="rdae:P20069 | rdaed:P20069"><xsl:value-of select="ld:fact('abstract', .)"/></xsl:template>
  <xsl:template match="rdaw:P10147 | rdawd:P10147 | rdawo:P10147">
    <xsl:value-of select="ld:fact('contents', .)"/>
  </xsl:template>

  <!-- Subjects, and the category of the work -->
  <xsl:template match="rdaw:P10256 | rdawd:P10256 | rdawo:P10256 | rdaw:P10257 | rdawd:P10257 | rdawo:P10257
      | rdaw:P10261 | rdawd:P10261 | rdawo:P10261 | rdaw:P10262 | rdawd:P10262 | rdawo:P10262 | rdaw:P10263
      | rdawd:P10263 | rdawo:P10263 | rdaw:P10319 | rdawd:P10319 | rdawo:P10319">
    <xsl:value-of select="ld:fact('subject', .)"/>
  </xsl:template>
  <xsl:template match="rdaw:P10321 | rdawd:P10321 | rdawo:P10321">
    <xsl:value-of select="ld:fact('place', .)"/>
  </xsl:template>
  <xsl:template match="rdaw:P10322 | rdawd:P10322 | rdawo:P10322">
    <xsl:value-of select="ld:fact('period', .)"/>
  </xsl:template>
  <xsl:template match="rdaw:P10004 | rdawd:P10004 | rdawo:P10004 | rdam:P30335 | rdamd:P30335 | rdamo:P30335">
    <xsl:value-of select="ld:fact('genre', .)"/>
  </xsl:template>

  <!-- Identifiers, ISSN, URL; title of series and series statement -->
  <xsl:template match="rdam:P30004 | rdamd:P30004 | rdamo:P30004">
    <xsl:value-of select="ld:fact('identifier', .)"/>
  </xsl:template>
  <xsl:template match="rdaw:P10366 | rdawd:P10366">
    <xsl:value-of select="ld:fact('identifier', ., 'issn')"/>
  </xsl:template>
  <xsl:template match="rdam:P30154 | rdamd:P30154 | rdamo:P30154">
    <xsl:value-of select="ld:fact('url', .)"/>
  </xsl:template>
  <xsl:template match="rdam:P30157 | rdamd:P30157">
    <xsl:value-of select="ld:fact('series', .)"/>
    <xsl:value-of select="ld:fact('series-number', (../rdam:P30014 | ../rdamd:P30014)[last() = 1])"/>
  </xsl:template>
  <xsl:template match="rdam:P30106 | rdamd:P30106">
    <xsl:value-of select="ld:fact('series-statement', .)"/>
  </xsl:template>

  <!-- The University of Washington's extensions -->
  <xsl:template match="uw:hasLcClassificationPartA">
    <xsl:value-of select="ld:fact('lcc', concat(., ' ', ../uw:hasLcClassificationPartB))"/>
  </xsl:template>
  <xsl:template match="uw:hasCallNumber | uw:hasSuDocClassificationNumber">
    <xsl:value-of select="ld:fact('call-number', .)"/>
  </xsl:template>

  <!-- Any other element is searchable by its text or by its target's label. -->
  <xsl:template match="rdaw:* | rdawo:* | rdae:* | rdaeo:* | rdam:* | rdamo:*">
    <xsl:value-of select="ld:fact('text', .)"/>
  </xsl:template>
  <xsl:template match="rdai:P40047 | rdai:P40048 | rdai:P40050 | sinopia:* | uw:*"/>

</xsl:stylesheet>
