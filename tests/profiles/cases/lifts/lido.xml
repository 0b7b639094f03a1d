<l:lidoWrap xmlns:l="http://www.lido-schema.org"><l:lido>
  <l:lidoRecID l:type="local">obj7</l:lidoRecID>
  <l:descriptiveMetadata xml:lang="de">
    <l:objectClassificationWrap><l:objectWorkTypeWrap><l:objectWorkType><l:term>Gemälde</l:term></l:objectWorkType></l:objectWorkTypeWrap></l:objectClassificationWrap>
    <l:objectIdentificationWrap><l:titleWrap><l:titleSet><l:appellationValue>Ebbe</l:appellationValue></l:titleSet></l:titleWrap></l:objectIdentificationWrap>
    <l:eventWrap>
      <l:eventSet><l:event><l:eventType><l:term>Herstellung</l:term></l:eventType><l:eventActor><l:actorInRole><l:actor l:type="person">
        <l:actorID l:source="GND">000000001</l:actorID><l:nameActorSet><l:appellationValue>Reed, Ann</l:appellationValue></l:nameActorSet></l:actor>
        <l:roleActor><l:term>Maler</l:term></l:roleActor></l:actorInRole></l:eventActor><l:eventDate><l:displayDate>um 1899</l:displayDate></l:eventDate></l:event></l:eventSet>
      <l:eventSet><l:event><l:eventType><l:term>Erwerb</l:term></l:eventType><l:eventDate><l:displayDate>1950</l:displayDate></l:eventDate></l:event></l:eventSet>
    </l:eventWrap>
  </l:descriptiveMetadata>
  <l:administrativeMetadata><l:recordWrap><l:recordInfoSet><l:recordInfoLink>https://example.org/objects/7</l:recordInfoLink></l:recordInfoSet></l:recordWrap></l:administrativeMetadata>
</l:lido></l:lidoWrap>
