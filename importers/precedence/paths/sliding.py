"""How a piece slides home along one direction, and how often it may snag on the way."""

from collections.abc import Iterable
from enum import IntEnum
from math import hypot

import numpy as np

from masp_cad.model.assembly import Floats

from ...geometry import Contact

Face = tuple[int, Contact, bool]  # another item, the contact, and whether threading past it counts


class Fit(IntEnum):
    """At how many places a piece has to be lined up with each part that it passes."""

    EASY = 0  # hardware, what is limp, and what lies in a jig
    PLAIN = 1
    SHAFT = 2


def slide(faces: Iterable[Face], leaving: Floats) -> tuple[list[int], bool]:
    """What it is threaded through or between; and whether it goes onto its mating faces, or along
    its bore, rather than across them.
    """
    rubbed, area, walls, mean, push = [], 0.0, 0.0, np.zeros(3), np.zeros(3)
    for other, contact, counts in faces:
        wall = contact.area - float(leaving @ contact.scatter @ leaving)
        area, mean = area + contact.area, mean + contact.mean
        if wall * contact.play > 0.5 * contact.area:
            rubbed += [other] * counts
            walls, push = walls + wall, push + contact.mean
    guided = hypot(*push) < 0.5 * walls
    onto = -float(mean @ leaving)
    seated = not area or guided or onto > 0.3 * hypot(*mean) or hypot(*mean) < 0.1 * area
    return rubbed if guided else [], seated


def snags(fit: Fit, threaded: int, seated: bool) -> float:
    """threaded: the number of steps whose pieces it slides through."""
    return 0.0 if fit == Fit.EASY else float(max(threaded - 1, 0) * fit + (not seated))
