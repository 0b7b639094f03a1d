"""Where a patron can go from a record: its landing page, its files, and pages about it."""

import mimetypes
import re
from collections import Counter
from collections.abc import Iterator
from urllib.parse import quote, urlsplit

from indexer.record.facts import Facts
from indexer.record.model import Link, Record
from indexer.record.nodes import Node

MOST_FILES_SHOWN = 10
_MOST_IMAGES_SHOWN = 3  # more are the pages of a book
_WEB = re.compile(r"(?:https?|ftp)://\S+", re.IGNORECASE)
_MEDIA_TYPE = re.compile(r"\b(?:application|audio|image|text|video)/[\w.+-]+")
_GALLEY = re.compile(r"/(?:article|preprint)/(?:view|viewFile|download)/[^/]+/[^/]")  # a file in OJS
_THUMBNAIL = re.compile(r"(?i)(?:thumb|preview)[^?]*\.(?:jpe?g|png|gif|webp)$|/thumbnail(?:/|$)|\.pdf\.jpg$")
# Python's own table, and not this machine's, so that every machine gives the same document.
_TYPE_OF_ENDING = mimetypes.MimeTypes().types_map[True] | {
    ".epub": "application/epub+zip", ".jp2": "image/jp2", ".webp": "image/webp", ".gz": "application/gzip",
    ".docx": "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}  # fmt: skip
_TEXTS = {"application/pdf": "PDF", "application/epub+zip": "EPUB", "text/html": "HTML", "text/plain": "plain text"}
_FILE_ENDING = re.compile(r"\.(?:pdf|epub|docx?|xlsx?|csv|zip|gz|txt|jpe?g|jp2|png|gif|tiff?|webp|mp[34]|wav)$")


def web_address(node: Node) -> str:
    """A node as a link that is safe to offer."""
    address = node.iri or node.text
    return address if _WEB.fullmatch(address) else ""


def stated_links(facts: Facts) -> list[Link]:
    links: dict[str, Link] = {}
    relations = []
    for fact in facts.found.get("url", ()):
        for node in fact.nodes:
            if not (address := web_address(node)) or fact.detail == "record":
                continue
            if fact.detail == "relation":
                relations.append(address)
                continue
            link = links.setdefault(address, Link(address, is_related=fact.detail == "related"))
            link.label = link.label or fact.qualifier or (facts.label(node) if node.term else "")
            link.is_related |= fact.detail != "file" and facts.vocabulary.is_about_a_work(link.label)
            stated = (
                each.iri or facts.text(each, "value") or facts.label(each) for each in facts.get(node, "media-type")
            )
            types = sorted(_MEDIA_TYPE.findall(" ".join([fact.media_type, *stated]).lower()))
            link.media_type = link.media_type or (types[0] if types else _type_by_ending(address))
            link.is_file |= fact.detail == "file" or (not fact.detail and link.media_type not in ("", "text/html"))
    return _with_relations(list(links.values()), relations)


def _with_relations(links: list[Link], relations: list[str]) -> list[Link]:
    """Repositories give a record's files, or its page, as mere relations. Others are left alone."""
    pages = [link.url.rstrip("/") + "/" for link in links if not link.is_file]
    for address in dict.fromkeys(relations):
        if any(address == link.url for link in links):
            continue
        is_on_site = any(link.url.split("/")[2] == address.split("/")[2] for link in links)
        media_type = _type_by_ending(address)
        if address.startswith(tuple(pages)) or _GALLEY.search(address) or (media_type and (is_on_site or not links)):
            links.append(Link(address, is_file=True, media_type=media_type))
        elif is_on_site and not pages:
            links.append(Link(address))
    return links


def _type_by_ending(address: str) -> str:
    try:
        ending = _FILE_ENDING.search(urlsplit(address).path.lower())
    except ValueError:
        return ""
    return _TYPE_OF_ENDING.get(ending[0], "") if ending else ""


def _resolvers(record: Record) -> Iterator[str]:
    own = sorted(
        (each for each in record.identifiers if not each.is_of_container), key=lambda each: each.scheme != "doi"
    )
    for each in own:
        if each.scheme == "doi":
            yield "https://doi.org/" + quote(each.value, safe="/():;")
        elif each.value.lower().startswith("hdl:"):
            yield "https://hdl.handle.net/" + quote(each.value[4:])
        elif urn := re.search(r"(?i)\burn:nbn:\S+", each.value):
            yield "https://nbn-resolving.org/" + quote(urn[0], safe=":/")


def add_links(facts: Facts, record: Record) -> None:
    """Choose among the links that the identifiers have left: the landing page first, and only a few files."""
    thumbnails = [address for node in facts.nodes("thumbnail") if (address := web_address(node))]
    offered = {web_address(node) for node, use in facts.detailed("url") if use == "file"}
    previews = [link.url for link in record.links if _THUMBNAIL.search(link.url) and link.url not in offered]
    if len(previews) < len(record.links):
        thumbnails += previews
        record.links = [link for link in record.links if link.url not in previews]
    record.thumbnail = thumbnails[0] if thumbnails else ""
    pages = [link for link in record.links if not link.is_file and not link.is_related]
    files = [link for link in record.links if link.is_file and not link.is_related]
    pages = pages or [Link(address) for address in _resolvers(record)][:1]
    images = [link for link in files if link.media_type.startswith("image/")]
    record.files = sorted(
        (link for link in files if not link.media_type.startswith("image/")),
        key=lambda link: link.media_type != "application/pdf",
    )
    if len(images) > _MOST_IMAGES_SHOWN:
        images = [] if pages or record.files else images[:1]
    related = [link for link in record.links if link.is_related]
    if not pages:
        related += [
            Link(address, is_related=True)
            for node, use in facts.detailed("url")
            if use == "record" and (address := web_address(node))
        ]
    shown = (record.files + images)[:MOST_FILES_SHOWN]
    _add_labels(facts, pages, shown)
    record.links = pages + shown + related


def _add_labels(facts: Facts, pages: list[Link], files: list[Link]) -> None:
    """Where there are files, a patron has to choose, and addresses do not say what is behind them."""
    # OJS gives the media types of an article's files apart from their addresses.
    stated = {found for node in facts.nodes("type") for found in _MEDIA_TYPE.findall(node.text.lower())}
    given: Counter[str] = Counter()
    for link in files:
        link.media_type = link.media_type or (min(stated) if len(stated) == len(files) == 1 else "")
        if not link.label:
            given[label := _label_of_file(link.media_type)] += 1
            link.label = label if given[label] == 1 else f"{label} {given[label]}"
    for link in pages if files else ():
        link.label = link.label or f"Page at {link.url.split('/')[2].rpartition('@')[2]}"


def _label_of_file(media_type: str) -> str:
    kind = media_type.partition("/")[0]
    if kind in ("image", "audio", "video"):
        return kind.capitalize()
    if media_type in _TEXTS:
        return f"Full text ({_TEXTS[media_type]})"
    return "Download" if media_type else "Full text"
