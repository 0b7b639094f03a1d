<mets xmlns="http://www.loc.gov/METS/" xmlns:m="http://www.loc.gov/mods/v3" xmlns:xlink="http://www.w3.org/1999/xlink" OBJID="v2">
  <dmdSec ID="chapter"><mdWrap><xmlData><m:mods><m:titleInfo><m:title>Vorrede</m:title></m:titleInfo></m:mods></xmlData></mdWrap></dmdSec>
  <dmdSec ID="set"><mdWrap><xmlData><m:mods><m:titleInfo><m:title>Chronik der Küste</m:title></m:titleInfo></m:mods></xmlData></mdWrap></dmdSec>
  <dmdSec ID="own"><mdWrap><xmlData><m:mods><m:part><m:detail><m:number>Band 2</m:number></m:detail></m:part>
    <m:originInfo><m:dateIssued>1788</m:dateIssued></m:originInfo></m:mods></xmlData></mdWrap></dmdSec>
  <fileSec>
    <fileGrp USE="DEFAULT"><file ID="p1" MIMETYPE="image/jpeg"><FLocat xlink:href="https://example.org/1.jpg"/></file></fileGrp>
    <fileGrp USE="DOWNLOAD"><file ID="all" MIMETYPE="application/pdf"><FLocat xlink:href="https://example.org/all"/></file></fileGrp>
  </fileSec>
  <structMap TYPE="LOGICAL"><div DMDID="set"><mptr/><div DMDID="own" TYPE="volume"><div DMDID="chapter"/></div></div></structMap>
</mets>
