"""Blank node labels in lines of N-Quads."""

import re

# All up to the next "_:" that is outside literals, IRIs and comments.
_UP_TO_LABEL = re.compile(
    rb"""((?:[^_"<#]++|<[^<>\n]*+>|"(?:[^"\\\n]++|\\.)*+"|\#[^\n]*+|_(?!:)|["<])*+)_:""",
)


def scoped(statements: bytes, scope: str) -> bytes:
    """N-Quads with the scope put before each label."""
    if not scope or b"_:" not in statements:
        return statements
    return f"_:{scope}-".encode().join(_UP_TO_LABEL.findall(statements + b"\n_:"))[:-1]


def labels_in(statements: bytes) -> set[bytes]:
    """The labels in N-Quads as pyoxigraph writes them."""
    return {piece.partition(b" ")[0] for piece in _UP_TO_LABEL.findall(statements + b"\n_:")[1:]}
