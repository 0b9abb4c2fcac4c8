"""One job in the editor. Its plan is always the one that `plan` gives for the saved files."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from masp_cad.model.assembly import Assembly
from masp_cad.model.plan import Plan
from masp_cad.run.progress import Progress, quiet

from .changes import Change
from .state import Place, State


class Session:
    """Call it from one thread at a time; only `version` may be read from any, at any time.

    A `progress` callback hears of each stage, and may raise Cancelled. Changes raise Stale if
    `version` is not the present one, and Refused if no plan allows them.
    """

    def __init__(
        self,
        assembly: Path,
        bom: Path | None,
        line: Path | None,
        out: Path,
        options: Mapping[str, object] | None = None,
        formats: tuple[str, ...] | None = None,
        progress: Progress = quiet,
    ) -> None:
        """Read and plan. options: the solver's flags, as `make_request` takes them."""
        raise NotImplementedError

    @property
    def version(self) -> str:
        """Of the files as they are on disk now. It is quick."""
        raise NotImplementedError

    @property
    def plan(self) -> Plan:
        raise NotImplementedError

    @property
    def assembly(self) -> Assembly:
        """For the viewer, with the ids of the state's parts. It has those left out too."""
        raise NotImplementedError

    def state(self, progress: Progress = quiet) -> State:
        """Plans anew first, if a file was changed on disk."""
        raise NotImplementedError

    def apply(self, version: str, change: Change, progress: Progress = quiet) -> State:
        raise NotImplementedError

    def undo(self, version: str | None = None, progress: Progress = quiet) -> State:
        raise NotImplementedError

    def redo(self, version: str | None = None, progress: Progress = quiet) -> State:
        raise NotImplementedError

    def places(self, tasks: Sequence[str], whole: bool = False) -> tuple[Place, ...]:
        """Every place on the line for a Move of these steps, in line order."""
        raise NotImplementedError

    def store_photo(self, name: str, content: bytes) -> str:
        """Keep a picture beside line.toml, and return what EditStep.photo calls it."""
        raise NotImplementedError

    def publish(self, version: str | None = None, progress: Progress = quiet) -> State:
        """Write the usual outputs, through the checker."""
        raise NotImplementedError
