"""A station's manual as its PDF and its tablet page show it: in order, and with every label."""

import re
from collections import Counter
from dataclasses import dataclass

from masp_cad.model.problem import MAIN

from .instructions import (
    Instruction,
    LineInstructions,
    Pick,
    Section,
    Stance,
    StationInstructions,
    Workpiece,
    balloons,
)
from .language import Language
from .text import one_line, printable

RULER = 50  # mm, the length of the bar that proves a print's scale

Phrase = tuple[tuple[str, bool], ...]  # runs of words, and item numbers (True)


@dataclass(frozen=True)
class Figure:
    caption: Phrase
    picture: int | None  # its place in `Manual.pictures`, as everywhere here


@dataclass(frozen=True)
class Bin:
    """One line of the pick list."""

    item: str
    quantity: str
    name: str
    details: tuple[str, ...]  # the full name if that differs, the part number, the description
    picture: int | None
    true_width: float | None  # mm


@dataclass(frozen=True)
class Handful:
    """The pieces of one item that a step takes."""

    item: str
    count: int
    picture: int | None


@dataclass(frozen=True)
class Card:
    """One instruction."""

    number: int
    reference: str  # the plan's steps, and their time
    picture: int | None
    takes: tuple[Handful, ...]
    text: Phrase
    details: tuple[Phrase, ...]
    cautions: tuple[Phrase, ...]
    tools: tuple[str, ...]
    torque: str
    note: str


@dataclass(frozen=True)
class Chapter:
    title: Phrase
    result: int | None  # a sub-assembly's picture
    cards: tuple[Card, ...]


@dataclass(frozen=True)
class Manual:
    language: str
    labels: dict[str, str]
    product: str
    station: str
    time: str
    notes: tuple[str, ...]
    arrives: tuple[Figure, ...]
    bins: tuple[Bin, ...]
    tools: tuple[str, ...]
    chapters: tuple[Chapter, ...]
    leaves: tuple[Figure, ...]
    pictures: tuple[bytes, ...]  # PNG, each once


def manual(line: LineInstructions, station: StationInstructions) -> Manual:
    return _Binder(line, station).bound()


def labels(language: Language) -> dict[str, str]:
    say = language.say
    return {
        "arrives": say("What arrives"),
        "picks": say("Parts to pick, for one product"),
        "true_size": say("True size"),
        "ruler": say("Print at 100%. This bar must measure {length} mm.", length=RULER),
        "tools": say("Tools"),
        "torque": say("Torque"),
        "nothing": say("None listed."),
        "result": say("Result"),
        "leaves": say("What leaves"),
        "page": say("Page {page} of {pages}"),
        "back": say("Previous"),
        "next": say("Next"),
        "again": say("Next product"),
        "step": say("Step"),
    }


def station_time(language: Language, station: StationInstructions) -> str:
    time = language.seconds(station.time, station.estimated)
    return language.say("Station time {time}", time=time)


class _Binder:
    def __init__(self, line: LineInstructions, station: StationInstructions) -> None:
        self.line, self.station, self.language = line, station, line.language
        self.places: dict[bytes, int] = {}
        shown: tuple[Workpiece | Section | Pick, ...]
        shown = (*station.arrives, *station.sections, *station.picks)
        self.by_item = {each.item: each.picture for each in shown if each.picture}

    def bound(self) -> Manual:
        station = self.station
        # A workpiece that arrives is shown as such, and not picked again.
        picks = [pick for pick in station.picks if not (pick.from_station and station.arrives)]
        picks.sort(key=_by_item)
        whole = Section("", MAIN, 0, len(station.instructions), (), Stance())
        return Manual(
            language=self.language.code,
            labels=labels(self.language),
            product=one_line(self.line.title),
            station=station.title,
            time=station_time(self.language, station),
            notes=station.notes,
            arrives=tuple(map(self.figure, station.arrives)),
            bins=tuple(map(self.bin, picks)),
            tools=tuple(map(str, station.tools)),
            chapters=tuple(map(self.chapter, station.sections or (whole,))),
            leaves=tuple(map(self.figure, station.leaves)),
            pictures=tuple(self.places),
        )

    def place(self, picture: bytes | None) -> int | None:
        return None if picture is None else self.places.setdefault(picture, len(self.places))

    def figure(self, workpiece: Workpiece) -> Figure:
        return Figure(_phrase(workpiece.text), self.place(workpiece.picture))

    def bin(self, pick: Pick) -> Bin:
        name = pick.short_name or pick.name
        details = dict.fromkeys((pick.name, pick.part_number, pick.description))
        return Bin(
            pick.item,
            pick.quantity if pick.amount else f"{pick.count} ×",
            name,
            tuple(each for each in details if each and each != name),
            self.place(pick.picture),
            pick.picture_width if pick.picture else None,
        )

    def chapter(self, section: Section) -> Chapter:
        instructions = self.station.instructions[section.start : section.stop]
        result = self.place(section.picture) if section.item else None
        return Chapter(_phrase(section.title), result, tuple(map(self.card, instructions)))

    def card(self, instruction: Instruction) -> Card:
        say, placements = self.language.say, instruction.placements
        counts = Counter(each.item for each in placements if each.item)
        time = self.language.seconds(instruction.time, instruction.estimated)
        steps = self.language.count(
            "Step {ids}", "Steps {ids}", len(placements), ids=instruction.steps
        )
        return Card(
            number=instruction.number,
            reference=f"{steps} · {time}" if placements else time,
            picture=self.place(instruction.picture),
            takes=tuple(
                Handful(item, count, self.place(self.by_item.get(item)))
                for item, count in counts.items()
            ),
            text=_phrase(instruction.text),
            details=tuple(map(_phrase, instruction.details)),
            cautions=tuple(_phrase(caution.text) for caution in instruction.cautions),
            tools=tuple(map(str, instruction.tools)),
            torque=instruction.torque,
            note=instruction.notes and say("Note: {note}", note=instruction.notes),
        )


def _by_item(pick: Pick) -> tuple[bool, str]:
    """2 before 10, and materials, which have no number, last."""
    return not pick.item, re.sub("[0-9]+", lambda digits: digits[0].zfill(12), pick.item)


def _phrase(text: str) -> Phrase:
    return tuple(balloons(printable(text)))
