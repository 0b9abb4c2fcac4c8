"""Where to cut one order into stations, by dynamic programming."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..instance import Floats, Ints, ints
from .loads import LOOSE, Loads

WIDEST = 160  # places that are weighed at once for one cut
OVERRUNS = (1.01, 1.03, 1.1, 1.5, math.inf)  # of a cap
STEP = 1e-6  # seconds, below which two cycle times are one


class Row(NamedTuple):
    """The least weight with which some stations end at each place from `first` on."""

    first: int
    weight: Floats


class Cutting(NamedTuple):
    cuts: list[int]  # from 0 to the number of tasks
    weight: float
    cycle: float


class Cutter:
    """Cuts for the first `count` stations. `home` has each task's earlier station, or -1."""

    def __init__(self, loads: Loads, count: int, home: Sequence[int] = ()) -> None:
        self.loads, self.count, self.size = loads, count, loads.size
        self._home = ints(home)[loads.tasks] if home else None
        self._stay = np.zeros(self.size + 1)
        self.floor = float(loads.work.times.sum() / loads.work.crews[:count].sum())

    def lightest(self, cap: float) -> Cutting | None:
        """Cuts of the least weight that keep every load within `cap`, if any do."""
        reaches = self._reaches(cap)
        rows = self._rows(reaches)
        if rows is None:
            return None
        cuts = [self.size]
        for k in reversed(range(self.count)):
            first, weight = rows[k]
            start = max(first, int(np.searchsorted(reaches[k], cuts[-1])))
            end = min(cuts[-1], first + len(weight))
            options = weight[start - first : end - first] - self._moved(k)[start:end]
            cuts.append(start + int(options.argmin()))
        return Cutting(cuts[::-1], float(rows[-1].weight[0]), max(self.loads.of(cuts[::-1])))

    def tightest(self, known: Cutting, heaviest: float) -> Cutting:
        """The cuts of the least cycle time among those that weigh at most `heaviest`."""
        low, failed = self.floor, False
        cap = min(1.25 * low, (low + known.cycle) / 2)
        while known.cycle - low > 2 * STEP * max(1.0, 1e-6 * low):
            found = self.lightest(cap)
            if found and found.weight <= heaviest and found.cycle < known.cycle:
                known, failed = found, False
            else:
                low, failed = cap, True
            cap = (
                known.cycle - STEP
                if failed and low < known.cycle - STEP
                else (low + known.cycle) / 2
            )
        return known

    def nearest(self, cap: float, heaviest: float) -> Cutting | None:
        """Cuts that weigh at most `heaviest`, and miss `cap` by roughly as little as any do."""
        for factor in OVERRUNS:
            found = self.lightest(cap * factor)
            if found and found.weight <= heaviest:
                return found
        return None

    def smoothest(self, known: Cutting, cap: float) -> Cutting:
        """The evenest cuts within `cap`. `known` is as light as any that are."""
        loads, crews = np.array(self.loads.of(known.cuts)), self.loads.work.crews[: self.count]
        mean = float(loads @ crews / crews.sum())
        reaches = self._reaches(min(cap, mean + math.dist(loads, [mean] * self.count) + STEP))
        rows, cuts = self._rows(reaches), known.cuts
        if rows is None:
            return known
        options = [first + np.flatnonzero(np.isfinite(weight)) for first, weight in rows]
        for _ in range(1 if max(map(len, options)) <= WIDEST else 3):
            few = [_thinned(each, cut) for each, cut in zip(options, cuts, strict=True)]
            cuts = self._evenest(rows, reaches, few, mean)
        return Cutting(cuts, known.weight, max(self.loads.of(cuts)))

    def _evenest(
        self, rows: list[Row], reaches: list[Ints], options: list[Ints], mean: float
    ) -> list[int]:
        cost, choices = np.zeros(1), []
        for k in range(self.count):
            start, end, moved = options[k][:, None], options[k + 1][None, :], self._moved(k)
            before, after = (
                rows[k].weight[start - rows[k].first] - moved[start],
                rows[k + 1].weight[end - rows[k + 1].first] - moved[end] - self.loads.weight[end],
            )
            fits = (before == after) & (start < end) & (end <= reaches[k][start])
            squares = cost[:, None] + (self.loads.load(k, start, end) - mean) ** 2
            squares = np.where(fits, squares, np.inf)
            choices.append(squares.argmin(axis=0))
            cost = squares.min(axis=0)
        cuts, choice = [self.size], 0
        for k in reversed(range(self.count)):
            choice = choices[k][choice]
            cuts.append(int(options[k][choice]))
        return cuts[::-1]

    def _reaches(self, cap: float) -> list[Ints]:
        like = self.loads.work.like[: self.count]
        reaches = {station: self.loads.reach(station, cap) for station in set(like)}
        return [reaches[station] for station in like]

    def _rows(self, reaches: list[Ints]) -> list[Row] | None:
        self.loads.stations_cut += self.count
        lowest = [self.size]  # for each cut, so that the later stations can do the rest
        for reach in reversed(reaches):
            lowest.append(min(lowest[-1] - 1, int(np.searchsorted(reach, lowest[-1]))))
        rows = [Row(0, np.zeros(1))]
        for k, reach in enumerate(reaches):
            left = self.count - k - 1
            row = _advance(
                rows[-1], reach, self.loads.weight, self._moved(k), lowest[left], self.size - left
            )
            if row is None:
                return None
            rows.append(row)
        return rows

    def _moved(self, station: int) -> Floats:
        """How many tasks before each place have another home than this station."""
        if self._home is None:
            return self._stay
        return np.concatenate(([0.0], np.cumsum((self._home >= 0) & (self._home != station))))


