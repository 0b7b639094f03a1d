"""Requests to one server: pacing, the statuses that mean the same everywhere, and waiting out an outage."""

import logging
import re
import threading
import time
from collections.abc import Callable, Collection
from contextlib import suppress
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from typing import Any, TypeVar
from urllib.parse import urljoin, urlsplit

import requests
import tenacity

from indexer.errors import Outage, SetupError
from indexer.net.access import Access, was_sent_as
from indexer.net.reasons import reason_in, without_password

log = logging.getLogger("ldindex")
T = TypeVar("T")

BUSY = frozenset({408, 429, 500, 502, 503, 504})
_CONNECT_SECONDS = 10
# A server that has not answered once is more likely down or misnamed than restarting.
_FIRST_CONTACT_SECONDS = 10
_LONGEST_RETRY_AFTER = 900
_MOST_REASON_BYTES = 4 * 2**20  # a store may repeat a long query before its reason
# After these, a POST or PUT would be repeated without its body. A 307 or 308 keeps it.
_REDIRECTS_THAT_LOSE_THE_BODY = (301, 302, 303)
# Elasticsearch and OpenSearch on a full disk, and a Solr collection that is read-only for a backup.
_BLOCKED = re.compile(r"(?i)\bblocked by: |\bis read-only")


class Unavailable(Exception):
    """One attempt failed in a way that waiting may cure."""

    def __init__(self, reason: str, retry_after: float | None = None) -> None:
        super().__init__(reason)
        self.retry_after = retry_after


def retry_after(response: requests.Response) -> float | None:
    value = response.headers.get("Retry-After", "").strip()
    if value.isdecimal():
        return float(value)
    try:
        return max(0.0, (parsedate_to_datetime(value) - datetime.now(UTC)).total_seconds())
    except (TypeError, ValueError):
        return None


def broken_connection(error: requests.RequestException) -> Unavailable:
    if isinstance(error, requests.Timeout):
        return Unavailable("no answer in time")
    if "Name or service" in str(error) or "NameResolution" in str(error):
        return Unavailable("its host name is unknown")
    if "WRONG_VERSION_NUMBER" in str(error) or "RECORD_LAYER_FAILURE" in str(error):
        return Unavailable("it does not speak https on this port")
    return Unavailable("connection refused" if "refused" in str(error) else "the connection broke")


