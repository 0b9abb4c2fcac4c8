"""The details of a fed stack: what is threaded onto the bolt, where, and in which order."""

from collections.abc import Iterator
from itertools import groupby, takewhile

from ..language import Language
from .items import Items
from .runs import Stack, head_washers
from .sequence import Entry, Sequence


def feeding(
    stack: Stack, bolt: Entry, sequence: Sequence, items: Items, language: Language
) -> Iterator[str]:
    def in_order(entries: list[Entry]) -> str:
        runs = ((item, len([*run])) for item, run in groupby(entries, items.of.__getitem__))
        names = (f"{count} × " * (count > 1) + item.called(brief=True) for item, count in runs)
        return language.listed(names)

    passed = sequence.among(bolt.task.holds)
    riders = [entry for entry in (*passed, *stack) if entry in stack and entry.task.fed_by]
    ahead = list(takewhile(lambda entry: entry.task.fed_by, passed))
    first = [e for e in head_washers(bolt, sequence) if e in stack] + [
        e for e in ahead if e in stack
    ]
    between = [entry for entry in dict.fromkeys(riders) if entry not in ahead]
    end = [entry for entry in stack if entry.index > bolt.index]

    say = language.say
    if first:
        yield say("First put on it, from the head: {part}.", part=in_order(first))
    if between:
        yield say(
            "Push it part of the way in, and thread on in this order: {part}.",
            part=in_order(between),
        )
    if end:
        yield say("Push it home, and finish with {part}.", part=in_order(end))
    if any(entry.task.kind == "nut" for entry in riders):
        yield say("Run each nut to its place as shown, and tighten it.")
