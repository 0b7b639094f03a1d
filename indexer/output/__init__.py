"""What is made of a record: VuFind's Solr fields, and MARC."""
