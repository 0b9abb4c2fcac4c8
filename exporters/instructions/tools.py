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
_MEASURED = {
    "hex key": marked("hex key for {size} mm as measured"),
    "spanner": marked("spanner for {size} mm as measured"),
}
_FIGURE = r"\d+(?:\.\d+)?"
_OURS = re.compile(
    rf"(?P<tool>{'|'.join(_SIZED)}) "
    rf"(?:(?P<mm>{_FIGURE})|(?P<inches>[\d./-]+) in|for (?P<measured>{_FIGURE}) mm as measured)"
    rf"|{'|'.join(_PLAIN)}"
)
# The planner adds this to a step's notes where no station has the tools that it guessed.
_NEEDS = re.compile(r"Probably needs: ([^:]*)\.$")


def tool_name(estimated: str, language: Language) -> str:
    found = _OURS.fullmatch(estimated)
    if not (found and found["tool"]):
        return language.say(estimated) if found else estimated
    if found["measured"]:
        size = language.number(float(found["measured"]), 2)
        return language.say(_MEASURED[found["tool"]], size=size)
    if found["inches"]:
        size = language.say("{size} in", size=found["inches"])
    else:
        size = language.number(float(found["mm"]))
    return language.say(_SIZED[found["tool"]], size=size)


def with_our_note_translated(notes: str, language: Language) -> str:
    found = _NEEDS.search(notes)
    tools = re.split(", | and ", found[1]) if found else []
    if not found or not all(map(_OURS.fullmatch, tools)):
        return notes
    names = language.listed(tool_name(tool, language) for tool in tools)
    return notes[: found.start()] + language.say("Probably needs: {tools}.", tools=names)
