"""The library's own catalogue, which shares the core with a feed: its headings, and the records that both have."""
