"""What the headers and cells of a task or capability table mean."""

import re
import unicodedata

from ..durations import is_unit
from .fields import key_of

WORDS = {
    "id": "id, task id, task no, task number, task nr, part number, part no, part id, pn, match, "
    "teilenummer, artikelnummer, sachnummer, référence, referencia",
    "number": "no, nr, number, #, item, pos, position, nummer",
    "part": "task, tasks, part, parts, component, operation, step, element, work element, teil, "
    "bauteil, vorgang, aufgabe, arbeitsgang, tâche, pièce, tarea, pieza",
    "name": "name, task name, part name, station name, description, task description, title, "
    "bezeichnung, benennung, beschreibung, nom, désignation, nombre, descripción",
    "time": "time, times, task time, assembly time, processing time, standard time, duration, "
    "seconds, zeit, dauer, montagezeit, temps, durée, tiempo, duración",
    "after": "after, predecessor, predecessors, immediate predecessor, immediate predecessors, "
    "preceded by, precedence, depends on, vorgänger, prédécesseurs, predecesores",
    "before": "before, successor, successors, immediate successors, nachfolger",
    "tools": "tools, tool, required tools, werkzeug, werkzeuge, outil, outils, herramientas",
    "stations": "stations, station, station id, allowed stations, workstation, workstations, "
    "stationen, arbeitsplatz, poste, postes, estación, estaciones",
    "operators": "operators, workers, werker, opérateurs, operarios",
    "notes": "notes, note, comment, comments, remark, remarks, bemerkung, hinweis",
    "torque": "torque, drehmoment, couple",
}
FIELDS = {key_of(word): field for field, words in WORDS.items() for word in words.split(",")}
# These head the times only where no other column does.
OTHER_TIMES = {
    key_of(word)
    for word in (
        "cycle time", "ct", "operation time", "process time", "element time", "work time",
        "std time", "avg time", "average time", "manual time", "zykluszeit", "vorgabezeit",
        "bearbeitungszeit", "temps de cycle", "tiempo de ciclo",
    )
}  # fmt: skip
SETTINGS = {
    "takt": "takt",
    "takt_time": "takt",
    "taktzeit": "takt",
    "cycle_time": "takt",
    "tool_change_time": "tool_change_time",
    "direction_change_time": "direction_change_time",
}
YES = {"1", "1.0", "1,0", "x", "×", "y", "yes", "true", "ja", "wahr", "oui", "sí", "✓", "✔"}
NO = {"", "0", "0.0", "0,0", "-", "–", "—", "n", "no", "false", "nein", "falsch", "non"}
NOTHING = {"", "-", "–", "—", "none", "n/a"}
TOTALS = {"total", "totals", "sum", "summe", "gesamt"}


def split_unit(header: str) -> tuple[str, str]:
    """`Time (min)` -> `time`, `min`."""
    header = unicodedata.normalize("NFKC", header)
    text = " ".join(header.casefold().replace(".", " ").replace("_", " ").split()).strip(": ")
    if found := re.fullmatch(r"([^(\[]+)[(\[](?:in )?(.*)[)\]]", text):
        return key_of(found[1]), found[2].strip()
    found = re.fullmatch(r"(.+?)(?: in |, | ?/ ?| )(\w+)", text[:100])
    if found and is_unit(found[2]):
        return key_of(found[1]), found[2]
    return key_of(text), ""


def field_of(header: str) -> str | None:
    """Our name for a column; `blocked by +x` is the field `+x`."""
    if found := re.fullmatch(r"blocked[ _]*(?:by)?[ _.:(]*([+-][xyz])\)?", header.casefold()):
        return found[1]
    return FIELDS.get(split_unit(header)[0])


def fields_of(headers: list[str]) -> list[str | None]:
    """Our name for each column of a table."""
    fields = [field_of(header) if header else None for header in headers]
    if "time" not in fields and next(filter(None, fields), "stations") != "stations":
        others = [n for n, header in enumerate(headers) if split_unit(header)[0] in OTHER_TIMES]
        if len(others) == 1:
            fields[others[0]] = "time"
    return fields


def items_of(cell: str) -> list[str]:
    """The entries of a cell that holds a list."""
    items = (item.strip() for item in re.split(r"[,;\n]", cell))
    return [item for item in items if item.casefold() not in NOTHING]


def matrix_named(title: str) -> str | None:
    """What a sheet's name or title says that its matrix holds, if it says one thing."""
    patterns = {
        "stations": "station|capab|capac|poste|estaci",
        "tools": "tool|werkzeug|outil|herramienta",
        "before": "preced|précéd|vorrang",
    }
    fits = [field for field, pattern in patterns.items() if re.search(pattern, title.casefold())]
    return fits[0] if len(fits) == 1 else None


def matrix_column(header: str) -> str | None:
    """`S3` is a station and `T3` a tool, as the paper writes them."""
    if re.fullmatch(r"(s|st|ws|station)[ _-]?\d+", header.casefold()):
        return "stations"
    return "tools" if re.fullmatch(r"(t|tool)[ _-]?\d+", header.casefold()) else None
