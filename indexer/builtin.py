"""Where the files that ship with ldindex are: queries, stylesheets, vocabulary, frames, Solr cores and examples."""

from pathlib import Path

VERSION = "0.2.0"

_PACKAGE = Path(__file__).parent
# A wheel carries them inside the package; a checkout has them at its top level.
ROOT = _PACKAGE / "data" if (_PACKAGE / "data").is_dir() else _PACKAGE.parent

PROFILES = tuple(sorted(folder.name for folder in (ROOT / "queries").iterdir()))
AUTHORITY_PROFILES = ("gnd", "skos")


def builtin(relative: str) -> Path:
    """The path of a shipped file or folder, such as ``xslt/dcterms.xsl``."""
    return ROOT / relative


def is_builtin(path: Path) -> bool:
    folders = ("queries", "xslt", "vocabulary", "frames", "solr-conf", "examples")
    return any(path.resolve().is_relative_to(builtin(folder).resolve()) for folder in folders)
