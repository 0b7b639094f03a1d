<?xml version="1.0" encoding="UTF-8"?>
<!-- Linked Art and CIDOC CRM. The kind of a name, a note or a link is told by its term in the Getty's Art and Architecture
     Thesaurus: 300404670 is the primary name, 300133025 any work of art, 300054686 publishing, and 300264578 a web page. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:ld="urn:ldindex:xslt"
    xmlns:crm="http://www.cidoc-crm.org/cidoc-crm/"
    xmlns:dc="http://purl.org/dc/elements/1.1/"
    xmlns:foaf="http://xmlns.com/foaf/0.1/"
    xmlns:la="https://linked.art/ns/terms/"
    xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
    xmlns:rdfs="http://www.w3.org/2000/01/rdf-schema#">

  <xsl:import href="ldindex:vufind/library.xsl"/>

  <xsl:variable name="DESCRIPTIONS" select="'300435416 300080091 300411780 300026032'"/>
  <xsl:variable name="EXTENTS" select="'300435430 300266036 300435429 300010358'"/>
  <xsl:variable name="RIGHTS" select="'300435434 300055547'"/>

  <!-- The same templates read the object, and the image or text that it carries. -->
  <xsl:template name="facts">
    <xsl:variable name="names" select="crm:P102_has_title
        | crm:P1_is_identified_by[not(*/rdf:type[contains(@rdf:resource, 'dentifier')])]"/>
    <xsl:variable name="primary"
        select="$names[*/crm:P2_has_type[contains(@rdf:resource | */@rdf:about, '300404670')]]"/>
    <xsl:for-each select="$primary | $names[not($primary)]">
      <xsl:value-of select="ld:fact('title', */crm:P190_has_symbolic_content | */rdf:value | text())"/>
      <xsl:value-of select="ld:fact('title', *[not(crm:P190_has_symbolic_content | rdf:value)]/rdfs:label)"/>
    </xsl:for-each>
    <xsl:value-of select="ld:fact('title', rdfs:label[not($names/*/* | $names/text())])"/>
    <xsl:value-of select="ld:fact('other-title', $names/*/crm:P190_has_symbolic_content)"/>
    <xsl:apply-templates select="*"/>
    <xsl:value-of select="ld:fact('url', $subject, 'record')"/>
    <xsl:apply-templates select="../*[crm:P108_has_produced | crm:P94_has_created]" mode="making"/>
    <xsl:apply-templates select="(crm:P65_shows_visual_item | crm:P128_carries)/*/*[not(self::rdf:type)]"/>
  </xsl:template>

  <xsl:template match="crm:P1_is_identified_by[*/rdf:type[contains(@rdf:resource, 'dentifier')]]">
    <xsl:value-of select="ld:fact('identifier', */crm:P190_has_symbolic_content | */rdf:value
        | *[not(crm:P190_has_symbolic_content)]/rdfs:label)"/>
  </xsl:template>
  <xsl:template match="crm:P2_has_type[not(contains(@rdf:resource | */@rdf:about, '300133025'))]">
    <xsl:value-of select="ld:fact('type', ., 'genre')"/>
  </xsl:template>

  <!-- Who made it, when and where. A making may have parts, each with a technique as its role. -->
  <xsl:template match="crm:P108i_was_produced_by | crm:P94i_was_created_by | crm:P92i_was_brought_into_existence_by">
    <xsl:apply-templates select="*" mode="making"/>
  </xsl:template>
  <xsl:template match="*" mode="making">
    <xsl:value-of select="ld:fact('creator', crm:P14_carried_out_by)"/>
    <xsl:value-of select="ld:fact('date',
        crm:P4_has_time-span/*/crm:P1_is_identified_by/*/crm:P190_has_symbolic_content, 1)"/>
    <xsl:value-of select="ld:fact('date', crm:P4_has_time-span/*/crm:P82a_begin_of_the_begin, 2)"/>
    <xsl:value-of select="ld:fact('date', crm:P4_has_time-span
        | crm:P4_has_time-span/*/crm:P82_at_some_time_within, 3)"/>
    <xsl:value-of select="ld:fact('imprint-place', crm:P7_took_place_at, 'production')"/>
    <xsl:value-of select="ld:fact('text', crm:P32_used_general_technique | crm:P15_was_influenced_by)"/>
    <xsl:apply-templates select="crm:P9_consists_of/*
        | crm:P140i_was_attributed_by/*/crm:P141_assigned/*" mode="making"/>
  </xsl:template>
  <xsl:template match="crm:P16i_was_used_for[*/crm:P2_has_type[contains(@rdf:resource | */@rdf:about, '300054686')]]">
    <xsl:value-of select="ld:fact('publisher', */crm:P14_carried_out_by)"/>
    <xsl:value-of select="ld:fact('date', */crm:P4_has_time-span/*/crm:P82a_begin_of_the_begin, 1)"/>
    <xsl:value-of select="ld:fact('imprint-place', */crm:P7_took_place_at)"/>
  </xsl:template>

  <!-- Notes -->
  <xsl:template match="crm:P67i_is_referred_to_by">
    <xsl:variable name="text" select="*/crm:P190_has_symbolic_content | */rdf:value"/>
    <xsl:variable name="kinds" select="*/crm:P2_has_type/@rdf:resource | */crm:P2_has_type/*/@rdf:about"/>
    <xsl:variable name="terms" select="$kinds[contains(., '/aat/')]"/>
    <xsl:choose>
      <xsl:when test="not($kinds) or $terms[contains($DESCRIPTIONS, substring-after(., '/aat/'))]">
        <xsl:value-of select="ld:fact('description', $text)"/>
      </xsl:when>
      <xsl:when test="$terms[contains($EXTENTS, substring-after(., '/aat/'))]">
        <xsl:value-of select="ld:fact('extent', $text)"/>
      </xsl:when>
      <xsl:when test="$terms[contains($RIGHTS, substring-after(., '/aat/'))]">
        <xsl:value-of select="ld:fact('rights', $text)"/>
      </xsl:when>
      <xsl:otherwise><xsl:value-of select="ld:fact('note', $text)"/></xsl:otherwise>
    </xsl:choose>
  </xsl:template>
  <xsl:template match="crm:P3_has_note"><xsl:value-of select="ld:fact('description', .)"/></xsl:template>
  <xsl:template match="crm:P45_consists_of"><xsl:value-of select="ld:fact('text', .)"/></xsl:template>
  <xsl:template match="crm:P72_has_language"><xsl:value-of select="ld:fact('language', .)"/></xsl:template>
  <xsl:template match="crm:P104_is_subject_to">
    <xsl:value-of select="ld:fact('rights', */crm:P2_has_type)"/>
  </xsl:template>

  <!-- Subjects, holders and wholes -->
  <xsl:template match="crm:P62_depicts | crm:P138_represents | crm:P129_is_about">
    <xsl:value-of select="ld:fact('subject', .)"/>
  </xsl:template>
  <xsl:template match="crm:P52_has_current_owner">
    <xsl:value-of select="ld:fact('institution', .)"/>
    <xsl:value-of select="ld:fact('text', .)"/>
  </xsl:template>
  <xsl:template match="crm:P50_has_current_keeper | la:member_of">
    <xsl:value-of select="ld:fact('text', .)"/>
  </xsl:template>
  <xsl:template match="crm:P46i_forms_part_of"><xsl:value-of select="ld:fact('container', .)"/></xsl:template>

  <!-- Links. A page or an image has an access point, or else is named by its own address. -->
  <xsl:template match="crm:P129i_is_subject_of">
    <xsl:for-each select="(* | */la:digitally_carried_by/*)[dc:format = 'text/html'
        or crm:P2_has_type[contains(@rdf:resource | */@rdf:about, '300264578')]]">
      <xsl:value-of select="ld:fact('url', la:access_point/@rdf:resource | la:access_point/*/@rdf:about
          | @rdf:about[not(../la:access_point | ../la:digitally_carried_by)])"/>
    </xsl:for-each>
  </xsl:template>
  <xsl:template match="crm:P138i_has_representation">
    <xsl:value-of select="ld:fact('thumbnail', */la:digitally_shown_by/*/la:access_point
        | self::*[not(*/la:digitally_shown_by)])"/>
  </xsl:template>
  <xsl:template match="la:access_point | foaf:homepage | foaf:page">
    <xsl:value-of select="ld:fact('url', .)"/>
  </xsl:template>

</xsl:stylesheet>
