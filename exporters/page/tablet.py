"""The page for a station's tablet: one large step at a time."""

import base64
import hashlib

from markupsafe import Markup

from ..instructions import LineInstructions, StationInstructions
from ..manual import manual
from .filling import filled


def tablet_html(line: LineInstructions, station: StationInstructions, mark: str = "") -> bytes:
    """mark: the plan's."""
    content = manual(line, station)
    course = ascii((content.product, content.arrives, content.chapters, content.leaves))
    return filled(
        "tablet.html.j2",
        "tablet.css",
        ["tablet.js"],
        {"edition": hashlib.sha256(course.encode("ascii")).hexdigest()[:16]},
        manual=content,
        pictures=[Markup(base64.b64encode(png).decode("ascii")) for png in content.pictures],
        mark=mark and line.language.say("Plan {mark}", mark=mark),
    )
