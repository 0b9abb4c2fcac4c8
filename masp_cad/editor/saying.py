"""Put values into line.toml's [[part]] and [[step]] entries, which may each name several things."""

from collections.abc import Callable

from .line_document import Entry, LineDocument, names_in


def say(
    document: LineDocument,
    section: str,
    match: list[str],
    is_ours: Callable[[str], bool],
    said: Entry,
) -> None:
    """In place of what was said before of these alone. None says nothing."""
    for number, entry in reversed(list(enumerate(document.entries(section)))):
        names = names_in(entry["match"])
        ours = [name for name in names if is_ours(name)]
        if not (ours and entry.keys() & said.keys()):
            continue
        rest = {key: value for key, value in entry.items() if key not in (*said, "match")}
        if ours != names:
            document.update(section, number, {"match": [n for n in names if n not in ours]})
            if rest:
                document.add(section, {"match": _lone(ours), **rest})
        elif rest:
            document.update(section, number, dict.fromkeys(said))
        else:
            document.remove(section, [number])
    said = {key: value for key, value in said.items() if value is not None}
    entries = document.entries(section)
    for number, entry in reversed(list(enumerate(entries))):
        if names_in(entry["match"]) == match:
            document.update(section, number, said)
            return
        if entry.keys() & said.keys() and section == "part":  # it may be a wildcard's
            break
    if said:
        document.add(section, {"match": _lone(match), **said})


def _lone(names: list[str]) -> str | list[str]:
    return names[0] if len(names) == 1 else names
