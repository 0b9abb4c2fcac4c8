"""Time contacts and sweeps on the public assemblies, beside OCCT's reading and two rivals.

    python -m benchmarks.geometry [--booleans N] [NAME ...]

Exits 1 if, in total, contacts and sweeps take longer than reading and meshing, or the sweeps are
not 5 times as fast as python-fcl stepping and 100 times as fast as boolean stepping.
"""

import argparse
from collections import Counter
from time import perf_counter, process_time

import numpy as np

from .data import DATA, assemblies

SEED = 1
FCL_QUERIES = 200  # of each assembly
BEATS_FCL, BEATS_BOOLEANS = 5, 100
HEADINGS = (
    "Assembly",
    "Queries",
    "Read + mesh (s)",
    "Contacts + sweeps (s)",
    "Ratio",
    "Whole stage (s)",
    "Sweep (µs)",
    "fcl (µs)",
    "fcl / sweep",
    "Booleans (ms)",
    "Booleans / sweep",
)


def measure(row: dict[str, str], booleans: int) -> Counter:
    # Imported here, as the booleans' process loads this module each time it starts.
    from masp_cad.importers.bom import read_bom
    from masp_cad.importers.step import read_step
    from masp_cad.importers.step.xcaf.bodies import brep_of
    from masp_cad.model.line import Line

    from .geometry_rivals import BOOLEAN_LIMIT, boolean_stepping, fcl_stepping, shape_of
    from .geometry_watch import watch

    cad = read_step(DATA / "cad" / row["file"], keep_brep=True)
    bom = read_bom(DATA / "cad" / row["bom_file"], Line().bom) if row["bom_file"] else None
    run = watch(cad, bom)

    # Keeping the B-reps for the booleans is no part of a plain read.
    shapes, start = [shape_of(body.brep) for body in cad.bodies], perf_counter()
    for shape in shapes:
        brep_of(shape, np.eye(4))
    occt = cad.timings["read"] + cad.timings["mesh"] - (perf_counter() - start)

    scene, queries = run.scene, run.queries()
    order = np.random.default_rng(SEED).permutation(len(queries[0]))
    sample, few = ([column[order[:n]] for column in queries] for n in (FCL_QUERIES, booleans))
    fcl_seconds, fcl_answers = fcl_stepping(scene, sample)
    start = process_time()
    answers = scene.blocked(*(column[: len(fcl_answers)] for column in sample))
    ours = process_time() - start
    start = process_time()
    scene.blocked(*few)
    ours_few = process_time() - start
    breps = {root: body.brep for root, body in zip(scene.bvh.roots, cad.bodies, strict=True)}
    stepped = boolean_stepping(scene, breps, few)
    return Counter(
        queries=len(order),
        occt=occt,
        ours=sum(run.seconds.values()),
        stage=run.stage,
        sampled=len(answers),
        sweep=ours,
        fcl=fcl_seconds,
        agreed=int((answers == fcl_answers).sum()),
        few=len(stepped),
        sweep_few=ours_few,
        booleans=sum(stepped),
        cut_short=stepped.count(BOOLEAN_LIMIT),
        **run.seconds,
    )


def show(name: str, m: Counter) -> None:
    cells = (
        name,
        f"{m['queries']:,}",
        f"{m['occt']:.2f}",
        f"{m['ours']:.2f}",
        f"{m['ours'] / m['occt']:.2f}",
        f"{m['stage']:.2f}",
        f"{1e6 * m['sweep'] / m['sampled']:,.0f}",
        f"{1e6 * m['fcl'] / m['sampled']:,.0f}",
        f"{m['fcl'] / m['sweep']:,.1f}",
        f"{1e3 * m['booleans'] / m['few']:,.0f}",
        f"{m['booleans'] / m['sweep_few']:,.0f}",
    )
    print("| " + " | ".join(cells) + " |", flush=True)


def main() -> int:
    from masp_cad.importers.step import read_step

    from .geometry_watch import watch

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*")
    parser.add_argument("--booleans", type=int, default=2, help="queries of each assembly")
    arguments = parser.parse_args()

    for row in assemblies(["as1-oc", "wecycler-drive"]):  # these load all the compiled code
        watch(read_step(DATA / "cad" / row["file"]))
    print("| " + " | ".join(HEADINGS) + " |")
    print("| --- " + "| ---: " * (len(HEADINGS) - 1) + "|")
    total = Counter()
    for row in assemblies(arguments.names):
        measured = measure(row, arguments.booleans)
        show(row["name"], measured)
        total.update(measured)
    show("Total", total)
    print(
        f"\nShrinking and trees took {total['trees']:.2f} s, contacts {total['contacts']:.2f} s "
        f"and sweeps {total['sweeps']:.2f} s.\n"
        f"python-fcl gave the sweep's answer to {total['agreed']:,} of {total['sampled']:,} "
        f"queries. {total['cut_short']} of {total['few']} boolean queries were cut short."
    )
    targets = {
        "contacts and sweeps within read and mesh": total["ours"] <= total["occt"],
        f"{BEATS_FCL} times python-fcl": total["fcl"] >= BEATS_FCL * total["sweep"],
        f"{BEATS_BOOLEANS} times booleans": total["booleans"]
        >= BEATS_BOOLEANS * total["sweep_few"],
    }
    missed = [target for target, met in targets.items() if not met]
    for target in missed:
        print(f"Missed: {target}.")
    return int(bool(missed))


if __name__ == "__main__":
    raise SystemExit(main())
