"""The page for a station's tablet: one large step at a time."""

import base64
import hashlib

from ..instructions import LineInstructions, StationInstructions
from ..manual import manual
from .filling import filled


def tablet_html(line: LineInstructions, station: StationInstructions) -> bytes:
    content = manual(line, station)
    course = ascii((content.product, content.arrives, content.chapters, content.leaves))
    data = {
        "pictures": [base64.b64encode(png).decode("ascii") for png in content.pictures],
        "edition": hashlib.sha256(course.encode("ascii")).hexdigest()[:16],
    }
    return filled("tablet.html.j2", "tablet.css", ["tablet.js"], data, manual=content)
