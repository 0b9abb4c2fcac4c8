"""Photos for steps: the folder that keeps them, and those that line.toml names in vain."""

import hashlib
from pathlib import Path, PureWindowsPath

from masp_cad.importers.settings import PHOTO_SUFFIXES, LineFile
from masp_cad.importers.settings.photos import photo_path, read_photo
from masp_cad.importers.step.ids import slug
from masp_cad.model.errors import InputError

from .errors import Refused
from .history import write_whole

FOLDER = "photos"  # beside line.toml


def store_photo(line: Path, name: str, content: bytes) -> str:
    """What line.toml is to call it."""
    given = PureWindowsPath(name)
    if given.suffix.casefold() not in PHOTO_SUFFIXES:
        raise Refused(f"{given.name} is no photo. Choose a .png, .jpg or .jpeg file.")
    stem = f"{slug(given.stem, 'photo')}-{hashlib.sha256(content).hexdigest()[:8]}"
    path = line.parent / FOLDER / (stem + given.suffix.casefold())
    try:
        if not path.exists() or path.read_bytes() != content:
            path.parent.mkdir(parents=True, exist_ok=True)
            write_whole(path, content)
        read_photo(path, line, "")
    except OSError as error:
        raise Refused(f"{path} cannot be saved: {error.strerror}.") from None
    except InputError as error:
        path.unlink()
        raise Refused(f"{error.cause.replace(path.name, given.name)}.") from None
    return f"{FOLDER}/{path.name}"


def lost_photos(given: LineFile, line: Path) -> dict[str, str]:
    """By its name as written, why a photo cannot be used."""
    lost = {}
    names = [*(each.photo for each in given.part), *(each.photo for each in given.step)]
    for name in dict.fromkeys(filter(None, names)):
        try:
            read_photo(photo_path(name, line, ""), line, "")
        except InputError as error:
            lost[name] = error.cause
    return lost


def without_photos(given: LineFile, names: dict[str, str]) -> LineFile:
    sections = {
        key: tuple(
            entry.model_copy(update={"photo": None}) if entry.photo in names else entry
            for entry in getattr(given, key)
        )
        for key in ("part", "step")
    }
    return given.model_copy(update=sections) if names else given
