"""The public products, with their designers, guides and labels."""

import pickle
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from masp_cad.model.assembly import Assembly
from masp_cad.run.inputs import read_design

from .data import DATA, table

SETS = ("further", "builds", "cad", "family")


class Product(NamedTuple):
    name: str
    step: Path
    bom: Path | None
    guide: Path | None
    labels: Path | None = None
    designer: str = ""  # the owner of its repository
    folder: str = ""


def products(folder: str, only: Sequence[str] = ()) -> list[Product]:
    """Those of one set. `only` has names of sets, and parts of products' names."""
    rows = (row for row in table(f"{folder}/manifest.csv") if not row["file"].startswith(".."))
    found = [_product(folder, row) for row in rows]
    words = [word for word in only if word not in SETS]
    everything = not only or folder in only
    return [each for each in found if everything or any(word in each.name for word in words)]


def meshed(product: Product, folder: Path | None) -> Assembly:
    kept = folder / f"{product.name}.pk" if folder else None
    if kept and kept.is_file():
        assembly: Assembly = pickle.loads(kept.read_bytes())
        return assembly
    assembly = read_design(product.step).assembly
    if kept:
        kept.parent.mkdir(parents=True, exist_ok=True)
        kept.write_bytes(pickle.dumps(assembly))
    return assembly


def _product(folder: str, row: dict[str, str]) -> Product:
    def file(column: str) -> Path | None:
        return DATA / folder / row[column] if row.get(column) else None

    step = DATA / folder / row["file"]
    name = row.get("name") or step.stem
    labels = DATA / "labels" / f"{name}.json"
    designer = row["source_repo"].partition("/")[0]
    known = labels if labels.is_file() else None
    return Product(name, step, file("bom_file"), file("guide"), known, designer, folder)
