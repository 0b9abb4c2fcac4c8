"""From a Plan to the files of the output folder."""

from .outputs import FORMATS, load_writers, write_outputs

__all__ = ["FORMATS", "load_writers", "write_outputs"]
