"""A small model of times and tools, for steps that the user gave none. See docs/estimates.md."""

from dataclasses import replace

from masp_cad.model.hardware import nut_thread, screw_thread, tool_size
from masp_cad.model.line import Line
from masp_cad.model.problem import Kind, Task
from masp_cad.model.times import Times

from ..precedence import Fitting

TINY, BULKY, OFF_THE_BENCH = 10.0, 300.0, 600.0  # mm, of the longest side
LIGHT = 1.0  # kg that add no time
_TOOLS: dict[Kind, str] = {
    "circlip": "circlip pliers",
    "rivet": "rivet tool",
    "insert": "insert tool",
    "tie": "side cutters",
}
_THREADED = ("screw", "nut", "stud", "threaded")


def timed(task: Task, fitting: Fitting, line: Line) -> Task:
    """A drawn step with its estimate. Its tools must be settled, since power tools are quicker."""
    times = line.times
    if task.kind == "operation":
        welding = sum(times.seam + length / times.weld_speed for length in fitting.seams)
        return _summed(task, times, fasten=welding)
    heavy = fitting.mass > line.lift_limit
    tight = fitting.tight and task.kind not in _THREADED and not fitting.tacked
    return _summed(
        task,
        times,
        get=_getting(fitting, times),
        place=_placing(task, times) + times.align * (tight or fitting.lined_up),
        fasten=_fastening(task, fitting, times) + len(fitting.tightens) * times.fasten["screw"] / 2,
        access=times.access * (fitting.from_below + fitting.deep + fitting.cramped),
        hold=times.hold * (fitting.held and not fitting.tacked),
        mass=times.hoist if heavy else times.per_kg * max(fitting.mass - LIGHT, 0),
    )


def timed_item(task: Task, pieces: int, times: Times) -> Task:
    """A BOM row without geometry, with its estimate."""
    fastening = times.fasten.get(task.kind, 0.0)
    placing = _placing(task, times)
    return _summed(
        task, times, get=times.get * pieces, place=placing * pieces, fasten=fastening * pieces
    )


def turn_time(task: Task, times: Times) -> float:
    return round(task.turn_time * (1 + times.allowance / 100), 1)


def step_tools(task: Task, fitting: Fitting, lift_limit: float) -> tuple[str, ...]:
    drivers = [_driver("screw", screw) for screw in fitting.tightens]
    lifting = ["lifting aid"] * (fitting.mass > lift_limit)
    return tuple(dict.fromkeys([*_joining_tools(task, fitting), *drivers, *lifting]))


def _summed(task: Task, times: Times, **terms: float) -> Task:
    """Each term is rounded first, so that the figures that are shown add up."""
    terms = {name: round(seconds, 1) for name, seconds in terms.items()}
    terms["allowance"] = round(sum(terms.values()) * times.allowance / 100, 1)
    shown = {name: seconds for name, seconds in terms.items() if seconds}
    return replace(task, time=round(sum(terms.values()), 1), terms=shown)


def _getting(fitting: Fitting, times: Times) -> float:
    awkward = times.tiny * (fitting.size <= TINY) + times.bulky * (fitting.size > BULKY)
    return times.get + awkward + 2 * times.distance * times.walk * (fitting.size > OFF_THE_BENCH)


def _placing(task: Task, times: Times) -> float:
    return times.place.get(task.kind, times.place["part"])


def _fastening(task: Task, fitting: Fitting, times: Times) -> float:
    if fitting.tacked:
        return times.tack
    if fitting.has_nut or fitting.captive:  # the other half of the pair is turned
        return 0.0
    seconds = times.fasten.get(task.kind, 0.0)
    if seconds and any(_is_powered(tool, times) for tool in task.tools):
        seconds = times.power
    if task.kind in _THREADED:
        return seconds
    waived = any(move.waivers for move in task.moves)
    return seconds + times.press * fitting.tight + times.flex * waived


def _is_powered(tool: str, times: Times) -> bool:
    """Of a choice of tools, each must be."""
    starts = tuple(name.casefold().rstrip("*") for name in times.power_tools)
    return all(each.strip().casefold().startswith(starts) for each in tool.split("|"))


def _joining_tools(task: Task, fitting: Fitting) -> tuple[str, ...]:
    if fitting.tacked:
        return ("welding set",)
    if task.kind in ("screw", "nut", "threaded") and not fitting.has_nut and not fitting.captive:
        return (_driver(task.kind, fitting),)
    if task.kind in ("bearing", "pin") and fitting.tight:
        return ("press",)
    return (_TOOLS[task.kind],) if task.kind in _TOOLS else ()


def _driver(kind: str, fitting: Fitting) -> str:
    socket, flats = fitting.drive == "socket", fitting.across_flats
    if kind == "screw" and fitting.drive not in ("socket", "hexagon"):
        return "screwdriver"
    tool = "hex key" if socket else "spanner"
    if not flats:
        return tool
    bore_or_shank = fitting.diameter
    thread = nut_thread(bore_or_shank, flats) if kind == "nut" else screw_thread(bore_or_shank)
    if size := tool_size(flats, socket, thread):
        return f"{tool} {size.name}{' in' * size.inch}"
    return f"{tool} for {round(flats, 2):g} mm as measured"
