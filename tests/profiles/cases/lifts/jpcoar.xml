<jpcoar xmlns="https://github.com/JPCOAR/schema/blob/master/1.0/" xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
  <dc:title xml:lang="ja">潮の研究</dc:title><dc:title xml:lang="ja-Kana">シオ ノ ケンキュウ</dc:title><dc:language>jpn</dc:language>
  <creator><creatorName xml:lang="en">Mori, Taro</creatorName><creatorName xml:lang="ja">森, 太郎</creatorName></creator>
  <dc:type rdf:resource="http://purl.org/coar/resource_type/c_6501">journal article</dc:type>
  <identifier identifierType="URI">https://example.org/records/3</identifier><sourceTitle>海の紀要</sourceTitle>
  <file><URI label="本文">https://example.org/files/3.pdf</URI></file>
</jpcoar>
