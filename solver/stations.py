"""The stations that a plan uses."""

from masp_cad.model.errors import InfeasibleError, InputError
from masp_cad.model.findings import Finding, listed
from masp_cad.model.problem import Problem, Station


def stations_in_use(problem: Problem, asked: int | None) -> tuple[Station, ...]:
    """The first `asked` stations of the line, with plain ones added where it is shorter."""
    count = asked or len(problem.stations)
    if not count:
        raise InputError("the number of stations is not known: give --stations or --takt")
    if count > len(problem.tasks):
        raise InfeasibleError(
            f"there are more stations ({count}) than steps ({len(problem.tasks)}), and no station "
            f"may be empty: use --stations {len(problem.tasks)} or fewer"
        )
    stations = list(problem.stations[:count])
    taken = {station.id.casefold() for station in stations}
    number = len(stations)
    while len(stations) < count:
        number += 1
        if f"s{number}" not in taken:
            stations.append(Station(f"S{number}"))
    return tuple(stations)


def stations_for_parts(
    problem: Problem, asked: int | None
) -> tuple[tuple[Station, ...], list[Finding]]:
    """Like `stations_in_use`, but fewer if only parts that arrive as one leave too few steps."""
    count, steps = asked or len(problem.stations), len(problem.tasks)
    pieces = {piece for task in problem.tasks for piece in task.parts or (task.id,)}
    if not steps < count <= len(pieces):
        return stations_in_use(problem, asked), []
    message = (
        f"Parts that arrive as one piece leave {steps} step{'s' * (steps > 1)}, so the plan has "
        f"{steps} of the {count} stations. To build such a piece here, name it under `split` in "
        "line.toml."
    )
    return stations_in_use(problem, steps), [Finding("fewer-stations", (), message)]


def longest_line(problem: Problem) -> tuple[Station, ...]:
    """All that a takt may use. An added station has every tool, so an equipped line gets none."""
    equipped = problem.stations and all(station.tools is not None for station in problem.stations)
    size = len(problem.tasks)
    return stations_in_use(problem, min(size, len(problem.stations)) if equipped else size)


def line_findings(named: tuple[Station, ...], used: tuple[Station, ...]) -> list[Finding]:
    """What a takt did to the stations that the user named."""
    if named and (added := used[len(named) :]):
        message = (
            f"The takt needs more than the {len(named)} named stations, so the plan adds "
            f"{listed(station.id for station in added)}, with one operator and every tool."
        )
        return [Finding("stations-added", (), message)]
    if idle := named[len(used) :]:
        message = f"The takt is met without {listed(station.id for station in idle)}."
        return [Finding("stations-unused", (), message, "note")]
    return []
