"""The metric and inch sizes in which screws, nuts, washers and their tools are sold. In mm."""

from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

INCH = 25.4
EXACT = 0.02  # within which a size is drawn at its nominal value
LENGTH_SLACK = 0.15


class Thread(NamedTuple):
    name: str  # "M5", "#8" or "5/16"
    diameter: float
    inch: bool
    nuts: tuple[float, ...]  # widths across flats
    washers: tuple[float, ...]  # outside diameters


class ToolSize(NamedTuple):
    name: str  # "2.5" or "9/16"
    across_flats: float
    inch: bool


def _millimetres(size: str, inch: bool) -> float:
    """Of "5.5" or "M5", or in inches of "1-1/8", "0.050" or "#8"."""
    if size.startswith("#"):
        return (0.06 + 0.013 * int(size[1:])) * INCH
    return float(sum(map(Fraction, size.removeprefix("M").split("-")))) * (INCH if inch else 1)


def _threads(table: str, inch: bool) -> Iterable[Thread]:
    for row in table.strip().splitlines():
        name, *columns = row.split("|")
        nuts, washers = (tuple(_millimetres(s, inch) for s in each.split()) for each in columns)
        yield Thread(name.strip(), _millimetres(name.strip(), inch), inch, nuts, washers)


def _tools(metric: str, inch: str) -> tuple[ToolSize, ...]:
    return tuple(
        ToolSize(name, _millimetres(name, is_inch), is_inch)
        for names, is_inch in ((metric, False), (inch, True))
        for name in names.split()
    )


# Thread | nuts of ISO 4032 and DIN 934 | washers of ISO 7089 and 7093
_METRIC = """
    M1.6 | 3.2   | 4
    M2   | 4     | 5 6
    M2.5 | 5     | 6 8
    M3   | 5.5   | 7 9
    M3.5 | 6     | 8 11
    M4   | 7     | 9 12
    M5   | 8     | 10 15
    M6   | 10    | 12 18
    M8   | 13    | 16 24
    M10  | 16 17 | 20 30
    M12  | 18 19 | 24 37
    M14  | 21 22 | 28 44
    M16  | 24    | 30 50
    M18  | 27    | 34 56
    M20  | 30    | 37 60
    M22  | 32 34 | 39 66
    M24  | 36    | 44 72
    M27  | 41    | 50 85
    M30  | 46    | 56 92
    M36  | 55    | 66 110
"""
# Thread | nuts of ASME B18.2.2 | SAE and USS washers. The nut of a rare size has the same width as
# a common one's, and cannot be told from it.
_INCH = """
    #0   | 5/32   |
    #1   |        |
    #2   | 3/16   | 1/4
    #3   |        |
    #4   | 1/4    | 5/16
    #5   |        |
    #6   | 5/16   | 3/8
    #8   | 11/32  | 7/16
    #10  | 3/8    | 1/2 9/16
    #12  |        | 9/16
    1/4  | 7/16   | 5/8 47/64
    5/16 | 1/2    | 11/16 7/8
    3/8  | 9/16   | 13/16 1
    7/16 | 11/16  | 59/64 1-1/4
    1/2  | 3/4    | 1-1/16 1-3/8
    9/16 | 7/8    | 1-5/32 1-15/32
    5/8  | 15/16  | 1-5/16 1-3/4
    3/4  | 1-1/8  | 1-15/32 2
    7/8  | 1-5/16 | 1-3/4 2-1/4
    1    | 1-1/2  | 2 2-1/2
"""
THREADS = (*_threads(_METRIC, inch=False), *_threads(_INCH, inch=True))
HEX_KEYS = _tools(
    "0.7 0.9 1.3 1.5 2 2.5 3 4 5 6 7 8 10 12 14 17 19 22 24 27",
    "0.028 0.035 0.050 1/16 5/64 3/32 7/64 1/8 9/64 5/32 3/16 7/32 1/4 5/16 3/8 7/16 1/2 9/16 5/8"
    " 3/4",
)
SPANNERS = _tools(
    "2.5 3 3.2 3.5 4 4.5 5 5.5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 27 30 32 34 36"
    " 41 46 50 55 60 65",
    "1/8 5/32 3/16 7/32 1/4 9/32 5/16 11/32 3/8 7/16 1/2 9/16 5/8 11/16 3/4 13/16 7/8 15/16 1"
    " 1-1/16 1-1/8 1-1/4 1-5/16 1-7/16 1-1/2 1-5/8",
)
_METRIC_LENGTHS = (2.5, *range(2, 11), 12, 14, 16, 18, 22, 28, 32, 38, *range(15, 1001, 5))


def screw_thread(shank: float) -> Thread | None:
    """An inch size must be exact, since the cores of metric threads lie close to several."""
    nearest = min(THREADS, key=lambda thread: abs(thread.diameter - shank))
    if abs(nearest.diameter - shank) <= EXACT:
        return nearest
    metric = (thread for thread in THREADS if not thread.inch)
    return next((each for each in metric if abs(shank / each.diameter - 1) < 0.015), None)


def nut_thread(bore: float, across_flats: float, slack: float = 2 * EXACT) -> Thread | None:
    """A bore is drawn at anything from the thread's core to its full diameter."""
    fitting = [
        (abs(across_flats - width), thread)
        for thread in THREADS
        for width in thread.nuts
        if abs(across_flats - width) < slack and 0.7 < bore / thread.diameter < 1.05
    ]
    return min(fitting)[1] if fitting else None


def stock_length(length: float, thread: Thread) -> str:
    """As it is ordered, in the thread's unit: "16" or "1-1/4". Empty if none is so long."""
    if not thread.inch:
        return next((f"{n:g}" for n in _METRIC_LENGTHS if abs(n - length) < LENGTH_SLACK), "")
    step = 32 if length < INCH / 4 else 16
    inches = Fraction(round(length / INCH * step), step)
    if abs(inches * INCH - length) >= LENGTH_SLACK:
        return ""
    return "-".join(str(piece) for piece in divmod(inches, 1) if piece)


def tool_size(across_flats: float, socket: bool, thread: Thread | None = None) -> ToolSize | None:
    """The hex key that enters this socket, or the spanner that goes on these flats, and grips.

    Where a metric and an inch tool both do, the thread decides, or else the closer fit.
    """

    def play(tool: ToolSize) -> float:
        return (across_flats - tool.across_flats) * (1 if socket else -1)

    def misfit(tool: ToolSize) -> tuple[bool, float]:
        return thread is not None and thread.inch != tool.inch, abs(play(tool))

    tools = HEX_KEYS if socket else SPANNERS
    gripping = (t for t in tools if -2 * EXACT <= play(t) <= 0.04 + 0.02 * t.across_flats)
    return min(gripping, key=misfit, default=None)
