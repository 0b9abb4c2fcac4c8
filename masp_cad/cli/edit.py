"""edit. It prints its address before it loads the libraries that plan."""

import signal
import sys
import threading
from contextlib import suppress
from dataclasses import fields
from pathlib import Path
from typing import Annotated

import typer

from masp_cad.model.errors import InputError
from masp_cad.model.line import Options

from . import options as flag


def edit(
    context: typer.Context,
    out: flag.Out,
    assembly: Annotated[
        Path | None,
        typer.Argument(metavar="ASSEMBLY", help="A STEP file; or drop one on the page."),
    ] = None,
    bom: flag.Bom = None,
    line: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Where changes are saved; by default DIR/line.toml."),
    ] = None,
    port: Annotated[
        int | None, typer.Option(metavar="N", min=0, max=65535, help="By default, any free one.")
    ] = None,
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Only print the address.")
    ] = False,
    stations: Annotated[
        str | None, typer.Option(metavar="N", help="The number of stations.")
    ] = None,
    takt: flag.Takt = None,
    objective: flag.Objective = None,
    algorithm: flag.Algorithm = None,
    particles: flag.Particles = None,
    iterations: flag.Iterations = None,
    time_limit: flag.TimeLimit = None,
    seed: flag.Seed = None,
    workers: flag.Workers = None,
    previous: flag.Previous = None,
    without_station: flag.Without = None,
    formats: flag.Formats = None,
    language: flag.Language = None,
    verbose: flag.Verbose = False,
) -> None:
    """Correct a plan in the browser, by pointing at it. Ctrl-C ends it."""
    from masp_cad.editor.address import listen
    from masp_cad.importers.settings import read_options

    options = {option.name: context.params[option.name] for option in fields(Options)}
    read_options(options)
    for path in filter(None, (assembly, bom, previous)):
        if not path.exists():
            raise InputError("no such file", path)
    files = {"assembly": assembly, "bom": bom, "line": line}
    named = {role: path for role, path in files.items() if path}

    address = listen(port or 0)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with address.listener, suppress(KeyboardInterrupt):
        print(address.url, flush=True)
        print("Every change is saved at once. Ctrl-C ends the editor.", file=sys.stderr)

        from masp_cad.api import whole_plan
        from masp_cad.editor.job import Job
        from masp_cad.editor.server import serve

        earlier = whole_plan(previous) if previous else None
        job = Job(named, out, options, formats, earlier, tuple(without_station or ()))
        if not no_browser:  # a browser that runs in the terminal returns only when it is closed
            threading.Thread(target=_open_browser, args=[address.url], daemon=True).start()
        serve(job, address)


def _open_browser(url: str) -> None:
    import webbrowser

    if not webbrowser.open(url):
        print("No browser could be started. Open the address above yourself.", file=sys.stderr)
