"""The record: what a catalogue entry is, in no vocabulary, and the rules that make it of a stylesheet's facts."""