class Server:
    """One outside server, reached through one pooled session.

    ``role`` names the environment variables that hold its credentials. ``url`` never holds them.
    """

    def __init__(
        self, url: str, label: str, role: str | None, *, timeout: float, patience: float, rate: float | None = None
    ) -> None:
        self.url = without_password(url)
        self.label = f"{label} at {self.url}"
        self.timeout = timeout
        self.session = requests.Session()
        self._access = Access(self.session, url, role)
        self.has_answered = False
        self._role = role
        self._patience = patience
        self._interval = 1 / rate if rate else 0.0
        self._next_turn = 0.0
        self._turns = threading.Lock()
        self._closed = threading.Event()

    def refuse_redirects(self) -> None:
        """For a server that is sent bodies. Even a GET is refused, so that the address is mended before any write."""

        def refuse(response: requests.Response, **_: Any) -> None:
            if response.is_redirect and response.status_code in _REDIRECTS_THAT_LOSE_THE_BODY:
                response.close()
                raise SetupError(f"{self.label} {self.redirection(response)}")

        self.session.hooks["response"].append(refuse)

    def redirection(self, response: requests.Response) -> str:
        """What a redirect means for the address that the user gave, as the rest of a sentence about the server."""
        asked = response.url.partition("?")[0]
        try:
            target = without_password(urljoin(asked, response.headers["Location"])).partition("?")[0]
            asked_steps, target_steps = (urlsplit(address).path.strip("/").split("/") for address in (asked, target))
        except ValueError:
            return f"redirects to no valid address (HTTP {response.status_code}). Check the proxy in front of it."
        said = f"redirects to {target} (HTTP {response.status_code})"
        if asked_steps[-1] != target_steps[-1]:
            return f"{said}. If that is a login page, check the credentials; otherwise correct the address."
        # The steps at the end that both share are the request's own. What stands before them has moved.
        old, new = asked.rstrip("/"), target.rstrip("/")
        while not f"{self.url}/".startswith(f"{old}/") and old.rpartition("/")[2] == new.rpartition("/")[2] != "":
            old, new = old.rpartition("/")[0], new.rpartition("/")[0]
        address = target if asked == self.url else new + self.url.removeprefix(old)
        return f"{said}, and a request that follows would lose its body. Give the address as {address}"

    def close(self) -> None:
        """End every wait, in whichever thread."""
        self._closed.set()
        self.session.close()

    def request(self, method: str, url: str, **options: Any) -> requests.Response:
        """Send a request until the server gives an answer other than 'busy'."""
        return self.persist(lambda: self.attempt(method, url, **options))

    def attempt(self, method: str, url: str, busy: Collection[int] = BUSY, **options: Any) -> requests.Response:
        """Send a request once."""
        self._wait_for_turn()
        options.setdefault("timeout", (_CONNECT_SECONDS, self.timeout))
        # Given with each request, since REQUESTS_CA_BUNDLE would win over the session's own setting.
        options.setdefault("verify", self._access.ca_file)
        response = self._send(method, url, options)
        if digest := self._access.digest_to_try(response):
            second = self._send(method, url, {**options, "auth": digest})
            # If the server never asked for it, this is the answer to a stranger, who may see less.
            if was_sent_as("Digest", second):
                self.session.auth = digest
                response, second = second, response
            second.close()
        self.check(response, busy)
        return response

    def _send(self, method: str, url: str, options: dict[str, Any]) -> requests.Response:
        try:
            return self.session.request(method, url, **options)
        except requests.exceptions.SSLError as error:
            if "CERTIFICATE_VERIFY_FAILED" not in str(error):
                raise broken_connection(error) from error
            reason = str(error).partition("verify failed: ")[2].partition(" (_ssl")[0] or "no reason given"
            advice = self._access.advice_on_certificate(reason)
            raise SetupError(f"The certificate of {self.label} is not trusted ({reason}). {advice}") from error
        except requests.exceptions.InvalidHeader:
            raise SetupError(f"The token or key for {self.label} holds a line break. Set it again.") from None
        except requests.RequestException as error:
            raise broken_connection(error) from error

    def check(self, response: requests.Response, busy: Collection[int] = BUSY) -> None:
        """Raise for the statuses that mean the same from every server."""
        self.has_answered = True
        status = response.status_code
        if status in busy:
            raise Unavailable(f"HTTP {status} {self.reason(response)}".strip(), retry_after(response))
        if status in (401, 403) and self._role:
            reason = self.reason(response)
            said = f"HTTP {status} {reason}".strip()
            if _BLOCKED.search(reason):
                raise Unavailable(f"it takes no writes, as when its disk is full ({said})")
            advice = self._access.advice_on_refusal(status, reason)
            raise SetupError(f"Access to {self.label} was refused ({said}). {advice}")

    def reason(self, response: requests.Response, echo: str = "") -> str:
        """The server's own words on a refusal or a failure. ``echo`` is the query, if one was sent."""
        body = b""
        with response, suppress(requests.RequestException):  # the status is worth reporting even so
            for piece in response.iter_content(2**16):
                body += piece
                if len(body) > _MOST_REASON_BYTES:
                    break
        return self._access.without_secret(reason_in(body.decode(errors="replace"), echo))

    def persist(self, attempt: Callable[[], T]) -> T:
        """Repeat an attempt with back-off while it raises Unavailable, for as long as the job waits."""
        first_failure: list[float] = []

        def trouble(state: tenacity.RetryCallState) -> Unavailable:
            error = state.outcome.exception() if state.outcome else None
            assert isinstance(error, Unavailable)
            return error

        def pause(state: tenacity.RetryCallState) -> float:
            return max(trouble(state).retry_after or 0, min(0.25 * 2.0 ** min(state.attempt_number, 6), 8))

        def give_up(state: tenacity.RetryCallState) -> bool:
            first_failure.append(time.monotonic())
            patience = self._patience if self.has_answered else min(self._patience, _FIRST_CONTACT_SECONDS)
            return first_failure[-1] - first_failure[0] >= patience or pause(state) > _LONGEST_RETRY_AFTER

        def announce(state: tenacity.RetryCallState) -> None:
            if state.attempt_number == 1:
                log.warning("Waiting for %s: %s", self.label, trouble(state))
            self._next_turn = time.monotonic() + pause(state)  # other threads hold back too

        retrying = tenacity.Retrying(
            retry=tenacity.retry_if_exception_type(Unavailable),
            wait=pause,
            stop=give_up,
            before_sleep=announce,
            sleep=self._sleep,
            reraise=True,
        )
        try:
            return retrying(attempt)
        except Unavailable as error:
            raise Outage(
                f"Gave up on {self.label}: {error}. Check the address and the server, then run again to continue."
            ) from error

    def _wait_for_turn(self) -> None:
        with self._turns:
            now = time.monotonic()
            turn = max(now, self._next_turn)
            self._next_turn = turn + self._interval
        self._sleep(turn - now)

    def _sleep(self, seconds: float) -> None:
        if self._closed.wait(seconds):
            raise Outage(f"The connection to {self.label} was closed.")
