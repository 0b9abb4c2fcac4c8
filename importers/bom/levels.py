"""Work out each BOM row's parent, however the file shows its levels."""

import re
from collections.abc import Sequence

from ..text import parse_number
from .names import exact_key

MAX_DEPTH = 100

Cells = Sequence[dict[str, str]]
Parents = list[int | None]  # for each row, the index of its parent

_MARKERS = re.compile(r"\s*(?:(?:[>|│├└─·•→]+|[-+*.]+(?=\s)|\.{2,}|-{2,})\s*)+")
_DATE = re.compile(r"\d{4}-\d\d-\d\d.*|\d\d?[.-] ?[^\W\d]{3}")


class LevelError(Exception):
    """The cause, and the index of the row that has it."""

    def __init__(self, cause: str, index: int) -> None:
        super().__init__(cause)
        self.index = index


def without_markers(text: str) -> str:
    found = _MARKERS.match(text)
    return text[found.end() :] if found else text


def indent_of(text: str) -> int:
    """The width of the blanks and level markers that start a cell."""
    if found := _MARKERS.match(text):
        return 2 * len(found[0].rstrip())
    blanks = text[: len(text) - len(text.lstrip())].replace("\n", "")
    return len(blanks.replace("\u3000", "  ").expandtabs(4))


def find_parents(rows: Cells) -> tuple[Parents, str]:
    """The parents, and what showed them: "level", "parent", "item", "indentation" or ""."""
    for source, method in (("level", _by_level), ("parent", _by_parent), ("item", _by_item)):
        if any(row.get(source, "").strip() for row in rows):
            parents = method(rows)
            if any(parent is not None for parent in parents):
                return parents, source
            if source == "level":
                return parents, ""
    parents = _by_indentation(rows)
    return parents, "indentation" if any(parent is not None for parent in parents) else ""


def depths_of(parents: Parents) -> list[int]:
    depths = []
    for index, parent in enumerate(parents):
        depth = 0
        while parent is not None:
            depth, parent = depth + 1, parents[parent]
            if parent == index:
                raise LevelError("this assembly contains itself", index)
            if depth > MAX_DEPTH:
                cause = f"nested in a loop, or deeper than the limit of {MAX_DEPTH} levels"
                raise LevelError(cause, index)
        depths.append(depth)
    return depths


def _nest(depths: Sequence[float]) -> Parents:
    """A row's parent is the nearest row above it that is less deep."""
    parents: Parents = []
    open_rows: list[int] = []
    for index, depth in enumerate(depths):
        while open_rows and depths[open_rows[-1]] >= depth:
            open_rows.pop()
        parents.append(open_rows[-1] if open_rows else None)
        open_rows.append(index)
    return parents


def _by_level(rows: Cells) -> Parents:
    texts = [row["level"].strip() for row in rows]
    # SAP writes the levels as .1, ..2 and ...3, and a spreadsheet turns the first into 0.1.
    bare = [
        re.sub(r"^(?:0[.,](?=1$)|[.*+>\s_-]+|l(?:evel)?\s*)(?=\d)", "", t.lower()) for t in texts
    ]
    if any(re.fullmatch(r"\d+([.,]\d+)*[.,]0*[1-9]\d*", text) for text in bare):
        return _dotted(texts)
    marked = not any(re.search(r"\w", text) for text in texts)
    first = next(index for index, text in enumerate(texts) if text)
    depths = []
    for index, text in enumerate(bare):
        depth = len(text.replace(" ", "")) if marked else parse_number(text)
        if not text and not marked:
            # A root row often has no level; a later row without one joins the outermost rows.
            depth = -1 if index < first else parse_number(bare[first])
        if depth is None:
            cause = f'{texts[index]!r} is not a level; correct it, or set level = "" under '
            raise LevelError(cause + "[bom.columns] in line.toml to ignore the column", index)
        depths.append(depth)
    if depths[first] == 0 and not marked:
        depths = [1 if not text and i > first else depths[i] for i, text in enumerate(texts)]
    return _nest(depths)


def _by_item(rows: Cells) -> Parents:
    texts = [row["item"].strip() for row in rows]
    for index, text in enumerate(texts):
        if _DATE.fullmatch(text):
            parents = _by_indentation(rows)
            if any(parent is not None for parent in parents):
                return parents
            cause = f"the item number has been turned into a date, {text}, so its level is lost"
            raise LevelError(f"{cause}; export the BOM again with that column as text", index)
    return _dotted(texts)


def _dotted(texts: list[str]) -> Parents:
    paths = [tuple(re.split(r"[.,-]", re.sub(r"([.,]0+)*\.?$", "", text[:400]))) for text in texts]
    index_of = {path: index for index, path in enumerate(paths)}
    if len(index_of) == len(paths) and all(len(p) == 1 or p[:-1] in index_of for p in paths):
        return [index_of.get(path[:-1]) for path in paths]
    # A spreadsheet stores item 1.10 as the number 1.1, so only the depth and the order hold.
    parents = _nest([len(path) for path in paths])
    return [
        parent if parent is not None and paths[parent][0] == path[0] else None
        for parent, path in zip(parents, paths, strict=True)
    ]


def _by_parent(rows: Cells) -> Parents:
    keys = [
        [exact_key(row.get(field, "")) for field in ("part_number", "name", "item")] for row in rows
    ]
    latest: list[dict[str, int]] = [{}, {}, {}]
    for index in reversed(range(len(rows))):
        for known, key in zip(latest, keys[index], strict=True):
            known[key] = index
    parents: Parents = []
    for index, row in enumerate(rows):
        wanted = exact_key(row["parent"])
        parent = next((known[wanted] for known in latest if wanted and wanted in known), None)
        parents.append(None if parent == index else parent)
        for known, key in zip(latest, keys[index], strict=True):
            if key != wanted:
                known[key] = index
    return parents


def _by_indentation(rows: Cells) -> Parents:
    for field in ("part_number", "name", "item", "description"):
        texts = [row.get(field, "") for row in rows]
        if field == "description" and ("name" in rows[0] or not all(texts)):
            break
        indents = [
            indent_of(text or row.get("name", "")) for text, row in zip(texts, rows, strict=True)
        ]
        steps = sorted(set(indents))
        # One stray blank is a slip of the hand, not a level.
        if any(texts) and steps[-1] - steps[0] > 1:
            regular = steps[:3] == [steps[0], steps[0] + 1, steps[0] + 2]
            return _nest(indents if regular else [(n - steps[0]) // 2 for n in indents])
    return [None] * len(rows)
