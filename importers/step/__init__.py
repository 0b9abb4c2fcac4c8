"""STEP files. Importing this package loads no CAD library; the module `document` does."""

from .cached import cached_step, reading_ahead
from .reader import read_step
from .store import load_assembly, save_assembly
from .text.folders import STEP_SUFFIXES
from .text.sources import input_files, top_file

__all__ = [
    "STEP_SUFFIXES",
    "cached_step",
    "input_files",
    "load_assembly",
    "read_step",
    "reading_ahead",
    "save_assembly",
    "top_file",
]
