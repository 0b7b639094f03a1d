"""A Solr schema, and making documents fit it before Solr sees them."""

import json
import re
from dataclasses import dataclass
from fnmatch import fnmatchcase
from hashlib import sha256
from typing import Any

from lxml import etree

from indexer.builtin import builtin
from indexer.errors import RecordError, SetupError
from indexer.ids import make_id
from indexer.post import values
from indexer.post.document import (
    DIGEST,
    FEED,
    FIRST_INDEXED,
    IRI,
    LAST_INDEXED,
    LINKS,
    OURS_ALONE,
    Document,
    Entry,
)
from indexer.tally import Warnings

_SAFE_ID = re.compile(r"[A-Za-z0-9._:-]{1,120}")
# The field that marks each kind of VuFind core.
_KINDS = {"title": "biblio", "heading": "authority"}


@dataclass(frozen=True, slots=True)
class Rule:
    """What one field takes, its copies included."""

    is_single: bool
    repairs: tuple[tuple[values.Repair, str], ...]
    only_length: bool
    single_copies: tuple[str, ...]
    is_stored: bool


class Schema:
    """``is_binding`` is false where no core is at hand: VuFind's fields then only decide which values are lists."""

    def __init__(self, description: dict[str, Any], label: str, is_binding: bool = True) -> None:
        self._label, self._is_binding = label, is_binding
        # From schema version 1.7, strings have docValues unless they say otherwise.
        default = {"docValues": float(description.get("version", 1)) >= 1.7}
        types = {kind["name"]: default | kind for kind in description["fieldTypes"]}

        def resolved(fields: list[dict[str, Any]]) -> dict[str, dict[str, Any]]:
            return {field["name"]: {**types[field["type"]], **field} for field in fields}

        self._fields = resolved(description["fields"])
        self._patterns = resolved(sorted(description.get("dynamicFields", []), key=lambda field: -len(field["name"])))
        self._copies = description.get("copyFields", [])
        self._rules: dict[str, Rule | None] = {}
        self.unique_key = description.get("uniqueKey")
        self.fingerprint = sha256(json.dumps([description, is_binding], sort_keys=True).encode()).digest()

    @classmethod
    def stock(cls, core: str) -> "Schema":
        root = etree.parse(builtin(f"solr-conf/{core}/conf/schema.xml")).getroot()
        parts = {"fieldTypes": "fieldType", "fields": "field", "dynamicFields": "dynamicField"}
        return cls(
            {key: [dict(e.attrib) for e in root.iter(tag)] for key, tag in parts.items()}, core, is_binding=False
        )

    @property
    def kind(self) -> str | None:
        return next((kind for field, kind in _KINDS.items() if field in self._fields), None)

    @property
    def names(self) -> list[str]:
        """Of the fields that it lists one by one."""
        return sorted(self._fields)

    def rule(self, name: str) -> Rule | None:
        """None if the schema has no such field."""
        if name not in self._rules:
            self._rules[name] = self._make_rule(name)
        return self._rules[name]

    def conform(self, fields: dict[str, Any], iri: str, feed: str, warnings: Warnings) -> tuple[str, dict[str, Any]]:
        for name in (*OURS_ALONE, "_version_"):
            if fields.pop(name, None):
                warnings.add(f"The stylesheet cannot set {name}, so its value was left out", iri)
        id = _own_id(fields.pop("id"), iri, warnings) if "id" in fields else make_id(feed, iri)
        self._bridge_versions(fields)
        fitted: dict[str, Any] = {}
        filled_by_solr: list[str] = []
        rules = self._rules
        for name, given in fields.items():
            rule = rules.get(name) or self.rule(name)
            if rule and rule.is_single and len(given) > 1 and name.endswith("_str") and len(set(given)) > 1:
                warnings.add(f"Solr keeps only the first value of '{name}'. For several, call it {name}_mv", iri)
            if not self._is_binding:
                fitted[name] = given[0] if rule and rule.is_single and len(given) == 1 else given
            elif rule is None:
                self._check_kind(fields)
                warnings.once(f"The core has no field '{name}', so it is left out", iri)
            else:
                if rule.repairs and not (rule.only_length and max(map(len, given)) < 8000):
                    given = _repaired(name, given, rule, iri, warnings)
                if rule.is_single and len(given) > 1 and len(set(given)) > 1 and not name.endswith("_str"):
                    warnings.add(f"The field '{name}' takes one value, so only the first was kept", iri)
                if given:
                    fitted[name] = given[0] if rule.is_single else given
                    filled_by_solr += rule.single_copies
        for name in filled_by_solr:
            if fitted.pop(name, None):
                warnings.once(f"Solr fills '{name}' from another field, so the stylesheet's value is left out", iri)
        return id, fitted

    def body(self, document: Document, entry: Entry) -> dict[str, Any]:
        body = {"id": entry.id, FIRST_INDEXED: entry.first_indexed, LAST_INDEXED: entry.last_indexed, **document.fields}
        body[IRI], body[FEED], body[DIGEST] = entry.iri, entry.feed, entry.digest
        if document.links:
            body[LINKS] = document.links
        return body

    def _bridge_versions(self, fields: dict[str, Any]) -> None:
        if "recordtype" in fields and not self.rule("recordtype") and self.rule("record_format"):
            fields.setdefault("record_format", fields.pop("recordtype"))
        elif "record_format" in fields and not self.rule("record_format") and self.rule("recordtype"):
            fields.setdefault("recordtype", fields.pop("record_format"))

    def _check_kind(self, fields: dict[str, Any]) -> None:
        meant = {kind for field, kind in _KINDS.items() if any(name.startswith(field) for name in fields)}
        if meant and self.kind and self.kind not in meant:
            raise wrong_core(self._label, self.kind, meant.pop())

    def _definition(self, name: str) -> dict[str, Any] | None:
        patterns = (field for pattern, field in self._patterns.items() if fnmatchcase(name, pattern))
        return self._fields.get(name) or next(patterns, None)

    def _make_rule(self, name: str) -> Rule | None:
        if (own := self._definition(name)) is None:
            return None
        targets = [copy["dest"] for copy in self._copies if fnmatchcase(name, copy["source"])]
        copies = {target: field for target in targets if (field := self._definition(target))}
        single_copies = tuple(target for target, field in copies.items() if not _flag(field, "multiValued", False))
        repairs = dict.fromkeys(repair for field in (own, *copies.values()) if (repair := _repair_for(field)))
        return Rule(
            is_single=not _flag(own, "multiValued", False) or bool(single_copies),
            repairs=tuple(repairs),
            only_length=all(repair is values.term for repair, _ in repairs),
            single_copies=single_copies,
            is_stored=_flag(own, "stored", True),
        )