def shortest_line(loads: Loads, takt: float, weight: Floats) -> tuple[int, int] | None:
    """The fewest loose cuts with which a start of the line meets the takt, and then its length."""
    return min(_line_lengths(loads, takt, weight), default=None)


def _line_lengths(loads: Loads, takt: float, weight: Floats) -> Iterator[tuple[int, int]]:
    like, size = loads.work.like, loads.size
    uniform = max((k + 1 for k, each in enumerate(like) if each != like[-1]), default=0)
    weight = np.where(np.isfinite(weight), weight >= LOOSE, np.inf)
    reaches: dict[int, Ints] = {}
    row, stay, seen = Row(0, np.zeros(1)), np.zeros(size + 1), np.full(size + 1, np.inf)
    for k, station in enumerate(like):
        if station not in reaches:
            reaches[station] = loads.reach(station, takt)
        following = _advance(row, reaches[station], weight, stay, 0, size)
        if following is None:
            return
        row = following
        if row.first + len(row.weight) > size:
            yield int(row.weight[-1]), k + 1
            if not row.weight[-1]:
                return
        if k + 1 >= uniform:  # among equal stations, it never pays to reach a place later
            earlier = seen[row.first : row.first + len(row.weight)]
            row.weight[row.weight >= earlier] = np.inf
            np.minimum(earlier, row.weight, out=earlier)


def _advance(
    row: Row, reach: Ints, weight: Floats, moved: Floats, lowest: int, highest: int
) -> Row | None:
    """One more station, which ends between `lowest` and `highest`."""
    last = row.first + len(row.weight) - 1
    ends = np.arange(max(lowest, row.first + 1), min(highest, reach[last]) + 1)
    if not len(ends):
        return None
    starts = np.maximum(np.searchsorted(reach, ends), row.first) - row.first
    stops = np.minimum(ends, last + 1) - row.first
    least = range_minima(row.weight - moved[row.first : last + 1], starts, stops)
    least += weight[ends] + moved[ends]
    finite = np.flatnonzero(least < np.inf)
    return Row(int(ends[finite[0]]), least[finite[0] : finite[-1] + 1]) if len(finite) else None


def range_minima(values: Floats, starts: Ints, stops: Ints) -> Floats:
    """min(values[start:stop]) for each pair, from a sparse table; infinite where that is empty."""
    lengths = stops - starts
    longest = int(lengths.max())
    if longest < 1:
        return np.full(len(starts), np.inf)
    table = np.full((longest.bit_length(), len(values) + 1), np.inf)
    table[0, :-1] = values
    for level in range(1, len(table)):
        half = 1 << level - 1
        np.minimum(table[level - 1, :-half], table[level - 1, half:], out=table[level, :-half])
    levels = np.frexp(np.maximum(lengths, 1))[1] - 1
    least = np.minimum(table[levels, starts], table[levels, stops - (1 << levels)])
    return np.where(lengths > 0, least, np.inf)


def _thinned(options: Ints, cut: int) -> Ints:
    """Those near to `cut`, and an even sample of the others."""
    if len(options) <= WIDEST:
        return options
    at = int(np.searchsorted(options, cut))
    near = options[max(0, at - WIDEST // 4) : at + WIDEST // 4]
    return np.union1d(near, options[:: len(options) // (WIDEST // 2)])
