"""How kernels are compiled."""

import hashlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import TypeVar, cast

from numba import njit

Function = TypeVar("Function", bound=Callable[..., object])


@cache
def _sources_version(folder: Path) -> str:
    """A hash of all that a folder compiles in. Numba's cache watches only a kernel's own file."""
    digest = hashlib.sha256()
    for path in sorted({*folder.glob("*.py"), *Path(__file__).parent.glob("*.py")}):
        source = path.read_bytes()
        if b"\n@kernel" in source or path.stem in ("arrays", "compiled"):
            digest.update(source)
    return digest.hexdigest()[:8]


def kernel(function: Function) -> Function:
    """Compile on first use, and keep the result on disk where there is a place for it.

    A kernel allocates nothing: its caller brings every array. That spares the reference counting,
    which would otherwise be most of both the compile time and the run time.
    """
    options = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
    if function.__name__.startswith("_"):  # only other kernels call it
        return cast(Function, njit(no_cpython_wrapper=True, forceinline=True, **options)(function))
    version = _sources_version(Path(function.__code__.co_filename).parent)
    function.__qualname__ += f"_{version}"  # it names the cache's files
    try:
        return cast(Function, njit(cache=True, **options)(function))
    except RuntimeError:  # no folder is writable
        return cast(Function, njit(**options)(function))
