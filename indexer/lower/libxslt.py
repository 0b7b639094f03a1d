"""Running XSLT 1.0 in lxml, in a sandbox and with our extension functions."""

import re
from collections.abc import Callable, Mapping
from typing import Any

from lxml import etree

from indexer.errors import LdindexError, RecordError, SetupError
from indexer.lower import lint
from indexer.lower.scope import Scope
from indexer.lower.sheets import Sheets, shown
from indexer.xml import SANDBOX, parse_utf8, xml_parser

Read = Callable[[str], bytes | None]


class _Files(etree.Resolver):
    def __init__(self, sheets: Sheets, read: Read) -> None:
        super().__init__()
        self._sheets, self._read = sheets, read

    def resolve(self, system_url: Any, public_id: Any, scope: Any) -> Any:
        name = self._sheets.locate(system_url)
        if name is None or (content := self._read(name)) is None:
            raise RecordError("lower", f"the stylesheet asks for {shown(system_url)}, which cannot be read.")
        return self.resolve_string(content, scope, base_url=name)


class Libxslt:
    def __init__(self, sheets: Sheets, parameters: Mapping[str, str], scope: Scope, read: Read) -> None:
        self._scope = scope
        self._parameters: dict[str, Any] = {name: _parameter(name, value) for name, value in parameters.items()}
        self._source_parser = etree.XMLParser(huge_tree=True, resolve_entities=False, collect_ids=False)
        own, php = _functions(sheets, scope)
        lint.check(sheets, own, php)

        def call_php(_: object, name: str, *arguments: Any) -> Any:
            if lint.php_name(name) not in php:
                raise SetupError(f"the PHP function {name} is not supported.", shown(sheets.main))
            return php[lint.php_name(name)](*arguments)

        extensions: dict[Any, Any] = {(lint.OWN, name): function for name, function in own.items()}
        extensions[lint.PHP, "function"] = call_php
        extensions[lint.PHP, "functionString"] = lambda _, *arguments: call_php(_, *map(_string, arguments))
        parser = xml_parser()
        parser.resolvers.add(_Files(sheets, read))
        try:
            tree = parse_utf8(sheets.files[sheets.main], sheets.main, parser)
            self._transform = etree.XSLT(tree, extensions=extensions, access_control=SANDBOX)
        except etree.XSLTParseError as error:
            raise SetupError(*_described(error.error_log, str(error), sheets.main)) from error
        self._main = sheets.main

    def transform(self, xml: str) -> "etree._Element | None":
        scope = self._scope
        try:
            source = scope.source = etree.fromstring(xml, self._source_parser)
            result = self._transform(source, subject=etree.XSLT.strparam(scope.subject), **self._parameters)
        except LdindexError:
            raise
        except (etree.LxmlError, TypeError, ValueError, AttributeError, IndexError) as error:
            problem, file, line = _described(self._transform.error_log, str(error), self._main)
            if not isinstance(error, etree.LxmlError):
                problem = f"an extension function was called with the wrong arguments ({error})"
            if "infinite template recursion" in problem:
                problem = (
                    "a template calls itself without end. Look for an xsl:call-template or xsl:apply-templates that "
                    'leads back to it, as select="." and select=".." do.'
                )
            if "rights" in problem and "denied" in problem:
                problem = f"a stylesheet may write no file and reach no network ({problem})"
            raise RecordError("lower", str(SetupError(problem, file, line))) from error
        for entry in self._transform.error_log:
            scope.warnings.add("The stylesheet sent a message", f"{entry.message} (<{scope.subject}>)")
        return result.getroot()


def _functions(sheets: Sheets, scope: Scope) -> tuple[Mapping[str, Any], Mapping[str, Any]]:
    """Only the function sets that the stylesheet declares: lxml registers each again for every record."""
    own: Mapping[str, Any] = {}
    php: Mapping[str, Any] = {}
    texts = [sheets.files[name] for name in sheets.stylesheets]
    if any(lint.OWN.encode() in text for text in texts):
        from indexer.lower.functions import functions

        own = functions(scope)
    if any(lint.PHP.encode() in text for text in texts):
        from indexer.lower.php import php_functions

        php = php_functions(scope)
    return own, php


def _parameter(name: str, value: str) -> object:
    try:
        if not re.fullmatch(r"[^\W\d][\w.-]*", name) or name in ("subject", "profile_run"):
            raise ValueError("its name is taken, or is no XML name")
        return etree.XSLT.strparam(value)
    except ValueError as error:
        raise SetupError(f"The parameter '{name}' cannot go to a stylesheet: {error}.") from error


def _string(argument: Any) -> Any:
    if not isinstance(argument, list):
        return argument
    return "" if not argument else argument[0] if isinstance(argument[0], str) else "".join(argument[0].itertext())


def _described(log: Any, fallback: str, main: str) -> tuple[str, str, int | None]:
    """The problem, file and line in libxslt's log, which gives the place and the problem as separate entries."""
    entries = list(log)
    placed = next((entry for entry in entries if entry.line > 0), None)
    said = [entry.message for entry in entries if not re.match("(compilation|runtime) error", entry.message)]
    problem = shown("; ".join(dict.fromkeys(" ".join(text.split()) for text in said)) or fallback)[:500]
    file = placed.filename if placed and placed.filename not in (None, "<string>") else main
    return problem, shown(file), placed.line if placed else None
