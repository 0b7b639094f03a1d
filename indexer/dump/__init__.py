"""The dump: each record's triples, fetched in batches but always as if one at a time.

``dumper`` is the place to start reading. It runs the dump query (``construct`` or ``describe``), follows the record's
``links``, and looks up their ``surroundings`` and its ``lineage``. They all ask the ``reader``, which leaves out
what is ``withheld`` and keeps each record's ``log``. Its ``backend`` fetches ``from_mirror`` or ``from_endpoint``.
``impact`` goes the other way, from changed statements to what read them.
"""
