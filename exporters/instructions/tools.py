"""Translate the tools that we estimated. Those that the user named stay as they are."""

import re

from ..language import Language, marked

_PLAIN = (
    marked("hex key"),
    marked("spanner"),
    marked("screwdriver"),
    marked("press"),
    marked("circlip pliers"),
    marked("rivet tool"),
    marked("insert tool"),
    marked("side cutters"),
    marked("lifting aid"),
    marked("welding set"),
)
_SIZED = {"hex key": marked("hex key {size}"), "spanner": marked("spanner {size}")}
_OURS = re.compile(rf"({'|'.join(_SIZED)}) (\d+(?:\.\d+)?)|{'|'.join(_PLAIN)}")
# The planner adds this to a step's notes where no station has the tools that it guessed.
_NEEDS = re.compile(r"Probably needs: ([^:]*)\.$")


def tool_name(estimated: str, language: Language) -> str:
    found = _OURS.fullmatch(estimated)
    if found and found[1]:
        return language.say(_SIZED[found[1]], size=language.number(float(found[2])))
    return language.say(estimated) if found else estimated


def with_our_note_translated(notes: str, language: Language) -> str:
    found = _NEEDS.search(notes)
    tools = re.split(", | and ", found[1]) if found else []
    if not found or not all(map(_OURS.fullmatch, tools)):
        return notes
    names = language.listed(tool_name(tool, language) for tool in tools)
    return notes[: found.start()] + language.say("Probably needs: {tools}.", tools=names)
