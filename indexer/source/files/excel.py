"""Recognising the CSV that Excel saves on a Western Windows, which names no encoding.

Any bytes can be read as Windows-1252. They are taken for it only if every word then looks Western European, since
Polish, Czech, Russian or a Macintosh file would otherwise be bent without a word.
"""

import re
from dataclasses import replace

from indexer.source.files.decoding import Text, is_utf8
from indexer.source.files.inputs import Reading

_NOTICE = "A table is not UTF-8, and was read as Windows-1252. If its accents are wrong, name another with --encoding"
_ALPHABETS = (
    "àâæçéèêëîïôœùûüÿ",  # French
    "äöüßé",  # German
    "áéíñóúüªº",  # Spanish
    "áàâãçéêíóôõúüªº",  # Portuguese
    "àçèéìíïòóùúü",  # Italian and Catalan
    "áäéëèíïóöúü",  # Dutch
    "åäæéöøü",  # Scandinavian
    "áæéíóöúðþý",  # Icelandic
    "áäéíöšž",  # Finnish, and Slavic names
    "µ",
)
_WORD = re.compile(r"[^\W\d_]+")
_NOT_WESTERN = re.compile(
    r"[\udc00-\udcff]"  # a byte that Windows-1252 lacks
    r"|[Â-ß][\u0080-¿](?<!ß[«»\xa0])|Ã[^\x00-\x7fÀ-ÿ]|â€"  # UTF-8
    r"|[A-Za-z][‚„†‡ˆ‰‹›˜¡¢£¤¥¦§¨©¬¯±³¶¸¹¼½¾¿×÷ƒ]+[a-z]|[£¥³¹][a-z]{2}|[a-z]{3}[³¹‚]"  # a sign for a letter
    r"|[a-z][À-ÖØ-ÞŠŒŽŸ]"  # a capital within a word
    r"|[À-ÖØ-öø-ÿ]{4}"  # another script
    r"|[èÈ][aeiouyk]|ì[a-z]|ø[íá]|õ(?!e)|iæ\b"  # č, ě, ř, ő and ć of Windows-1250
)


def as_excel_saved_it(text: Text, reading: Reading) -> Text:
    """The text in Windows-1252 if that is evidently its encoding, and otherwise as it was."""
    if text.encoding != "utf-8" or is_utf8(text.source):
        return text
    western = replace(
        text, encoding="cp1252", head=text.head.encode(errors="surrogateescape").decode("cp1252", "replace")
    )
    example = ""
    for number, line in enumerate(western.lines(), 1):
        if line.isascii():
            continue
        words = [word for word in _WORD.findall(line) if not word.isascii()]
        if _NOT_WESTERN.search(line) or not all(map(_is_western, words)):
            return text
        example = example or ": ".join([f"{text.name}, line {number}", *words[:1]])
    reading.warnings.add(_NOTICE, example)
    return western


def _is_western(word: str) -> bool:
    accented = {letter for letter in word.lower() if letter.isalpha() and not letter.isascii()}
    if len(word) > 2 and not any(map(str.isascii, word)):
        return False
    if accented & set("ðþý") and not accented & set("áæéíóú"):  # more likely Turkish ğ, ş and ı
        return False
    return any(accented <= set(alphabet) for alphabet in _ALPHABETS)
