"""The STEP files that make up one input: the top file and all that it refers to."""

import posixpath
from dataclasses import dataclass, field, replace
from pathlib import Path

from masp_cad.importers.code_pages import CODE_PAGES
from masp_cad.model.errors import InputError
from masp_cad.model.findings import listed

from .. import limits
from .entities import ASSIGNMENT, DOCUMENT, INSTANCE, OTHER_DOCUMENT, SOURCE, StepText, scan
from .folders import STEP_SUFFIXES, Archive, Folder, is_zip, read_file


@dataclass
class Source:
    name: str  # relative to the input's folder or archive
    text: StepText
    links: dict[int, str] = field(default_factory=dict)  # document entity -> the source's name
    missing: list[str] = field(default_factory=list)  # as written in the file


Found = tuple[list[Source], bool]


def input_files(path: Path) -> list[Path]:
    """The file and the external references that reading it would open. Does not load OCCT."""
    path = Path(path)
    return files_of(path, find_sources(path))


def files_of(path: Path, found: Found) -> list[Path]:
    sources, packed = found
    return [path] if packed else [path.parent / source.name for source in sources]


def find_sources(path: Path) -> Found:
    """The sources, top file first, and whether they are members of an archive."""
    data = read_file(path)
    store = Archive(data, str(path)) if is_zip(data) else Folder(path.parent)
    del data
    starts = store.step_files() if isinstance(store, Archive) else [path.name]
    found = _gather(store, starts, path)
    used = {_top(found, path): None}
    waiting = list(used)
    for name in waiting:
        fresh = sorted(set(found[name].links.values()) - used.keys())
        used |= dict.fromkeys(fresh)
        waiting += fresh
    return [found[name] for name in used], isinstance(store, Archive)


def top_file(folder: Path, names: list[str]) -> Path:
    """Which of these STEP files in the folder is the product."""
    return folder / (
        _top(_gather(Folder(folder), names, folder), folder) if names[1:] else names[0]
    )


def _gather(store: Folder | Archive, starts: list[str], path: Path) -> dict[str, Source]:
    found: dict[str, Source] = {}
    size = 0
    waiting = list(starts)
    for name in waiting:
        if name not in found:
            found[name] = _read_source(store, name)
            waiting += found[name].links.values()
            size += len(found[name].text.data)
            limits.check_size(size, path, "the unpacked size of all files")
            if len(found) > limits.MAX_FILES:
                raise InputError(f"the input has more than {limits.MAX_FILES:,} files", path)
    limits.check_tree({name: sorted({*s.links.values()}) for name, s in found.items()}, path)
    return found


def _top(found: dict[str, Source], path: Path) -> str:
    """The file that no other refers to; among several, the only assembly."""
    linked = {name for source in found.values() for name in source.links.values()}
    tops = [name for name in found if name not in linked]
    tops = [name for name in tops if found[name].text.of_kind(INSTANCE)] or tops
    if len(tops) > 1:
        raise InputError(f"it holds several models ({listed(tops)}); give one at a time", path)
    return tops[0]


def _read_source(store: Folder | Archive, name: str) -> Source:
    text = scan(store.read(name), store.describe(name))
    children: dict[str, list[str]] = {}
    for usage in text.of_kind(INSTANCE):
        for parent in text.references(usage, 3):
            children.setdefault(f"#{parent}", []).extend(f"#{n}" for n in text.references(usage, 4))
    limits.check_tree(children, store.describe(name))

    source = Source(name, text)
    for number, written in _references_in_any_page(text).items():
        spellings = (spelling for each in written for spelling in _spellings(each, name))
        target = next(filter(None, map(store.find, spellings)), None)
        if target is None:
            source.missing.append(written[0])
        elif target != name:
            source.links[number] = target
    return source


def _references_in_any_page(text: StepText) -> dict[int, list[str]]:
    """The guessed page's reading comes first. A file that exists is better evidence than that."""
    written = _references(text)
    for page in CODE_PAGES if written and text.legacy else ():
        for number, names in _references(replace(text, code_page=page)).items():
            written[number] = list(dict.fromkeys([*written.get(number, ()), *names]))
    return written


def _references(text: StepText) -> dict[int, list[str]]:
    """For each document entity, the STEP file names that it gives, the most specific first."""
    written: dict[int, list[str]] = {}
    folders = {entity.number: text.string(entity, 0) for entity in text.of_kind(SOURCE)}
    for entity in text.of_kind(ASSIGNMENT):
        name = text.string(entity, 0)
        folder = "".join(folders.get(number, "") for number in text.references(entity, 2))
        for number in text.references(entity, 3):
            written[number] = [f"{folder}/{name}", name, folder] if folder else [name]
    for entity in text.of_kind(DOCUMENT, OTHER_DOCUMENT):
        written.setdefault(entity.number, []).extend(text.string(entity, n) for n in (0, 1))
    return {
        number: steps
        for number, names in written.items()
        if (steps := [name for name in names if name.lower().endswith(STEP_SUFFIXES)])
    }


def _spellings(written: str, referrer: str) -> list[str]:
    """Where to look: as written, then ever shorter tails of a path from the author's machine."""
    steps = [step for step in written.replace("\\", "/").split("/") if step][-limits.MAX_DEPTH :]
    here = posixpath.dirname(referrer)
    return [posixpath.normpath(posixpath.join(here, *steps[n:])) for n in range(len(steps))]
