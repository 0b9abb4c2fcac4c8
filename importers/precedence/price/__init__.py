"""The price of a way of building: one pure function, with one small function for each term."""

from .bill import price, price_of_setup
from .facts import Course, Facts, Moves, Tariff, passage
from .gathering import Gatherer
from .plans import priced, stored
from .ways_up import Freedom, Settled, cheapest

__all__ = [
    "Course",
    "Facts",
    "Freedom",
    "Gatherer",
    "Moves",
    "Settled",
    "Tariff",
    "cheapest",
    "passage",
    "price",
    "price_of_setup",
    "priced",
    "stored",
]
