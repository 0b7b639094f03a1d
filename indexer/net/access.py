"""Who ldindex is to one server, and whom it trusts there. All of it comes from the environment or the URL."""

import os
import re
import ssl
from urllib.parse import unquote, urlsplit

import requests
from requests.auth import HTTPBasicAuth, HTTPDigestAuth

from indexer.builtin import VERSION
from indexer.errors import SetupError
from indexer.net.reasons import without_password

_CONTACT = "LDINDEX_CONTACT"
_ABOUT_CREDENTIALS = re.compile(r"(?i)^$|authenti|authori[sz]|credential|password|permission|denied|forbidden|token")
_ABOUT_THE_AGENT = re.compile(r"(?i)user.agent|robot policy")
# What OpenSSL says under the strict checks that are the default from Python 3.13.
_STRICT_CHECK = re.compile(r"(?i)key usage extension|Missing (Authority|Subject) Key Identifier|not marked critical")


class Access:
    """Reads the variables ``LDINDEX_<ROLE>_...`` into a session. With no role, only the URL's credentials count."""

    def __init__(self, session: requests.Session, url: str, role: str | None) -> None:
        self._session, self._role = session, role
        self._user = self._password = self._secret = ""
        session.headers["User-Agent"] = _user_agent()
        self._sign_in(url)
        self.ca_file = self._checked_ca_file()

    def digest_to_try(self, response: requests.Response) -> HTTPDigestAuth | None:
        """The credentials as Digest, if this refusal of them as Basic may mean that.

        Digest is Virtuoso's default, and Virtuoso does not say so to a request that comes with Basic.
        """
        challenge = response.headers.get("WWW-Authenticate", "Digest")
        is_refused = response.status_code == 401 and was_sent_as("Basic", response)
        if is_refused and self._user and "digest" in challenge.lower():
            return HTTPDigestAuth(self._user.encode().decode("latin-1"), self._password)
        return None

    def without_secret(self, text: str) -> str:
        """A server's words, which may repeat what it was sent."""
        if self._secret:
            text = re.sub(rf"(?<!\w){re.escape(self._secret)}(?!\w)", "...", text)
        return without_password(text)

    def advice_on_refusal(self, status: int, reason: str) -> str:
        if _ABOUT_THE_AGENT.search(reason):
            return f"Set {_CONTACT} to an e-mail or web address at which its operators can reach you."
        if status == 403 and not _ABOUT_CREDENTIALS.search(reason):
            return "Mend that on the server, then run again."
        other = self._variable("API_KEY" if self._role == "ELASTICSEARCH" else "TOKEN")
        return f"Check {self._variable('USER')} and {self._variable('PASSWORD')}, or {other}."

    def advice_on_certificate(self, reason: str) -> str:
        variable = self._variable("CA_FILE") if self._role else "REQUESTS_CA_BUNDLE"
        if _STRICT_CHECK.search(reason):
            return (
                "Python 3.13 and later refuse certificates that lack such details, as do the authorities that "
                "Elasticsearch made before April 2025. Have a new authority and certificate made, with a current "
                f"elasticsearch-certutil for example, and name the authority's file in {variable}. "
                "Until then, run ldindex on Python 3.12."
            )
        if "mismatch" in reason:
            return "Use the host name that the certificate was made for."
        if "expired" in reason:
            return "Have it renewed."
        if self.ca_file:
            return f"It was not signed by the authority in {self.ca_file}, which {variable} names."
        return f"Have it replaced, or name its authority's file in {variable}."

    def _variable(self, name: str) -> str:
        return f"LDINDEX_{self._role}_{name}"

    def _setting(self, name: str) -> str:
        return os.environ.get(self._variable(name), "") if self._role else ""

    def _sign_in(self, url: str) -> None:
        try:
            parts = urlsplit(url)
            valid = bool(parts.hostname) and parts.port != 0
        except ValueError:
            valid = False
        if not valid:
            raise SetupError(
                "An address cannot be read as a URL. Check its host and port, and put any password in the environment."
            )
        if token := self._setting("TOKEN").strip():
            self._session.headers["Authorization"], self._secret = f"Bearer {token}", token
        elif key := self._setting("API_KEY").strip():
            self._session.headers["Authorization"], self._secret = f"ApiKey {key}", key
        elif user := self._setting("USER") or unquote(parts.username or ""):
            self._user = user
            self._secret = self._password = self._setting("PASSWORD") or unquote(parts.password or "")
            self._session.auth = HTTPBasicAuth(user.encode(), self._password.encode())

    def _checked_ca_file(self) -> str | None:
        if not (file := self._setting("CA_FILE")):
            return None
        try:
            ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT).load_verify_locations(file)
        except OSError as error:
            problem = "holds no certificate in PEM form" if isinstance(error, ssl.SSLError) else "cannot be read"
            raise SetupError(f"{self._variable('CA_FILE')} names this file, which {problem}.", file) from error
        return file


def was_sent_as(scheme: str, response: requests.Response) -> bool:
    return response.request.headers.get("Authorization", "").startswith(f"{scheme} ")


def _user_agent() -> str:
    contact = os.environ.get(_CONTACT, "").strip()
    if not (contact.isascii() and contact.isprintable()):
        raise SetupError(f"{_CONTACT} takes an e-mail or web address, in ASCII and on one line.")
    return f"ldindex/{VERSION} (Linked Data indexer{f'; {contact}' if contact else ''})"
