"""HTTP for every server that ldindex talks to."""

from indexer.net.reasons import excerpt, reason_in, without_password
from indexer.net.server import BUSY, Server, Unavailable, broken_connection, retry_after

__all__ = [
    "BUSY",
    "Server",
    "Unavailable",
    "broken_connection",
    "excerpt",
    "reason_in",
    "retry_after",
    "without_password",
]
