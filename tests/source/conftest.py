import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from json import loads
from pathlib import Path

import pytest
from pyoxigraph import RdfFormat, parse


class Site(ThreadingHTTPServer):
    """A web site. ``pages`` maps a path to a body, to (status, headers, body), or to a function of the request."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.pages, self.requests = {}, []
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()

    def stop(self):
        self.shutdown()
        self.server_close()

    def handle_error(self, request, client_address):
        """Clients hang up on purpose here."""

    @property
    def paths(self):
        return [request.path for request in self.requests]


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self)
        pages = self.server.pages
        page = pages.get(self.path, pages.get(self.path.partition("?")[0], (404, {}, "")))
        page = page(self) if callable(page) else page
        status, headers, body = page if isinstance(page, tuple) else (200, {}, page)
        self.send_response(status)
        for name, value in headers.items():
            self.send_header(name, value)
        self.end_headers()
        for piece in [] if self.command == "HEAD" else [body] if isinstance(body, str | bytes) else body:
            self.wfile.write(piece.encode() if isinstance(piece, str) else piece)

    def do_HEAD(self):
        self.do_GET()

    def log_message(self, *_):
        pass


@pytest.fixture
def site():
    server = Site()
    yield server
    server.stop()


@pytest.fixture
def other_site():
    server = Site()
    yield server
    server.stop()


@pytest.fixture
def write():
    def write_file(name, content):
        path = Path(name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write_file


@pytest.fixture
def lift(cli):
    """Run ``ldindex lift``. The result has ``quads``, and ``values(local name)`` for one property's objects."""

    def run(*arguments):
        result = cli("lift", *arguments)
        result.quads = list(parse(result.out, RdfFormat.N_QUADS))
        result.values = lambda name: sorted(
            {quad.object.value for quad in result.quads if quad.predicate.value.endswith((f"/{name}", f":{name}"))}
        )
        return result

    return run


@pytest.fixture
def documents(cli):
    """Index into a file, and return the documents less their timestamps."""

    def run(*arguments, status=0):
        result = cli("index", *arguments, "--out", "out.jsonl", "--workers", 1)
        assert result.status == status, result.err
        found = [loads(line) for line in Path("out.jsonl").read_text().splitlines()]
        found.sort(key=lambda doc: doc["id"])
        return [{name: value for name, value in doc.items() if not name.endswith("_indexed")} for doc in found]

    return run
