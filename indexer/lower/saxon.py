"""Running XSLT 2 and 3 in Saxon."""

import re
import threading
import weakref
from collections.abc import Mapping
from pathlib import Path

from lxml import etree

from indexer.errors import RecordError, SetupError, need_extra
from indexer.lower import lint
from indexer.lower.scope import Scope
from indexer.lower.sheets import XSL, Sheets, on_disk, shown

_FEATURE = "http://saxon.sf.net/feature/"
# Saxon ends the process if one of its objects is freed on another thread than made it, as the garbage collector may
# do. So they are held here, by their thread and their owner, until that thread comes back to find the owner gone.
_HELD: dict[tuple[int, "weakref.ref[Saxon]"], list[object]] = {}


class Saxon:
    def __init__(self, sheets: Sheets, parameters: Mapping[str, str], scope: Scope) -> None:
        saxonche = need_extra("saxonche", "saxon", f"{shown(sheets.main)}, an XSLT 2 or 3 stylesheet,")
        _refuse_what_cannot_work(sheets)
        self._scope, self._main, self._error = scope, sheets.main, saxonche.PySaxonApiError
        self._saxon = saxonche.PySaxonProcessor(license=False)
        self._saxon.set_configuration_property(f"{_FEATURE}allowedProtocols", "file")
        # This also turns off xsl:result-document, and hides the environment, which holds the credentials.
        self._saxon.set_configuration_property(f"{_FEATURE}allow-external-functions", "false")
        compiler = self._saxon.new_xslt30_processor()
        held = _hold_for(self)
        held += [self._saxon, compiler]
        compiler.set_cwd(str(Path(sheets.main).parent))
        try:
            text = sheets.files[sheets.main].decode()
            self._executable = compiler.compile_stylesheet(stylesheet_text=text, encoding="UTF-8")
        except self._error as error:
            raise self._described(error) from error
        held.append(self._executable)
        for name, value in parameters.items():
            self._set(name, value)
        self._executable.set_property("!omit-xml-declaration", "yes")
        self._executable.set_property("!method", "xml")
        self._executable.set_property("!encoding", "UTF-8")

    def transform(self, xml: str) -> "etree._Element | None":
        try:
            self._set("subject", self._scope.subject)
            source = self._saxon.parse_xml(xml_text=xml, encoding="UTF-8")
            self._executable.set_global_context_item(xdm_item=source)
            result = self._executable.apply_templates_returning_string(xdm_value=source, encoding="UTF-8") or ""
            wrapper = etree.fromstring(f"<result>{result}</result>", etree.XMLParser(huge_tree=True))
        except (self._error, etree.XMLSyntaxError) as error:
            raise RecordError("lower", str(self._described(error))) from error
        return next(wrapper.iterchildren(etree.Element), None)

    def _set(self, name: str, value: str) -> None:
        self._executable.set_parameter(name, self._saxon.make_string_value(value, encoding="UTF-8"))

    def _described(self, error: Exception) -> SetupError:
        text = " ".join(str(error).split())
        place = re.search(r"on line (\d+)(?: column \d+)?(?: of (\S+\.xslt?))?", text)
        return SetupError(text[:500], (place and place[2]) or shown(self._main), int(place[1]) if place else None)


def _hold_for(owner: Saxon) -> list[object]:
    this_thread = threading.get_ident()
    for thread, earlier in list(_HELD):
        if thread == this_thread and earlier() is None:
            del _HELD[thread, earlier]
    return _HELD.setdefault((this_thread, weakref.ref(owner)), [])


def _refuse_what_cannot_work(sheets: Sheets) -> None:
    for name, root in sheets.trees():
        if on_disk(name) != Path(name) or ({lint.OWN, lint.PHP} & {*root.nsmap.values()} and _calls_ours(sheets)):
            raise SetupError(
                "the built-in stylesheets, ld: functions and php:function work only in XSLT 1.0. "
                'Set version="1.0", or do without them.',
                shown(sheets.main),
            )
        for element in root.iter(f"{XSL}result-document"):
            raise SetupError(
                "a stylesheet may write no file. Remove xsl:result-document.", shown(name), element.sourceline
            )
    if sheets.confined_to:
        for expression in lint.expressions(sheets):
            for _, function in expression.calls():
                if re.match(
                    r"doc|unparsed-text|json-doc|collection|uri-collection|transform|function-lookup", function
                ):
                    raise expression.fault(f"{function}() works on the command line, but not in the workbench.")


def _calls_ours(sheets: Sheets) -> bool:
    return any(namespace in (lint.OWN, lint.PHP) for each in lint.expressions(sheets) for namespace, _ in each.calls())
