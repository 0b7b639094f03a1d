<?xml version="1.0" encoding="UTF-8"?>
<!-- What the repository of docs/recipes/repository.md answers. The records are made up. -->
<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/" xmlns:dc="http://purl.org/dc/elements/1.1/"
    xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/">
  <responseDate>2025-03-01T02:00:00Z</responseDate>
  <ListRecords>
    <record>
      <header><identifier>oai:repository.example.org:123/1</identifier><datestamp>2025-01-10</datestamp></header>
      <metadata>
        <oai_dc:dc>
          <dc:title>Salt marshes as coastal defence</dc:title>
          <dc:creator>Okafor, Ada</dc:creator>
          <dc:subject>Salt marshes</dc:subject>
          <dc:date>2025-01-10T09:30:00Z</dc:date>
          <dc:date>2024</dc:date>
          <dc:type>info:eu-repo/semantics/doctoralThesis</dc:type>
          <dc:language>en</dc:language>
          <dc:identifier>https://hdl.example.org/123/1</dc:identifier>
        </oai_dc:dc>
      </metadata>
    </record>
    <record>
      <header><identifier>oai:repository.example.org:123/2</identifier><datestamp>2025-02-03</datestamp></header>
      <metadata>
        <oai_dc:dc>
          <dc:title>Counting waders by drone</dc:title>
          <dc:creator>Lindqvist, Per</dc:creator>
          <dc:date>2023-06-30</dc:date>
          <dc:type>info:eu-repo/semantics/article</dc:type>
        </oai_dc:dc>
      </metadata>
    </record>
  </ListRecords>
</OAI-PMH>
