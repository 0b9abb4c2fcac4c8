"""STEP files. Importing this package loads no CAD library; the module `document` does."""

from .reader import read_step
from .store import load_assembly, save_assembly
from .text.folders import STEP_SUFFIXES
from .text.sources import input_files, top_file

__all__ = [
    "STEP_SUFFIXES",
    "input_files",
    "load_assembly",
    "read_step",
    "save_assembly",
    "top_file",
]
