"""A small model of times and tools, for steps that the user gave none. See docs/estimates.md."""

from masp_cad.model.problem import Kind, Task

from ..precedence import Fitting

# Seconds to fetch and orient a part, by the longest side in mm that each figure holds up to.
_HANDLING = ((10, 3), (150, 2), (400, 4), (1000, 10), (float("inf"), 60))
_JOINING: dict[Kind, int] = {
    "screw": 6,
    "nut": 6,
    "stud": 6,
    "threaded": 6,
    "washer": 1,
    "rivet": 5,
    "pin": 3,
    "key": 3,
    "bearing": 6,
    "gear": 5,
    "circlip": 6,
    "seal": 6,
    "spring": 5,
    "belt": 10,
    "insert": 8,
    "magnet": 4,
    "tie": 9,
    "hose": 12,
    "cable": 12,
    "sub-assembly": 8,
}
_PLACING, _BOLT_PUSHED_IN = 4, 2
_TIGHT_FIT, _HOLDING, _WAIVED = 3, 3, 4
_ITEM = 8
_TACKING, _WELDING = 6, 8  # for each piece of a weldment
_TOOLS: dict[Kind, str] = {
    "circlip": "circlip pliers",
    "rivet": "rivet tool",
    "insert": "insert tool",
    "tie": "side cutters",
}
_THREADED = ("screw", "nut", "stud", "threaded")


def step_time(task: Task, fitting: Fitting) -> float:
    if task.kind == "operation":
        return float(_WELDING * len(task.touches))
    seconds = next(time for size, time in _HANDLING if fitting.size <= size)
    seconds += _BOLT_PUSHED_IN if fitting.has_nut else _JOINING.get(task.kind, _PLACING)
    if task.kind not in _THREADED:
        seconds += _TIGHT_FIT * fitting.tight + _WAIVED * any(move.waivers for move in task.moves)
    return float(seconds + (_TACKING if fitting.tacked else _HOLDING * fitting.held))


def item_time(pieces: int) -> float:
    return float(_ITEM * pieces)


def step_tools(task: Task, fitting: Fitting) -> tuple[str, ...]:
    if fitting.tacked:
        return ("welding set",)
    if fitting.size > _HANDLING[-2][0]:
        return ("lifting aid",)
    if task.kind in ("screw", "nut", "threaded") and not fitting.has_nut and not fitting.captive:
        size = f" {round(fitting.across_flats * 2) / 2:g}" if fitting.across_flats else ""
        if fitting.drive == "socket":
            return (f"hex key{size}",)
        if fitting.drive == "hexagon" or task.kind != "screw":
            return (f"spanner{size}",)
        return ("screwdriver",)
    if task.kind in ("bearing", "pin") and fitting.tight:
        return ("press",)
    return (_TOOLS[task.kind],) if task.kind in _TOOLS else ()
