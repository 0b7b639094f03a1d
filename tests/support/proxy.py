"""A local proxy in front of a real server, to count its requests and to make faults happen."""

import json
import socket
import threading
from contextlib import suppress
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlencode, urlsplit

import requests


@dataclass
class Seen:
    path: str
    headers: dict
    body: bytes

    @property
    def is_plain_query(self):
        return "application/sparql-query" in self.headers.values()

    @property
    def query(self):
        if self.is_plain_query:
            return self.body.decode()
        return parse_qs(self.body.decode() or urlsplit(self.path).query).get("query", [""])[0]

    def ask_instead(self, query):
        self.body = urlencode({"query": query}).encode()
        self.headers = {"Accept": self.headers["Accept"], "Content-Type": "application/x-www-form-urlencoded"}


@dataclass
class Reply:
    status: int = 200
    body: bytes = b""
    headers: dict = field(default_factory=dict)
    cut_at: int | None = None  # drop the connection after this many bytes of the body


class Proxy:
    """``fault(request, forward)`` returns the Reply to give; ``forward()`` gets the real server's."""

    def __init__(self, upstream, fault=None, tls=None):
        self.fault, self.seen = fault, []
        parts = urlsplit(upstream)
        self._origin = f"{parts.scheme}://{parts.netloc}"
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), self._handler())
        self._server.handle_error = lambda *_: None  # clients are killed on purpose
        if tls:
            self._server.socket = tls.wrap_socket(self._server.socket, server_side=True)
        self.url = f"{'https' if tls else 'http'}://127.0.0.1:{self._server.server_port}{parts.path}"

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=(0.02,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self._server.shutdown()
        self._server.server_close()

    def _forward(self, method, seen):
        try:
            answer = requests.request(
                method, self._origin + seen.path, data=seen.body, headers=seen.headers, timeout=120
            )
        except requests.ConnectionError:
            return Reply(502, b"Bad gateway")
        return Reply(answer.status_code, answer.content, {"Content-Type": answer.headers.get("Content-Type", "")})

    def _handler(self):
        proxy = self

        class Handler(BaseHTTPRequestHandler):
            protocol_version = "HTTP/1.1"
            disable_nagle_algorithm = True

            def relay(self):
                body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
                seen = Seen(self.path, {k: v for k, v in self.headers.items() if k.lower() != "host"}, body)
                proxy.seen.append(seen)
                fault = proxy.fault or (lambda _, forward: forward())
                reply = fault(seen, lambda: proxy._forward(self.command, seen))
                self.send_response(reply.status)
                for name, value in {**reply.headers, "Content-Length": len(reply.body)}.items():
                    self.send_header(name, str(value))
                self.end_headers()
                self.wfile.write(reply.body[: reply.cut_at])
                if reply.cut_at is not None:
                    self.close_connection = True
                    with suppress(OSError):
                        self.connection.shutdown(socket.SHUT_RDWR)

            do_GET = do_POST = do_PUT = do_DELETE = do_HEAD = relay

            def log_message(self, *_):
                pass

        return Handler


def on_nth(matches, number, action):
    """A fault that acts once, before the matching request with this number."""
    found, lock = [], threading.Lock()

    def fault(seen, forward):
        with lock:
            found.extend([seen] * matches(seen))
            if matches(seen) and len(found) == number:
                action()
        return forward()

    return fault


def timed_out(reply, rows):
    """A store's answer as if its time ran out after so many rows: well-formed, with status 200 and no other sign."""
    if "json" in reply.headers.get("Content-Type", ""):
        answer = json.loads(reply.body)
        del answer["results"]["bindings"][rows:]
        reply.body = json.dumps(answer).encode()
    elif reply.status == 200:
        reply.body = b"".join(reply.body.splitlines(keepends=True)[: rows + 1])
    return reply
