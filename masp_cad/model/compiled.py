"""How the geometry's, the solver's and the pictures' loops are compiled. It loads numba.

Compiled code allocates nothing: its caller brings every array. That spares the reference counting,
which would otherwise be most of both the compile time and the run time.
"""

import hashlib
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

from numba import njit
from numba.core import event
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys

Function = TypeVar("Function", bound=Callable[..., object])

_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}
_RELATIVE_IMPORT = re.compile(rb"^from (\.+)([\w.]+) import", re.MULTILINE)


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, on first use, and keep the result on disk."""
    return _kept(function, _OPTIONS)


def brief(function: Function) -> Function:
    """A kernel that ends too soon to let other threads run: getting its turn back takes longer."""
    return _kept(function, _OPTIONS | {"nogil": False})


def inner(function: Function) -> Function:
    """Compile a function that only kernels call; leaving out its wrappers halves the time."""
    return cast(Function, njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def inlined(function: Function) -> Function:
    """Like `inner`, but copied into its callers, which spares passing it many arrays."""
    return cast(Function, njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function))


@contextmanager
def when_compiling(notify: Callable[[], object]) -> Iterator[None]:
    """Within this, call `notify` whenever a function is not on disk and has to be compiled."""

    class Listener(event.Listener):  # type: ignore[misc]
        def on_start(self, _: object) -> None:
            notify()

        def on_end(self, _: object) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield


def _kept(function: Function, options: dict[str, object]) -> Function:
    version = _sources_version(Path(function.__code__.co_filename))
    function.__qualname__ += f"_{version}"  # it names the cache's files
    compiled = njit(**options)(function)
    if compiled is not function:  # or else the JIT is off
        with suppress(RuntimeError):  # no folder is writable
            compiled._cache = _QuickCache(function)
    return cast(Function, compiled)


class _QuickCache(FunctionCache):  # type: ignore[misc]
    """Loads machine code without first loading the compiler, which takes a third of a second."""

    def load_overload(self, signature: object, context: Any) -> object:
        rtsys.initialize(context)
        with self._guard_against_spurious_io_errors():
            return self._load_overload(signature, context)
        return None


@cache
def _sources_version(module: Path) -> str:
    """A hash of a module and all that it reaches by `from .name import`.

    Numba's cache watches only a kernel's own file, not its callees' or its constants'.
    """
    digest = hashlib.sha256(Path(__file__).read_bytes())
    reached = [module]
    for path in reached:
        source = path.read_bytes()
        digest.update(source)
        for dots, name in _RELATIVE_IMPORT.findall(source):
            named = path.parents[len(dots) - 1].joinpath(*name.decode().split("."))
            imported = named / "__init__.py" if named.is_dir() else named.with_suffix(".py")
            if imported not in reached and imported.is_file():
                reached.append(imported)
    return digest.hexdigest()[:8]
