<?xml version="1.0" encoding="UTF-8"?>
<!-- The front matter of an article in JATS, or in the NLM tag sets before it. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:read="urn:ldindex:lift:function">

  <xsl:template match="article" mode="lift-format">
    <xsl:copy-of select="read:fields('ldf:format', ., 'text', 'Article')"/>
    <xsl:copy-of select="read:fields('language', @xml:lang | front//custom-meta[meta-name = 'lang']/meta-value)"/>
    <xsl:for-each select="front/journal-meta">
      <xsl:variable name="titles" select=".//journal-title"/>
      <xsl:copy-of select="read:fields('prism:publicationName', ($titles
          | self::*[not($titles)]//abbrev-journal-title)[1])"/>
      <xsl:copy-of select="read:fields('bibo:issn', issn)"/>
      <xsl:copy-of select="read:fields('publisher', publisher/publisher-name)"/>
      <xsl:copy-of select="read:fields('relators:pup', publisher/publisher-loc)"/>
    </xsl:for-each>
    <xsl:for-each select="front/article-meta">
      <!-- An archive adds the day on which it released its copy. -->
      <xsl:variable name="dates" select="pub-date[not(contains(' pmc-release nihms-submitted ', concat(' ',
          @pub-type, ' ')))]"/>
      <xsl:copy-of select="read:fields('title', title-group/article-title)"/>
      <xsl:copy-of select="read:fields('bibo:subtitle', title-group/subtitle)"/>
      <xsl:copy-of select="read:fields('title.alternative', title-group//trans-title | title-group/alt-title)"/>
      <xsl:apply-templates select="contrib-group/contrib" mode="lift-jats"/>
      <xsl:copy-of select="read:fields('own:affiliation', .//aff)"/>
      <xsl:copy-of select="read:fields('dcterms:issued', $dates/year[1] | $dates[not(year)]/string-date
          | $dates[not(year)]/@iso-8601-date)"/>
      <xsl:copy-of select="read:fields('dcterms:dateCopyrighted', .//copyright-year)"/>
      <xsl:copy-of select="read:fields('bibo:volume', volume)"/>
      <xsl:copy-of select="read:fields('bibo:issue', issue)"/>
      <xsl:copy-of select="read:fields('bibo:pageStart', fpage | elocation-id[not(../fpage)])"/>
      <xsl:copy-of select="read:fields('bibo:pageEnd', lpage)"/>
      <xsl:copy-of select="read:fields('description.abstract', abstract[not(@abstract-type)
          or not(../abstract[not(@abstract-type)])])"/>
      <xsl:copy-of select="read:fields('description', abstract[@abstract-type and ../abstract[not(@abstract-type)]]
          | trans-abstract)"/>
      <xsl:copy-of select="read:fields('subject', kwd-group[not(starts-with(@kwd-group-type, 'abbr'))]//kwd)"/>
      <!-- Without keywords, the subject areas count. The other groups are the sections of an issue. -->
      <xsl:copy-of select="read:fields('subject', article-categories[not(../kwd-group)]/subj-group[@subj-group-type]
          [not(contains(' heading display-channel article-type toc-major toc-heading ',
              concat(' ', read:lower(string(@subj-group-type)), ' ')))]//subject)"/>
      <xsl:copy-of select="read:fields('own:section', article-categories//subject)"/>
      <xsl:copy-of select="read:fields('dcterms:license', .//license/@href | .//license/license_ref)"/>
      <xsl:copy-of select="read:fields('dcterms:rights', .//copyright-statement)"/>
      <xsl:copy-of select="read:fields('dcterms:accessRights', .//free_to_read
          | .//license[@license-type = 'open-access'], 'text', 'info:eu-repo/semantics/openAccess')"/>
      <xsl:copy-of select="read:fields('note:', funding-group//funding-source, 'kind', 'funding')"/>
      <xsl:copy-of select="read:fields('bibo:doi', article-id[@pub-id-type = 'doi'])"/>
      <xsl:copy-of select="read:fields('dcterms:identifier', article-id[not(@pub-id-type = 'doi')])"/>
      <xsl:copy-of select="read:fields('ldf:key', article-id[1], 'text', read:joined(' ', ../journal-meta/issn[1],
          article-id[1]))"/>
      <xsl:copy-of select="read:fields('foaf:page', self-uri[not(contains(@content-type, '/')
          or contains(@content-type, 'pdf'))]/@href)"/>
      <xsl:for-each select="self-uri[contains(@content-type, '/') or contains(@content-type, 'pdf')]">
        <xsl:copy-of select="read:fields('file:', @href, 'type', @content-type)"/>
      </xsl:for-each>
    </xsl:for-each>
  </xsl:template>

  <xsl:template match="contrib" mode="lift-jats">
    <xsl:variable name="name" select="((. | name-alternatives)/*[self::name or self::string-name])[1]"/>
    <xsl:variable name="role" select="@contrib-type | ../@content-type[not(current()/@contrib-type)]"/>
    <xsl:variable name="text" select="read:joined(', ', $name/surname, $name/given-names, $name/suffix,
        $name[not(surname)])"/>
    <xsl:copy-of select="read:name('', $text, 'personal', $role, contrib-id)"/>
    <xsl:for-each select="(collab | collab-alternatives/collab[1])[not($name)]">
      <xsl:copy-of select="read:name('', read:joined(' ', node()[not(self::contrib-group)]), 'corporate', $role, /..)"/>
    </xsl:for-each>
  </xsl:template>

</xsl:stylesheet>
