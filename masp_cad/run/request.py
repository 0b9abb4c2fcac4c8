"""What the flags or keyword arguments of a run ask for."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from masp_cad.importers.settings import merge_options, read_language, read_options
from masp_cad.model.errors import InputError
from masp_cad.model.languages import Messages
from masp_cad.model.line import Options
from masp_cad.model.plan import Plan
from masp_cad.model.problem import Station
from masp_cad.revisions import NO_EDITS, Edits, edits_in

from .goal import Goal, settle_goal


@dataclass(frozen=True)
class Request:
    """What the flags ask for."""

    flags: Options
    previous: Plan | None = None
    without: tuple[str, ...] = ()  # stations that are down
    counts: tuple[int, ...] = ()  # of stations, rising, for a comparison
    edits: Edits = NO_EDITS
    language: tuple[str, Messages] | None = None  # where neither a flag nor line.toml gives one

    def goals(
        self, settings: Options, declared: tuple[Station, ...], takt: float | None = None
    ) -> tuple[Goal, ...]:
        """One goal, or one for each number of working stations that the counts give."""
        given = self.flags.language or settings.language
        language, translations = (None if given else self.language) or read_language(given)

        def goal(count: int | None) -> Goal:
            options = merge_options(settings, replace(self.flags, stations=count))
            shorter = bool(self.counts) and count != self.counts[-1]
            options = replace(options, language=None)  # no path goes into plan.json
            found = settle_goal(options, declared, takt, self.previous, self.without, shorter)
            return replace(found, language=language, translations=translations)

        goals = map(goal, self.counts or [self.flags.stations])
        return tuple({goal.options.stations: goal for goal in goals}.values())


def make_request(
    options: Mapping[str, object],
    earlier: Plan | None,
    without: str | Iterable[str],
    edits: Path | None = None,
    counts: tuple[int, ...] = (),
) -> Request:
    """Read the options and the edits, so that a fault in them shows at once."""
    flags = read_options(options)
    if earlier:
        ids = [station.id for station in earlier.stations]
        if not ids or ids != [station.id for station in earlier.problem.stations]:
            raise InputError("the plan's stations are not those of its line", place="--previous")
    names = (without,) if isinstance(without, str) else tuple(map(str, without))
    carried = Edits(earlier.edits, earlier) if earlier else NO_EDITS
    language = (earlier.language, earlier.translations) if earlier else None
    return Request(flags, earlier, names, counts, edits_in(edits) if edits else carried, language)
