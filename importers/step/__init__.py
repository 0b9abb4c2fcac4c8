"""STEP files. Importing this package loads no CAD library; the module `document` does."""

from .reader import read_step
from .sources import input_files
from .store import load_assembly, save_assembly

__all__ = ["input_files", "load_assembly", "read_step", "save_assembly"]
