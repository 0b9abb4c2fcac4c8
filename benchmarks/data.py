"""The public data sets, which lie beside the checkout unless MASP_CAD_DATA names their folder."""

import csv
import os
from pathlib import Path

DATA = Path(os.environ.get("MASP_CAD_DATA") or Path(__file__).resolve().parents[2] / "shared/data")


def table(name: str) -> list[dict[str, str]]:
    path = DATA / name
    if not path.is_file():
        raise SystemExit(f"{path} is missing; set MASP_CAD_DATA to the data folder")
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def assemblies(only: list[str]) -> list[dict[str, str]]:
    """The rows of the CAD manifest whose name contains one of `only`, or all of them."""
    return _named(table("cad/manifest.csv"), only)


def builds(only: list[str]) -> list[dict[str, str]]:
    """The same of the products that come with their makers' assembly guides."""
    return _named(table("builds/manifest.csv"), only)


def _named(rows: list[dict[str, str]], only: list[str]) -> list[dict[str, str]]:
    return [row for row in rows if not only or any(word in row["name"] for word in only)]
