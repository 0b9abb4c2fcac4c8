"""What the swarms share: their motion, their clock, and the decoding of a particle."""

from .control import Control
from .cuts import best_cuts
from .decoder import SAFE_ABOVE, STUCK, decode, new_work, split_of
from .keys import minimise
from .motion import Swarm

__all__ = [
    "SAFE_ABOVE",
    "STUCK",
    "Control",
    "Swarm",
    "best_cuts",
    "decode",
    "minimise",
    "new_work",
    "split_of",
]
