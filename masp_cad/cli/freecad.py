"""The `install-freecad` command: copy the workbench into FreeCAD's user Mod folder."""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

import typer

from masp_cad.model.errors import InputError

from .terminal import printable

FOLDER = "MaspCad"
RECORD = "masp-cad-install.json"  # names the Python for the addon, and marks the folder as ours
QUESTION = "import FreeCAD; print('masp-cad:' + FreeCAD.getUserAppDataDir().encode().hex())"

ModDir = Annotated[
    Path | None,
    typer.Option(metavar="DIR", help="FreeCAD's user Mod folder; found by itself if left out."),
]


def install_freecad(mod_dir: ModDir = None) -> None:
    """Install the FreeCAD workbench, or bring it up to date."""
    for folder in [mod_dir] if mod_dir else mod_folders():
        print(f"Installed the workbench in {printable(str(install(folder)))}")
    print("Restart FreeCAD, and choose masp-cad in its list of workbenches.")


def install(mod_dir: Path) -> Path:
    """Copy the addon, replacing only what an earlier install wrote."""
    target = mod_dir.expanduser().absolute() / FOLDER
    earlier = _earlier_files(target)
    source = _addon()
    files = sorted(
        path.name
        for path in source.iterdir()
        if path.suffix in {".py", ".xml", ".svg"} and path.name != "__init__.py"
    )
    target.mkdir(parents=True, exist_ok=True)
    record = json.dumps({"python": sys.executable, "files": files}, indent=1)
    (target / RECORD).write_text(record, encoding="utf-8")
    for name in files:
        shutil.copyfile(source / name, target / name)  # not the modes: the source may be read-only
    for path in list(target.iterdir()):
        if path.name in earlier.difference(files):
            path.unlink()
    return target


def mod_folders(platform: str = sys.platform) -> list[Path]:
    """The Mod folder of the FreeCAD on the PATH, or else of each version that has been started."""
    asked = _ask_freecad()
    folders = [asked] if asked else [each for home in _homes(platform) for each in _versions(home)]
    if not folders:
        raise InputError(
            "FreeCAD's user folder was not found. Start FreeCAD once, or pass --mod-dir: "
            "the folder that App.getUserAppDataDir() shows in its Python console, plus Mod"
        )
    return [folder / "Mod" for folder in folders]


def _addon() -> Path:
    spec = find_spec("masp_cad.freecad_addon")
    if spec and spec.submodule_search_locations:
        return Path(next(iter(spec.submodule_search_locations)))
    checkout = Path(__file__).parents[2] / "addons" / "freecad"
    if not checkout.is_dir():
        raise InputError("this install of masp-cad lacks the workbench's files; install it again")
    return checkout


def _earlier_files(target: Path) -> set[str]:
    if not os.path.lexists(target) or (target.is_dir() and not any(target.iterdir())):
        return set()
    try:
        return set(json.loads((target / RECORD).read_text(encoding="utf-8"))["files"])
    except (FileNotFoundError, NotADirectoryError, ValueError, KeyError, TypeError):
        raise InputError(f"{target}: masp-cad did not install this; move it away first") from None


def _ask_freecad() -> Path | None:
    names = ("freecadcmd", "FreeCADCmd")
    program = next(filter(None, map(shutil.which, names)), None)
    if program is None:
        return None
    environment = {k: v for k, v in os.environ.items() if k not in {"PYTHONHOME", "PYTHONPATH"}}
    with tempfile.TemporaryDirectory() as folder:
        script = Path(folder, "user_folder.py")
        script.write_text(QUESTION, encoding="utf-8")
        try:
            answer = subprocess.run(
                [program, str(script)],
                stdin=subprocess.DEVNULL,
                capture_output=True,
                env=environment,
                timeout=30,
                check=False,
            )
        except (OSError, subprocess.TimeoutExpired):
            return None
    found = re.search(rb"masp-cad:((?:[0-9a-f]{2})+)", answer.stdout)
    return Path(bytes.fromhex(found[1].decode()).decode()) if found else None


def _homes(platform: str) -> list[Path]:
    home = Path.home()
    if platform == "win32":
        return [Path(os.environ.get("APPDATA") or home / "AppData/Roaming", "FreeCAD")]
    if platform == "darwin":
        return [home / "Library/Application Support/FreeCAD"]
    return [Path(os.environ.get("XDG_DATA_HOME") or home / ".local/share", "FreeCAD")]


def _versions(home: Path) -> list[Path]:
    """Up to 1.0 FreeCAD keeps its data in `home`; from 1.1, in a folder such as v1-1 within it."""
    versioned = sorted(path for path in home.glob("v[0-9]*-[0-9]*") if path.is_dir())
    plain = (home / "Mod").is_dir() or (home.is_dir() and not versioned)
    return [home, *versioned] if plain else versioned
