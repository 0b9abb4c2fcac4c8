"""From a Plan to the files of the output folder."""

from .outputs import FORMATS, write_outputs

__all__ = ["FORMATS", "write_outputs"]
