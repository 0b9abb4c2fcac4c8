"""STEP files. Importing this package loads no CAD library; the module `document` does."""

from .folders import STEP_SUFFIXES
from .reader import read_step
from .sources import input_files, top_file
from .store import load_assembly, save_assembly

__all__ = [
    "STEP_SUFFIXES",
    "input_files",
    "load_assembly",
    "read_step",
    "save_assembly",
    "top_file",
]
