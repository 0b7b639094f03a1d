"""Finding a server's own reason in the body of an answer, for a message."""

import json
import re
from typing import Any

_LONGEST = 400
_MARKUP = re.compile(r"(?is)<(style|script|title)\b.*?</\1>|</?[a-z!][a-z0-9]*(\s[^>]*)?/?>")
_JAVA_EXCEPTION = re.compile(r"(?m)^(?:Caused by: )?((?:[a-z]\w*\.){2,}[\w$]*(?:Exception|Error)\b.*)")
_JAVA_WRAPPERS = re.compile(r"(?:java\.(?:util\.concurrent\.Execution|lang\.Runtime)Exception: )+")
_BLAZEGRAPH_ECHO = "SPARQL-QUERY:"


def without_password(text: str) -> str:
    """The text with the user and password of every URL in it removed."""
    return re.sub(r"(?i)(https?://)[^/\s]*@", r"\1", text)


def excerpt(body: str) -> str:
    """The start of an answer's text, without markup."""
    return " ".join(_MARKUP.sub(" ", body[:20000]).split())[:_LONGEST]


def reason_in(body: str, echo: str = "") -> str:
    """Why a server refused or failed. ``echo`` is the query, which some stores repeat before they give a reason."""
    if reason := _json_reason(body) or blazegraph_reason(body):
        return reason
    return excerpt(body.replace(echo.strip(), "") if echo else body)


def blazegraph_reason(body: str) -> str | None:
    """Blazegraph writes the whole query and then a stack trace, even into an answer that it has begun."""
    if not (exceptions := _JAVA_EXCEPTION.findall(body.partition(_BLAZEGRAPH_ECHO)[2])):
        return None
    return " ".join(_JAVA_WRAPPERS.sub("", exceptions[0]).split())[:_LONGEST]


def error_reason(error: Any) -> str:
    """The text of an error object of Solr, Elasticsearch or OpenSearch, with its causes."""
    if not isinstance(error, dict):
        return str(error)[:_LONGEST]
    roots = error.get("root_cause")
    causes = [error, error.get("caused_by"), *(roots[:1] if isinstance(roots, list) else ())]
    texts = [cause.get("reason") or cause.get("msg") for cause in causes if isinstance(cause, dict)]
    return ("; ".join(dict.fromkeys(str(text) for text in texts if text)) or str(error))[:_LONGEST]


def _json_reason(body: str) -> str | None:
    try:
        answer = json.loads(body)
    except (ValueError, RecursionError):
        return None
    if not isinstance(answer, dict):
        return None
    # QLever says "exception", after the query. Stardog and most gateways say "message".
    error = answer.get("exception") or answer.get("message") or answer.get("error")
    return " ".join(error_reason(error).split()) if error else None
