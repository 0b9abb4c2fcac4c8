"""Hand an XML export to the reader for its system."""

from dataclasses import replace
from pathlib import Path

from masp_cad.model.errors import InputError

from .document import children, parse, tag
from .solidworks import read_solidworks
from .structure import Export
from .teamcenter import read_teamcenter


def read_export(path: Path | str, encoding: str | None = None) -> Export:
    root, code_page = parse(path, encoding)
    if tag(root) == "PLMXML":
        export = read_teamcenter(root, str(path))
    elif tag(root) == "transactions" or any(True for _ in children(root, "transactions")):
        export = read_solidworks(root, str(path))
    else:
        raise InputError(
            f"this XML (<{tag(root)[:60]}>) is not a table or a known export. Teamcenter PLM XML "
            "and SolidWorks PDM XML are read; save any other BOM as xlsx, xls, ods or csv",
            path,
        )
    return replace(export, code_page=code_page)
