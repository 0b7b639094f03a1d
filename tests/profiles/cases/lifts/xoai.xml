<metadata xmlns="http://www.lyncode.com/xoai">
  <element name="dc">
    <element name="title"><element name="none"><field name="value">Salt marshes</field></element></element>
    <element name="contributor"><element name="author"><element name="none"><field name="value">Reed, Ann</field></element></element>
      <element name="advisor"><element name="none"><field name="value">Hall, Ida</field></element></element></element>
    <element name="description"><element name="provenance"><element name="en"><field name="value">INTERNAL</field></element></element></element>
    <element name="identifier"><element name="uri"><element name="none"><field name="value">https://example.org/handle/7</field></element></element></element>
  </element>
  <element name="bundles">
    <element name="bundle"><field name="name">ORIGINAL</field><element name="bitstreams"><element name="bitstream">
      <field name="name">marshes.pdf</field><field name="format">application/pdf</field><field name="url">https://example.org/bitstream/7/1</field></element></element></element>
    <element name="bundle"><field name="name">LICENSE</field><element name="bitstreams"><element name="bitstream">
      <field name="url">https://example.org/INTERNAL</field></element></element></element>
  </element>
</metadata>
