"""The record. A profile fills it from one vocabulary, and every output is a plain function of it.

Lists are in the order in which a patron should see them. ``language`` is the tag that the data gave a value, and
``iri`` names the resource that it came from. A ``marc_key`` is a heading as a MARC field, where the data kept that:
``1001 $aMelville, Herman,$d1819-1891``.
"""

from typing import Literal

import msgspec

from indexer.headings import Life

_UNKNOWN = Life()

NameKind = Literal["person", "family", "body", "meeting"]
SubjectKind = Literal["topic", "place", "period", "genre", "work", "person", "family", "body", "meeting"]
ImprintKind = Literal["publication", "production", "distribution", "manufacture", "copyright"]
RelationKind = Literal["earlier", "later", "related"]


class Part(msgspec.Struct, omit_defaults=True, gc=False):
    """Any part of a record. What is empty is left out when it is printed."""


class SharedPart(msgspec.Struct, omit_defaults=True, gc=False, frozen=True):
    """A part that many records may hold, and that therefore cannot change."""


class Text(Part):
    text: str
    language: str = ""
    iri: str = ""


class Title(Part):
    main: str
    subtitle: str = ""
    part: str = ""
    responsibility: str = ""
    filed: str = ""  # the main title from its first word that sorts
    language: str = ""
    is_bare: bool = False  # the catalogue puts no colon right after the main title
    is_parallel: bool = False  # the subtitle is the title in another language, and follows an equals sign


class OtherTitle(Part):
    kind: Literal[
        "parallel", "variant", "uniform", "related", "other"
    ]  # related: of a work that it contains, or the like
    text: str
    language: str = ""
    iri: str = ""
    marc_key: str = ""


class Variant(SharedPart, frozen=True):
    """A name or term that finds the record and is not shown. ``source`` is the resource that has it."""

    text: str
    source: str = ""
    language: str = ""


class Contribution(Part):
    name: str
    kind: NameKind = "person"
    role: str = ""  # a MARC relator code, or else the data's own word
    is_main: bool = False  # one of those who made the work
    is_unshown: bool = False  # one who owned, holds or paid for it, and is no author
    is_main_entry: bool = False  # the name that a cataloguer filed the work under
    iri: str = ""
    language: str = ""
    name_without_dates: str = ""
    sort_name: str = ""
    other_script: str = ""
    marc_key: str = ""
    variants: tuple[Variant, ...] = ()
    authority: str = ""  # the IRI of one that lent it variants, and not its heading
    life: Life = _UNKNOWN  # as its description gives it


class Imprint(Part):
    kind: ImprintKind = "publication"
    places: list[Text] = []
    names: list[Text] = []
    dates: list[Text] = []  # as transcribed
    is_other_script: bool = False


class Years(Part):
    first: int
    last: int | None  # None while it goes on


class Series(Part):
    title: str
    is_authorized: bool = True  # else it is as the item states it
    number: str = ""
    iri: str = ""
    language: str = ""
    marc_key: str = ""


class Container(Part):
    """The journal or book that the record is part of, and where in it."""

    title: str = ""
    iri: str = ""
    volume: str = ""
    issue: str = ""
    start_page: str = ""
    reference: str = ""


class Note(Part):
    kind: str  # one of NOTE_KINDS
    text: str
    language: str = ""
    is_translation: bool = False  # the same is also given in a language that the job prefers


# Each kind of note, with the MARC field that holds it.
NOTE_KINDS = {
    "duration": "306", "frequency": "310", "dates": "362", "scale": "255", "general": "500", "with": "501",
    "thesis": "502", "bibliography": "504", "contents": "505", "access": "506", "credits": "508", "citation": "510",
    "performers": "511", "numbering": "515", "event": "518", "summary": "520", "audience": "521", "supplement": "525",
    "reproduction": "533", "original": "534", "funding": "536", "system": "538", "biography": "545", "language": "546",
    "issuing-body": "550", "finding-aid": "555", "relationship": "580", "awards": "586",
}  # fmt: skip


class SubjectPart(SharedPart, frozen=True):
    text: str
    kind: SubjectKind = "topic"


class Box(SharedPart, frozen=True):
    """Degrees of longitude and latitude. A point is a box of no size."""

    west: float
    east: float
    north: float
    south: float


