"""The BIBO class for what BibTeX, RIS, CSL, repositories and people call a kind of document."""

import re

_KINDS = {
    "AcademicArticle": "article journalarticle articlejournal jour ejour inpr researcharticle peerreviewedarticle "
    "inproceedings conference conferencepaper paperconference conferenceobject cpaper conf conferenceorworkshopitem",
    "Article": "mgzn news magazinearticle newspaperarticle articlemagazine articlenewspaper",
    "Book": "book booklet ebook mvbook monograph buch livre",
    "EditedBook": "edbook editedbook",
    "Chapter": "inbook incollection chap echap chapter bookchapter booksection bookpart",
    "Proceedings": "proceedings",
    "Thesis": "thesis thes phdthesis mastersthesis masterthesis bachelorthesis doctoralthesis dissertation",
    "Report": "report rprt techreport technicalreport workingpaper",
    "Manual": "manual",
    "Manuscript": "manuscript manscpt unpublished unpb",
    "Journal": "journal jfull periodical",
    "Webpage": "online electronic www webpage elec web",
    "Patent": "patent pat",
    "Map": "map",
    "Image": "image stillimage photograph",
    "AudioDocument": "sound audio audiorecording",
    "AudioVisualDocument": "video movingimage mpct videorecording film",
}
_CLASSES = {kind: name for name, kinds in _KINDS.items() for kind in kinds.split()}
_WORDS = {
    "data": "Dataset", "dataset": "Dataset", "dbase": "Database", "comp": "Software", "software": "Software",
    "music": "Musical Score", "slide": "Slide", "govdoc": "Government Document", "advs": "Video", "art": "Image",
    "figure": "Image", "blog": "Website", "ser": "Serial",
}  # fmt: skip


def type_word(code: str) -> str:
    """For the types of RIS and BibLaTeX that BIBO has no class for."""
    return _WORDS.get(code.lower(), "")


def bibo_class(kind: str) -> str | None:
    return _CLASSES.get(re.sub(r"[^a-z]", "", kind.lower().removeprefix("info:eu-repo/semantics/")))
