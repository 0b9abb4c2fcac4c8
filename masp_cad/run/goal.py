"""What a run asks for, and on which stations. It is settled before any geometry is read."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

from masp_cad.importers.settings.fields import shown
from masp_cad.model.errors import InfeasibleError, InputError
from masp_cad.model.findings import listed
from masp_cad.model.languages import Messages
from masp_cad.model.line import Options
from masp_cad.model.plan import Plan
from masp_cad.model.problem import Problem, Station

FLAG = "--without-station"


@dataclass(frozen=True)
class Goal:
    options: Options  # `stations` counts those that work
    line: tuple[Station, ...] | None = None  # in place of the problem's stations
    down: tuple[str, ...] = ()
    language: str = "en"
    translations: Messages = field(default_factory=dict)

    def applied(self, problem: Problem) -> Problem:
        """The problem with this goal's stations, and with no task allowed at one that has gone."""
        if self.options.stations or self.options.takt:
            problem = replace(problem, takt=self.options.takt)
        if self.line is None:
            return problem
        line = self.line
        if self.options.stations == 0:
            raise InfeasibleError(f"without {listed(self.down)} the line has no station left")
        equipped = line and all(station.tools is not None for station in line)
        if not (self.options.stations or equipped):  # a takt adds no station to an equipped line
            # The solver numbers a new station by its place, so the line must reach past those down.
            reach = max(map(_number, self.down), default=0)
            line = _lengthened(line, min(reach, len(problem.tasks)), self.down)
        gone = {*self.down, *(s.id for s in problem.stations)} - {s.id for s in line}
        stuck = [task for task in problem.tasks if task.stations and gone >= set(task.stations)]
        if stuck:
            places = dict.fromkeys(station for task in stuck for station in task.stations)
            raise InfeasibleError(
                f"{listed((task.id for task in stuck), 12)} can be done only at {listed(places)}, "
                "which this line is without; allow another station"
            )
        tasks = tuple(
            replace(task, stations=tuple(s for s in task.stations if s not in gone))
            for task in problem.tasks
        )
        return replace(problem, tasks=tasks, stations=line)


def settle_goal(
    options: Options,
    declared: tuple[Station, ...],
    file_takt: float | None = None,
    earlier: Plan | None = None,
    without: Sequence[str] = (),
    shortened: bool = False,
) -> Goal:
    """A station count is that of the whole line, with the stations that are down.

    declared, file_takt: as line.toml or the problem file gives them.
    shortened: the line is the start of a longer one, so `without` may name stations beyond it.
    """
    line = declared
    down: dict[str, None] = {}
    if earlier:
        kept = _earlier_line(earlier, declared)
        inherits = options.stations is None and options.takt is None
        if kept is not None and (inherits or options.stations == len(earlier.stations)):
            line, down = kept, dict.fromkeys(earlier.without_stations)
        if inherits:
            options = _earlier_goal(earlier, options, file_takt, kept is not None)
    takt = options.takt or (None if options.stations else file_takt)
    _refuse_for_paper(options, takt, earlier)
    if not (earlier or without):
        return Goal(options)

    count = options.stations or (None if takt else len(line))
    if count == 0:
        raise InputError("the number of stations is not known: give --stations or --takt")
    line = _lengthened(line, count or 0, down)
    known = [station.id for station in line[:count]]
    if earlier:
        known += [*earlier.without_stations, *(s.id for s in earlier.stations)]
    if shortened:
        folded = {id_.casefold() for id_ in known}
        without = [name for name in without if name.strip().casefold() in folded]
    down |= dict.fromkeys(_spelt(name, list(dict.fromkeys(known))) for name in without)
    if count:
        options = replace(options, stations=sum(s.id not in down for s in line[:count]))
    return Goal(options, tuple(s for s in line if s.id not in down), tuple(down))


def _earlier_goal(earlier: Plan, options: Options, file_takt: float | None, same: bool) -> Options:
    """same: whether the line is still the earlier one. A takt from the file is read anew."""
    takt = earlier.summary.takt
    counted = same and (takt is None or earlier.options.stations is not None)
    if takt and file_takt and earlier.options.takt is None:
        takt = None
    return replace(
        options,
        stations=len(earlier.stations) if counted else None,
        takt=takt,
        objective=options.objective or earlier.options.objective,
    )


def _earlier_line(earlier: Plan, declared: tuple[Station, ...]) -> tuple[Station, ...] | None:
    """Its stations as they are described now, then any spare ones. None for another line."""
    now = {station.id: station for station in declared}
    used = earlier.problem.stations
    ids = {station.id for station in used}
    if now and (ids.isdisjoint(now) or any(not _number(id_) for id_ in ids - now.keys())):
        return None
    last = max((place for place, id_ in enumerate(now) if id_ in ids), default=-1)
    spare = (s for s in declared[last + 1 :] if s.id not in earlier.without_stations)
    return (*(now.get(station.id, station) for station in used), *spare)


def _refuse_for_paper(options: Options, takt: float | None, earlier: Plan | None) -> None:
    if options.algorithm != "paper":
        return
    for asked, what in (
        (takt, "plan to a takt"),
        (options.objective == "cycle", "shorten the cycle time"),
        (earlier, "start from an earlier plan"),
    ):
        if asked:
            cause = f"only evens out a given number of stations; use --algorithm swarm to {what}"
            raise InputError(cause, place="--algorithm paper")


def _spelt(name: str, known: list[str]) -> str:
    """A line that only a takt describes has S1, S2 and so on."""
    name = name.strip()
    if name in known:
        return name
    for id_ in known:
        if id_.casefold() == name.casefold():
            return id_
    if not known and _number(name):
        return name.upper()
    has = listed(known, 12) or "S1, S2 and so on"
    raise InputError(f"there is no station {shown(name)}; the line has {has}", place=FLAG)


def _number(id_: str) -> int:
    """7 for S7; 0 for an id of another form."""
    return int(id_[1:]) if re.fullmatch(r"[Ss][1-9][0-9]{0,4}", id_) else 0


def _lengthened(line: tuple[Station, ...], count: int, down: Iterable[str]) -> tuple[Station, ...]:
    stations, number = list(line), len(line)
    taken = {id_.casefold() for id_ in (*down, *(station.id for station in line))}
    while len(stations) < count:
        number += 1
        if f"s{number}" not in taken:
            stations.append(Station(f"S{number}"))
    return tuple(stations)