class Subject(Part):
    parts: tuple[SubjectPart, ...]
    iri: str = ""
    language: str = ""
    scheme: str = ""  # the IRI or code of its vocabulary
    marc_key: str = ""  # of the first part
    lifetimes: tuple[str, ...] = ()  # the dates of a person who is the subject
    variants: tuple[Variant, ...] = ()
    broader: tuple[Variant, ...] = ()
    life: Life = _UNKNOWN  # of such a person, as the description gives it
    browsed_as: str = ""  # the catalogue's own row for it


class Place(Part):
    name: str
    box: Box
    iri: str = ""


class ClassNumber(Part):
    scheme: Literal["lcc", "dewey", "local"]
    number: str


class Identifier(Part):
    scheme: str  # isbn, issn, doi, lccn or oclc; empty for any other
    value: str
    is_of_container: bool = False
    suffix: str = ""  # the revision marks of an old LCCN, such as //r85


class Link(Part):
    url: str
    label: str = ""
    is_related: bool = False  # it leads to something about the work, such as its contents, and not to the work
    is_file: bool = False  # and no page that leads to the files
    media_type: str = ""


class Rights(Part):
    kind: Literal["use", "access"]
    name: str = ""
    iri: str = ""
    has_usual_name: bool = False  # the name is that of vocabulary/rights.toml, the same in every record
    is_known: bool = False  # that file lists it


class Relation(Part):
    kind: RelationKind
    title: str
    iri: str = ""


class Work(Part):
    """What makes records versions of one work."""

    iris: list[str] = []
    uniform_titles: list[str] = []  # these stand alone
    titles: list[str] = []  # these count together with a name


class Relative(SharedPart, frozen=True):
    """Another record of the feed, with the id and title that it has in the index."""

    iri: str
    id: str
    title: str


class Placement(SharedPart, frozen=True):
    """A record's place among collections and parts. Empty if it has neither indexed parents nor members."""

    itself: Relative | None = None  # only if it has members, since finding its id takes a second lowering
    parents: tuple[Relative, ...] = ()
    tops: tuple[Relative, ...] = ()  # a root is its own top
    has_members: bool = False


class Record(Part):
    """A book, article, picture or other work, for VuFind's biblio core."""

    iri: str
    title: Title | None = None
    title_in_other_script: Title | None = None
    other_titles: list[OtherTitle] = []
    contributions: list[Contribution] = []
    edition: Text | None = None
    imprints: list[Imprint] = []
    years: Years | None = None
    formats: list[str] = []
    is_music: bool = False
    languages: list[str] = []  # MARC codes
    uncoded_languages: list[str] = []
    extents: list[Text] = []
    is_illustrated: bool | None = None
    series: list[Series] = []
    container: Container | None = None
    notes: list[Note] = []
    subjects: list[Subject] = []
    retired_subjects: list[Variant] = []  # deprecated headings, which find the record and are not shown
    places: list[Place] = []
    class_numbers: list[ClassNumber] = []
    identifiers: list[Identifier] = []
    links: list[Link] = []  # those that are shown
    files: list[Link] = []  # all but images
    thumbnail: str = ""
    rights: list[Rights] = []
    is_online: bool = False
    access: str = ""  # Open access, Restricted or Embargoed, where the data says so
    deposited: str = ""  # when the repository got it, as a time stamp
    relations: list[Relation] = []
    work: Work | None = None
    placement: Placement | None = None
    sequence: str = ""  # its place among its parent's parts
    institution: str = ""
    building: str = ""
    collection: str = ""
    sets: list[str] = []  # the names of the OAI-PMH sets that it is in
    searchable: list[str] = []  # every text that should find it, the above included
    unlabelled: list[str] = []  # the links that cannot be shown


class Authority(Part):
    """A name or subject heading, for VuFind's authority core."""

    iri: str
    heading: str = ""
    kind: SubjectKind = "topic"
    use_for: list[str] = []
    see_also: list[str] = []
    scope_notes: list[str] = []
    sources: list[str] = []
    institutions: list[str] = []
    birth_date: str = ""
    death_date: str = ""
    birth_place: str = ""
    death_place: str = ""
    countries: list[str] = []
    related_places: list[str] = []
    activities: list[str] = []
    occupations: list[str] = []
    genders: list[str] = []
    languages: list[str] = []
    uncoded_languages: list[str] = []
    identifiers: list[Identifier] = []
    searchable: list[str] = []
    unlabelled: list[str] = []
