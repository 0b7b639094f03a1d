"""The dump: each record's triples, fetched in batches but always as if one at a time.

``dumper`` is the place to start reading. It runs the dump query (``construct`` or ``describe``), follows the record's
``links``, and looks up their ``surroundings``. ``walk`` defines what a description holds, and a ``describer`` fetches
descriptions, ``from_index`` or ``from_endpoint``.
"""
