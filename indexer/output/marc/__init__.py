"""A record as MARC 21, for VuFind's record page and for union catalogues."""
