"""MARC 21 bibliographic records: reading them, and describing them in RDF."""
