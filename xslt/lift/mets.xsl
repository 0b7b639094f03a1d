<?xml version="1.0" encoding="UTF-8"?>
<!-- METS and DIDL, which wrap a record in another format and list its files. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:read="urn:ldindex:lift:function">

  <!-- The record is that of the outermost division, but the whole of a set only points at its own METS. -->
  <xsl:template match="mets" mode="lift-format">
    <xsl:variable name="divisions" select="structMap[@TYPE = 'LOGICAL' or not(../structMap/@TYPE = 'LOGICAL')]//div"/>
    <xsl:variable name="own" select="$divisions[@DMDID][not(mptr) or not(div/@DMDID)][1]"/>
    <xsl:variable name="named" select="dmdSec[contains(concat(' ', $own/@DMDID, ' '), concat(' ', @ID, ' '))]//mods"/>
    <xsl:apply-templates select="($named | .//mods[not($named)])[1]" mode="lift-format">
      <xsl:with-param name="whole" select="dmdSec[@ID = $own/../@DMDID]//mods"/>
    </xsl:apply-templates>
    <xsl:copy-of select="read:fields('ldf:format', $own/@TYPE)"/>
  </xsl:template>

  <xsl:template match="mets" mode="lift-files">
    <xsl:variable name="offered" select="fileSec//fileGrp[contains(' DOWNLOAD ORIGINAL CONTENT PDF ', concat(' ',
        @USE, ' '))]/file"/>
    <xsl:variable name="of-pages" select="structMap[@TYPE = 'PHYSICAL']/div/div/fptr/@FILEID"/>
    <xsl:copy-of select="read:fields('foaf:page', amdSec//links/presentation)"/>
    <!-- Not the file of each page -->
    <xsl:for-each select="$offered[not($offered[20]) or @ID = current()/structMap/div/fptr/@FILEID]">
      <xsl:copy-of select="read:fields('file:', FLocat[not(../@ID = $of-pages)
          or not($offered[2])]/@href, 'type', @MIMETYPE)"/>
    </xsl:for-each>
    <xsl:copy-of select="read:fields('foaf:thumbnail', (fileSec//fileGrp[starts-with(@USE,
        'THUMB')]/file/FLocat/@href)[1])"/>
    <xsl:copy-of select="read:fields('ldf:institution', amdSec//rights/owner)"/>
    <xsl:copy-of select="read:fields('dcterms:license', amdSec//rights/license[contains(., '://')])"/>
    <xsl:copy-of select="read:fields('ldf:key', @OBJID)"/>
  </xsl:template>

  <!-- Each item says by a term of info:eu-repo what it is. -->
  <xsl:template match="DIDL" mode="lift-files">
    <xsl:for-each select=".//Item[Component/Resource/@ref]">
      <xsl:variable name="kind" select="concat(Descriptor//type/@resource, Descriptor//type, Descriptor//ObjectType)"/>
      <xsl:variable name="is-page" select="contains($kind, 'humanStartPage') or Item"/>
      <xsl:copy-of select="read:fields('foaf:page', Component/Resource[$is-page]/@ref)"/>
      <xsl:copy-of select="read:fields('file:', Component/Resource[not($is-page
          or contains($kind, 'Metadata'))]/@ref, 'type', Component/Resource/@mimeType)"/>
      <xsl:copy-of select="read:fields('dcterms:accessRights', Descriptor//accessRights)"/>
      <xsl:copy-of select="read:fields('ldf:embargo-end', Descriptor//available)"/>
    </xsl:for-each>
    <xsl:copy-of select="read:fields('dcterms:identifier', Item/Descriptor//Identifier)"/>
  </xsl:template>

</xsl:stylesheet>
