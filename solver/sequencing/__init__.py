"""Within each station: the order, tools and directions of least change time."""

from .changeovers import cheapest
from .improving_sequencer import ImprovingSequencer, change_time
from .sequencer import TOLERANCE, Sequencer, summarise

__all__ = ["TOLERANCE", "ImprovingSequencer", "Sequencer", "change_time", "cheapest", "summarise"]
