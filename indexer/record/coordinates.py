"""Where a place is, from WGS84 and schema.org numbers or from GeoSPARQL's Well-Known Text."""

import re

from indexer.rdf.terms import text_of
from indexer.record.model import Box
from indexer.record.nodes import Node, Reader

_NUMBER = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?")
_SHAPE = re.compile(r"\s*(?:<([^>]*)>)?\s*(?:SRID=4326;)?\s*([A-Za-z ]+?)\s*\((.*)\)\s*", re.DOTALL)


def box_of(reader: Reader, place: Node) -> Box | None:
    """None if it has no coordinates on Earth that can be read."""
    for node in (place, *reader.get(place, "geometry")):
        shapes = [text_of(term) for term in node.properties.get("shape", ()) if term[0] == '"']
        boxes = (_point(reader, node), _corners(reader.text(node, "box")), *map(_shape, [*shapes, node.text]))
        if box := next(filter(None, boxes), None):
            return box
    return None


def _point(reader: Reader, node: Node) -> Box | None:
    texts = [reader.text(node, meaning).replace(",", ".") for meaning in ("longitude", "latitude")]
    return _around([(float(texts[0]), float(texts[1]))]) if all(map(_NUMBER.fullmatch, texts)) else None


def _corners(text: str) -> Box | None:
    """Positions with the latitude first. Two are a box's south-west and north-east corners, as in schema.org."""
    numbers = [float(number) for number in _NUMBER.findall(text)]
    if len(numbers) != 4:
        return None if len(numbers) % 2 else _around(list(zip(numbers[1::2], numbers[::2], strict=True)))
    south, west, north, east = numbers
    return _checked(Box(west, east, north, south))


def _shape(text: str) -> Box | None:
    if not (shape := _SHAPE.fullmatch(text)):
        return None
    system, kind, body = shape[1] or "CRS84", shape[2].upper(), shape[3]
    # Wikidata names other planets here, and other systems count in metres.
    if not system.endswith(("CRS84", "/4326")):
        return None
    if kind == "ENVELOPE":
        sides = [float(number) for number in _NUMBER.findall(body)]
        return _checked(Box(*sides)) if len(sides) == 4 else None
    positions = [_NUMBER.findall(position) for position in body.split(",")]
    points = [(float(numbers[0]), float(numbers[1])) for numbers in positions if len(numbers) >= 2]
    return _around([(second, first) for first, second in points] if system.endswith("/4326") else points)


def _around(points: list[tuple[float, float]]) -> Box | None:
    """The smallest box around points, each given as longitude and latitude."""
    if not points:
        return None
    longitudes, latitudes = zip(*points, strict=True)
    return _checked(Box(min(longitudes), max(longitudes), max(latitudes), min(latitudes)))


def _checked(box: Box) -> Box | None:
    is_on_earth = -180 <= box.west <= 180 and -180 <= box.east <= 180 and -90 <= box.south <= box.north <= 90
    return box if is_on_earth else None
