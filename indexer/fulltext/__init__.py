"""The text of a record's files: fetching them, reading them, and keeping what was read."""
