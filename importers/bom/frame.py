"""A pandas DataFrame as a BOM."""

from typing import Any

from masp_cad.model.bom import Bom
from masp_cad.model.errors import InputError
from masp_cad.model.line import BomSettings

from ..tables import Sheet, cell_text
from .reader import bom_from_sheets


def bom_from_frame(frame: Any, settings: BomSettings) -> Bom:
    """Rows are numbered as if the frame were saved with its header: the first is row 2."""
    if not hasattr(frame, "itertuples"):
        raise InputError(f"expected a file or a DataFrame, not {type(frame).__name__}", place="bom")
    if any(frame.index.names):
        frame = frame.reset_index()
    cells = frame.astype(object).where(frame.notna(), None).itertuples(index=False)
    rows = [[cell_text(value) for value in row] for row in (frame.columns, *cells)]
    return bom_from_sheets([Sheet("", rows)], "the DataFrame", settings)
