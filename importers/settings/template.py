"""The commented line.toml that `masp-cad init` writes."""

from importlib.resources import files
from pathlib import Path

from masp_cad.model.errors import InputError


def write_template(path: Path) -> Path:
    """Write it to a new file, or into a folder as line.toml."""
    if path.is_dir() or not path.suffix:
        path = path / "line.toml"
    text = files(__package__).joinpath("line.toml").read_text(encoding="utf-8")
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        with path.open("x", encoding="utf-8") as file:
            file.write(text)
    except FileExistsError:
        raise InputError("the file exists already, and was left as it is", path) from None
    return path
