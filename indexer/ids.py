"""The id that a record has in the index, unless its stylesheet writes one."""

from hashlib import sha256


def make_id(name: str, iri: str) -> str:
    """Patrons' bookmarks hang on this rule, so it never changes."""
    return f"{name}-{sha256(iri.encode()).hexdigest()[:32]}"
