"""The words of a PDF, plain text, HTML, hOCR, ALTO or EPUB file. Its first bytes say which it is."""

import codecs
import posixpath
import re
import unicodedata
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import closing, suppress
from pathlib import Path
from urllib.parse import unquote

from lxml import etree

from indexer.fulltext.kept import Content
from indexer.text import evident_encoding

MOST_CHARACTERS = 10_000_000  # a thesis of a thousand pages has three million
_MOST_MARKUP_BYTES = 200_000_000
_ENCRYPTION = "META-INF/encryption.xml"
_NO_TEXT = "it holds no text. A scan needs OCR first."
_UNSEEN = ("script", "style", "head", "nav", "noscript", "template", "svg")
_INLINE = re.compile("a|abbr|b|bdi|cite|code|em|font|i|mark|q|s|small|span|strong|sub|sup|u|wbr")
_LIGATURES = {code: unicodedata.normalize("NFKC", chr(code)) for code in (*range(0xFB00, 0xFB07), 0x132, 0x133, 0x17F)}
_LIGATURE = re.compile(f"[{''.join(map(chr, _LIGATURES))}]")
# PDFium puts U+FFFE or U+0002 for a hyphen that ends a line. OCR of old print gives the not sign or the double hyphen.
_BREAK = re.compile(r"[-\u2010\u00ac\u2e17\u00ad\ufffe\x02](?:(?<=[\ufffe\x02])|[ \t\r]*\n)\s*(?=([^\W\d_]+))")
_WORD_BEFORE = re.compile(r"[^\W\d_]+$")
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_CHARSET = re.compile(rb"""(?i)(?:<meta[^>]+charset|<\?xml[^>]+encoding)\s*=\s*["']?([\w-]+)""")


class _Fault(Exception):
    pass


def read_file(file: Path, charset: str | None) -> Content:
    try:
        content = _read(file, charset)
    except _Fault as fault:
        return Content(fault=str(fault))
    content.text = searchable(content.text)
    if not content.text and not content.leads:
        content.fault = _NO_TEXT
    return content


def searchable(text: str) -> str:
    """Nothing tells "inter-/national" from "well-/known", so such a word is joined, and added as it was at the end."""
    text = _LIGATURE.sub(lambda ligature: _LIGATURES[ord(ligature[0])], unicodedata.normalize("NFC", text))
    parted: dict[str, None] = {}

    def join(line_end: re.Match[str]) -> str:
        if not (before := _WORD_BEFORE.search(text, max(line_end.start() - 40, 0), line_end.start())):
            return line_end[0]
        parted[f"{before[0]}-{line_end[1]}"] = None
        return ""

    whole = _BREAK.sub(join, text).replace("\u00ad", "")
    return _NOT_XML.sub(" ", "\n".join([whole, *parted])).strip()


def _read(file: Path, charset: str | None) -> Content:
    with file.open("rb") as opened:
        head = opened.read(2048)
    if b"%PDF-" in head[:1024]:
        return Content(_joined(_pdf_pages(file)))
    if head.startswith(b"PK\x03\x04"):
        return Content(_joined(_epub_chapters(file)))
    if re.search(rb"[\x00-\x08]", head) and not evident_encoding(head):
        raise _Fault("it is no PDF, text, HTML, ALTO, hOCR or EPUB.")
    if file.stat().st_size > _MOST_MARKUP_BYTES:
        raise _Fault(f"it is larger than {_MOST_MARKUP_BYTES // 1_000_000} MB.")
    text = _decoded(file.read_bytes(), charset)
    start = re.sub(r"(?s)<!--.*?-->|<\?.*?\?>", "", text[:20_000]).lstrip()
    if re.match(r"(?i)<!doctype html|<(?:html|head|body|meta|title|div|p|h1)[\s>]", start):
        return _page(text)
    if text.lstrip().startswith("<?xml") or re.match(r"<(?:\w+:)?(?:alto|TEI)[\s>]", start):
        return Content(_xml_text(text))
    return Content(_joined([text]))


def _joined(parts: Iterable[str]) -> str:
    """A little more than the limit, so that the caller sees that there was more."""
    taken, length = [], 0
    for part in parts:
        taken.append(part)
        if (length := length + len(part)) > MOST_CHARACTERS:
            break
    return "\n".join(taken)[: MOST_CHARACTERS + 100_000]