def wrong_core(label: str, kind: str, needed: str) -> SetupError:
    return SetupError(f"{label} is VuFind's {kind} core, but these are {needed} records. Point --solr at {needed}.")


def _flag(field: dict[str, Any], name: str, default: bool) -> bool:
    return field.get(name, default) in (True, "true")


def _repair_for(field: dict[str, Any]) -> tuple[values.Repair, str] | None:
    if not _flag(field, "indexed", True) and not _flag(field, "docValues", False) and "StrField" in field["class"]:
        return None
    analyzer = field.get("indexAnalyzer") or field.get("analyzer") or {}
    is_one_term = "keyword" in json.dumps([analyzer.get("tokenizer"), analyzer.get("class")]).lower()
    kind = "StrField" if is_one_term else field["class"]
    return next(((repair, said) for pattern, repair, said in values.REPAIRS if re.search(pattern, kind)), None)


def _repaired(name: str, given: list[str], rule: Rule, iri: str, warnings: Warnings) -> list[str]:
    for repair, said in rule.repairs:
        kept = []
        for value in given:
            if (better := repair(value)) is None:
                warnings.add(f"A value that the field '{name}' cannot hold was left out", f"'{value[:60]}' in {iri}")
                continue
            if better != value:
                warnings.add(f"{said} in '{name}'", f"'{value[:60]}' in {iri}")
            kept.append(better)
        given = kept
    return given


def _own_id(ids: list[str], iri: str, warnings: Warnings) -> str:
    if len(set(ids)) > 1:
        raise RecordError("lower", f"the stylesheet gave it {len(ids)} ids: {', '.join(ids[:3])}. Write one, or none.")
    if not _SAFE_ID.fullmatch(ids[0]):
        warnings.add("An id has characters, or a length, that VuFind's record pages may not take", f"{ids[0]} of {iri}")
    return ids[0]
