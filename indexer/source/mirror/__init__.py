"""The mirror: the statements of files, or of a store's whole graph, in SQLite, with what changed among them.

``rows`` says how one IRI's statements are kept, ``tables`` looks them up, ``segments`` cuts the input into the pieces
that are replaced as a whole, ``refresh`` replaces them, and ``differences`` works out what that changed.
"""
