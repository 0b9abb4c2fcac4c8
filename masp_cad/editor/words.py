"""Messages for someone at the page, who has buttons where others have line.toml and flags."""

import re

from pydantic import ValidationError

_PAIR = "Pair a row with its part under BOM."
# By the code of a finding: what stands in place of its advice on line.toml.
ADVICE = {
    "ambiguous-match": "Choose its row below.",
    "bom-missing-in-cad": _PAIR,
    "cad-missing-in-bom": _PAIR,
    "base-guessed": "If not, select another part and click Base.",
    "up-guessed": "If not, select the base and click This side down.",
    "bom-row-unused": "Select the unit's step to enter them there.",
    "duplicate-part": "Mend the model, or click Leave out.",
    "estimated-times": "Select a step to enter its time.",
    "estimated-tools": "Select a step to enter its tools.",
    "fewer-stations": "To build such a piece here, select it and click Take apart.",
    "kind-guessed": "If not, select it and choose its Kind.",
    "locked": "Check the model, or click Bought whole or Flexible.",
    "multi-body": "If that is wrong, click Bought whole or Take apart.",
    "no-part": "If that is a part, say so below.",
    "perhaps-no-part": "If that is no part, click Leave out.",
    "only-a-board": "Export the product that it goes into, or click Take apart.",
    "position-guessed": "Drag each to its place in the line.",
    "shared-bin": "If they differ, select each and type its Name.",
    "sub-assembly": "If not, click Build in place.",
    "unit-guessed": "To plan the parts one by one, click Take apart.",
    "unit-suggested": "If it does, click Bought whole.",
    "weldment-guessed": "To correct that, click Welded or Take apart.",
}
# A sentence that sends the reader to line.toml, with the setting to copy.
_ADVISING = re.compile(
    r"(?<=[.?] )(?=[A-Z`])(?:(?![.?] [A-Z`]).)*?\b[Ii]n line\.toml.*?(?:[.?](?= [A-Z`])|$)",
    re.MULTILINE,
)
_FLAGS = {
    r"[Uu]se --stations for a line": "Type a number of Stations for a line",
    r"use --stations (\d+) or fewer": r"type \1 stations or fewer",
    r"give --stations or --takt": "type the stations or a takt",
    r"raise --time-limit, or leave it out": "raise `time_limit` in line.toml, or remove it",
    r"--algorithm (\w+)": r'algorithm = "\1"',
    r"(?<![\w-])--(stations|takt|objective|seed|particles|iterations)\b": r"\1",
}
_FIELDS = {"stations": "number of stations", "tools": "list of tools"}
_LIMITS = {
    "greater_than": "must be more than {gt:,.0f}",
    "greater_than_equal": "must be {ge:,.0f} or more",
    "less_than_equal": "can be {le:,.0f} at most",
    "string_too_long": "can have {max_length:,} characters at most",
    "string_too_short": "must not be empty",
    "too_long": "can have {max_length:,} entries at most",
    "too_short": "must not be empty",
}


def with_buttons(code: str, message: str) -> str:
    """A finding's message."""
    return without_flags(_ADVISING.sub(ADVICE[code], message) if code in ADVICE else message)


def without_flags(message: str) -> str:
    for flag, words in _FLAGS.items():
        message = re.sub(flag, words, message)
    return message


def malformed(error: ValidationError) -> str:
    """Why a request cannot be read. Only what was typed can be wrong in the page's own."""
    fault = error.errors()[0]
    key = next((each for each in reversed(fault["loc"]) if isinstance(each, str)), "request")
    field = _FIELDS.get(key, key)
    if fault["type"] == "value_error":
        return f"The {field} cannot be read: {fault['ctx']['error']}."
    if fault["type"] in _LIMITS:
        return f"The {field} {_LIMITS[fault['type']].format(**fault['ctx'])}."
    return f"The editor cannot read the {field} that was sent."
