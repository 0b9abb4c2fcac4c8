"""The line-balancing benchmarks' formats, .alb and .IN2. Tasks are numbered from 1."""

import re
from dataclasses import replace
from pathlib import Path

from masp_cad.model.errors import InputError
from masp_cad.model.problem import Problem, Rule, Setup, Station, Task

from ..settings.fields import MOST_STATIONS, key_of, shown, to_number
from ..text import read_text
from .build import MOST_TASKS

Row = tuple[int, str]  # the line's number and its text

READ = ("number_of_tasks", "number_of_stations", "cycle_time", "task_times")
READ_PAIRS = ("precedence_relations", "setup_times_forward", "setup_times_backward")
STATISTICS = ("order_strength",)


def read_benchmark(path: Path) -> Problem:
    """Either format; the content tells which."""
    lines = enumerate(read_text(path).split("\n"), 1)
    rows = [(number, text.strip()) for number, text in lines if text.strip()]
    if not rows:
        raise InputError("the file is empty", path)
    reader = _Reader(path)
    return reader.alb(rows) if any(text[0] == "<" for _, text in rows) else reader.in2(rows)


class _Reader:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.count = 0

    def in2(self, rows: list[Row]) -> Problem:
        self.count = self._whole(rows[0], rows[0][1], MOST_TASKS, "the number of tasks")
        timed, pairs = rows[1 : self.count + 1], rows[self.count + 1 :]
        times = {}
        for number, row in enumerate(timed, 1):
            if re.fullmatch(r"-?\d+\s*,\s*-?\d+", row[1]):
                raise self._fault(row, f"expected the time of task {number} of {self.count}")
            times[str(number)] = self._seconds(row, row[1])
        ends = [index for index, (_, text) in enumerate(pairs) if re.fullmatch(r"-1\W+1", text)]
        return self._problem(times, pairs[: ends[0]] if ends else pairs)

    def alb(self, rows: list[Row]) -> Problem:
        sections = self._sections(rows)
        if not sections["number_of_tasks"]:
            raise InputError("the section <number of tasks> is missing", self.path)
        first = sections["number_of_tasks"][0]
        self.count = self._whole(first, first[1], MOST_TASKS, "the number of tasks")
        times: dict[str, float] = {}
        for row in sections["task_times"]:
            task, time = self._split(row, r"(\d+)[\s:;]+(\S+)", "a task and its time")
            if (task := self._task(row, task)) in times:
                raise self._fault(row, f"task {task} has a time already")
            times[task] = self._seconds(row, time)
        problem = self._problem(times, sections["precedence_relations"])
        for row in sections["cycle_time"][:1]:
            problem = replace(problem, takt=self._seconds(row, row[1]) or None)
        for row in sections["number_of_stations"][:1]:
            count = self._whole(row, row[1], MOST_STATIONS, "the number of stations")
            problem = replace(problem, stations=tuple(Station(f"S{n + 1}") for n in range(count)))
        forward = self._setups(sections["setup_times_forward"])
        backward = self._setups(sections["setup_times_backward"])
        setups = tuple(
            Setup(*pair, forward.get(pair, 0.0), backward.get(pair, 0.0))
            for pair in forward | backward
        )
        return replace(problem, setups=setups)

    def _sections(self, rows: list[Row]) -> dict[str, list[Row]]:
        sections: dict[str, list[Row]] = {name: [] for name in READ + READ_PAIRS + STATISTICS}
        name, heading = "", rows[0]
        for row in rows:
            if row[1].startswith("<"):
                name, heading = key_of(row[1].strip("<>")), row
                if name == "end":
                    return sections
            elif name in sections:
                sections[name].append(row)
            elif name:
                raise self._fault(heading, "this section is not supported")
        raise InputError("<end> is missing, so the file may be cut short", self.path)

    def _problem(self, times: dict[str, float], pairs: list[Row]) -> Problem:
        ids = [str(number + 1) for number in range(self.count)]
        if missing := [id_ for id_ in ids if id_ not in times]:
            raise InputError(f"task {missing[0]} of {self.count} has no time", self.path)
        rules = []
        for row in pairs:
            a, b = self._split(row, r"(\d+)[\s,;]+(\d+)", "two tasks, as in 1,2")
            rules.append(Rule(self._task(row, a), self._task(row, b), "given in the problem file"))
        tasks = tuple(Task(id_, times[id_], parts=(id_,)) for id_ in ids)
        return Problem(tasks, rules=tuple(dict.fromkeys(rules)))

    def _setups(self, rows: list[Row]) -> dict[tuple[str, str], float]:
        setups = {}
        for row in rows:
            a, b, time = self._split(row, r"(\d+)[\s,;]+(\d+)\s*:\s*(\S+)", "a setup, as in 1,2:5")
            if seconds := self._seconds(row, time):
                setups[self._task(row, a), self._task(row, b)] = seconds
        return setups

    def _split(self, row: Row, pattern: str, expected: str) -> tuple[str, ...]:
        if found := re.fullmatch(pattern, row[1]):
            return found.groups()
        raise self._fault(row, f"expected {expected}")

    def _task(self, row: Row, text: str) -> str:
        return str(self._whole(row, text, self.count, "a task number"))

    def _whole(self, row: Row, text: str, most: int, what: str) -> int:
        if text.isdecimal() and len(text) < 12 and 1 <= int(text) <= most:
            return int(text)
        raise self._fault(row, f"expected {what}, from 1 to {most:,}")

    def _seconds(self, row: Row, text: str) -> float:
        try:
            if (seconds := to_number(text)) >= 0:
                return seconds
        except ValueError:
            pass
        raise self._fault(row, "expected a time of 0 or more")

    def _fault(self, row: Row, cause: str) -> InputError:
        return InputError(f"{cause}: {shown(row[1])}", self.path, f"line {row[0]}")