def _decoded(content: bytes, charset: str | None) -> str:
    """Servers often name Latin-1 for whatever they send, and bytes that are valid UTF-8 are hardly ever that."""
    with suppress(UnicodeDecodeError):
        return content.decode(evident_encoding(content) or "utf-8")
    declared = _CHARSET.search(content[:2048])
    for name in filter(None, (charset, declared and declared[1].decode())):
        with suppress(LookupError, UnicodeDecodeError):
            return content.decode("cp1252" if codecs.lookup(name).name == "iso8859-1" else name)
    return content.decode("cp1252", errors="replace")


def _pdf_pages(file: Path) -> Iterator[str]:
    import pypdfium2

    try:
        with closing(pypdfium2.PdfDocument(file)) as pdf:
            for page in pdf:
                with closing(page), closing(page.get_textpage()) as text:
                    yield text.get_text_range()
    except pypdfium2.PdfiumError as error:
        is_locked = re.search("(?i)password|security", str(error))
        raise _Fault("it is locked with a password." if is_locked else "it is a torn or damaged PDF.") from error


def _epub_chapters(file: Path) -> Iterator[str]:
    try:
        with zipfile.ZipFile(file) as book:
            if "META-INF/container.xml" not in book.namelist():
                raise _Fault("it is a ZIP archive, and no EPUB.")
            path = _xml(book.read("META-INF/container.xml")).findall(".//{*}rootfile")[0].attrib["full-path"]
            package = _xml(book.read(path))
            places = {item.get("id"): item.get("href", "") for item in package.iter("{*}item")}
            locked = book.read(_ENCRYPTION).decode(errors="replace") if _ENCRYPTION in book.namelist() else ""
            for place in filter(None, (places.get(each.get("idref")) for each in package.iter("{*}itemref"))):
                if place in locked:
                    raise _Fault("it is locked by its publisher.")
                chapter = book.read(posixpath.normpath(posixpath.join(posixpath.dirname(path), unquote(place))))
                yield _page(_decoded(chapter, None)).text
    except (zipfile.BadZipFile, KeyError, IndexError, RuntimeError) as error:
        raise _Fault("it is a torn or damaged EPUB.") from error


def _xml(content: bytes, encoding: str | None = None) -> etree._Element:
    parser = etree.XMLParser(encoding=encoding, resolve_entities=False, no_network=True, huge_tree=True)
    try:
        return etree.fromstring(content, parser)
    except etree.XMLSyntaxError as error:
        raise _Fault(f"it is torn or damaged XML ({error.msg}).") from error


def _xml_text(text: str) -> str:
    root = _xml(text.lstrip().encode(), "utf-8")
    if etree.QName(root).localname.lower() != "alto":
        return _joined([" ".join(map(str, root.itertext()))])
    return _joined(
        " ".join(word.get("CONTENT", "") for word in line.iter("{*}String")).rstrip("-" * _is_parted(line))
        + "-" * _is_parted(line)
        for line in root.iter("{*}TextLine")
    )


def _is_parted(line: etree._Element) -> bool:
    return line.find("{*}HYP") is not None or line.find("{*}String[@SUBS_TYPE='HypPart1']") is not None


def _page(text: str) -> Content:
    # XHTML may close a title or a script within its tag, which would hide all that follows from an HTML parser.
    text = re.sub(r"(?i)<(title|script|style)\b[^<>]*/>", "", text)
    root = etree.fromstring(text.encode(errors="replace") + b"<p>", etree.HTMLParser(encoding="utf-8", huge_tree=True))
    leads = [
        each.get("content", "") for each in root.iter("meta") if each.get("name", "").lower() == "citation_pdf_url"
    ]
    if not leads:  # the viewer of OJS
        links = (each for each in root.iter("a") if "download" in each.get("class", "").split())
        leads = [each.get("href", "") for each in links if "/download/" in each.get("href", "")][:1]
    etree.strip_elements(root, *_UNSEEN, etree.Comment, with_tail=False)
    for element in root.iter(etree.Element):
        kind = element.get("class", "")  # hOCR has words and lines as spans
        if "ocrx_word" in kind:
            element.tail = " " + (element.tail or "").strip()
        elif not _INLINE.fullmatch(str(element.tag)) or kind.startswith("ocr_"):
            element.text, element.tail = "\n" + (element.text or ""), "\n" + (element.tail or "")
    words = re.sub(r"[^\S\n]*\n\s*", "\n", "".join(map(str, root.itertext())))
    return Content(_joined([words]), [lead.strip() for lead in leads if lead.strip()], is_page=True)
