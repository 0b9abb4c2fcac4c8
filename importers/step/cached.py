"""A STEP file by way of the cache, and its reading begun before it is asked for."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from dataclasses import replace
from pathlib import Path
from time import perf_counter

from masp_cad.importers.cache import READING, cache_folder, cached, content_key, entry
from masp_cad.model.assembly import Assembly
from masp_cad.model.errors import InputError
from masp_cad.model.room import needing_room

from .reader import Child, Reading
from .store import load_assembly, save_assembly
from .text.sources import Found, files_of, find_sources

SOLIDS = "solids"  # the cache's folder for them
LARGE = 2_000_000  # bytes of a file, from which OCP loads while its text is still searched


class _Request:
    """Starts OCCT at once, unless the cache has the whole file."""

    def __init__(self, path: Path, encoding: str | None, stack: ExitStack) -> None:
        self.path, self.encoding, self._stack = path, encoding, stack
        early = self._child() if _is_large(path) else None
        found = find_sources(path)
        self._files = files_of(path, found)
        self.key = self._key()
        self._reading = None
        if entry(self.key).exists():
            stack.close()
        else:
            self._reading = self._start(found, early)

    def serves(self, path: Path, encoding: str | None) -> bool:
        """Whether it is for this file, as the file is now."""
        with suppress(OSError):
            return (path, encoding) == (self.path, self.encoding) and self._key() == self.key
        return False

    def give_up(self) -> None:
        self._stack.close()

    def result(self, progress: Callable[[str], None] | None) -> Assembly:
        start = perf_counter()

        def read() -> Assembly:
            return (self._reading or self._start(find_sources(self.path))).result(progress)

        with self._stack:
            assembly, kept = cached(self.key, read, save_assembly, load_assembly)
        if kept:
            return replace(assembly, timings={"read": perf_counter() - start, "mesh": 0.0})
        return assembly

    def _key(self) -> str:
        return content_key(READING, ascii((self.path.name, self.encoding)), files=self._files)

    def _child(self) -> Child:
        return Child(self._stack, cache=cache_folder().absolute() / SOLIDS)

    def _start(self, found: Found, child: Child | None = None) -> Reading:
        return Reading(self.path, found, child or self._child(), encoding=self.encoding)


def _is_large(path: Path) -> bool:
    with suppress(OSError):
        return path.stat().st_size >= LARGE
    return False


_begun: ContextVar[_Request | None] = ContextVar("begun", default=None)


@contextmanager
def reading_ahead(path: Path) -> Iterator[None]:
    """Let OCCT work on the file meanwhile. Its faults show only when `cached_step` asks for it."""
    request = None
    with ExitStack() as stack:
        try:
            request = _Request(path, None, stack)
        except (InputError, OSError):
            stack.close()
        before = _begun.set(request)
        try:
            yield
        finally:
            _begun.reset(before)


def cached_step(
    path: Path, encoding: str | None = None, progress: Callable[[str], None] | None = None
) -> tuple[Assembly, str]:
    """As `read_step` gives it, and the key of its content."""
    request = _begun.get()
    _begun.set(None)
    with ExitStack() as stack:
        if request and not request.serves(path, encoding):
            request.give_up()
            request = None
        with needing_room(path):
            request = request or _Request(path, encoding, stack)
        return request.result(progress), request.key
