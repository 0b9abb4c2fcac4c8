"""Register the commands, and turn every fault into one message and an exit code."""

import io
import logging
import sys
from typing import Annotated

import typer

from masp_cad.model.errors import MaspError

from .bom import bom
from .commands import check, init, plan, solve
from .diff import diff
from .edit import edit
from .freecad import install_freecad
from .language import language
from .options import Verbose
from .repeats import WatchedCommand
from .sample import sample
from .sync import status, sync
from .terminal import printable

INTERNAL_ERROR = 70

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
PLANNING = (plan, edit, solve, check, diff, bom, sync, status)
for command in (*PLANNING, init, language, sample, install_freecad):
    app.command(cls=WatchedCommand)(command)


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"masp-cad {version('masp-cad')}")
        raise typer.Exit


@app.callback()
def _masp_cad(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
    verbose: Verbose = False,
) -> None:
    """Plan an assembly line: the order, the stations and their work instructions.

    Exit codes: 0 done, 1 a violation or a --strict warning, 2 bad input, 3 no plan is possible,
    130 interrupted. Ctrl-C during the search writes the best plan so far instead.
    """


def run() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        app(prog_name="masp-cad")
    except MaspError as error:
        _fail(str(error), error.exit_code)
    except OSError as error:
        _fail(": ".join(map(str, filter(None, (error.filename, error.strerror or error)))), 2)
    except MemoryError:
        _fail("out of memory; plan a smaller assembly, or use fewer --workers", 2)
    except Exception as error:
        if _came_of_interrupt(error):
            raise KeyboardInterrupt from None
        cause = f"a fault in masp-cad itself ({type(error).__name__}: {error})"
        _fail(f"{cause}; --verbose shows where", INTERNAL_ERROR)


def _came_of_interrupt(error: BaseException | None) -> bool:
    """Compiled code and half-done imports turn Ctrl-C into errors of their own."""
    while error is not None and not isinstance(error, KeyboardInterrupt):
        error = error.__cause__ or error.__context__
    return error is not None


def _fail(message: str, exit_code: int) -> None:
    logging.getLogger("masp_cad").debug("Raised here:", exc_info=True)
    print(f"Error: {printable(message)}", file=sys.stderr)
    sys.exit(exit_code)
