"""How kernels are compiled."""

from collections.abc import Callable
from typing import TypeVar, cast

from numba import njit

Function = TypeVar("Function", bound=Callable[..., object])


def kernel(function: Function) -> Function:
    """Compile on first use, and keep the result on disk where there is a place for it.

    A kernel allocates nothing: its caller brings every array. That spares the reference counting,
    which would otherwise be most of both the compile time and the run time.
    """
    options = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
    if function.__name__.startswith("_"):  # only other kernels call it
        return cast(Function, njit(no_cpython_wrapper=True, forceinline=True, **options)(function))
    try:
        return cast(Function, njit(cache=True, **options)(function))
    except RuntimeError:  # no folder is writable
        return cast(Function, njit(**options)(function))
