"""Copying MARC records with the variants of their headings added, for a catalogue that VuFind imports itself."""
