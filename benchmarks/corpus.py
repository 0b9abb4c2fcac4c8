"""Plan every public assembly, and replay each plan against its B-rep.

    python -m benchmarks.corpus [--out DIR] [NAME ...]

Exits 1 on a collision without a waiver, a waiver where the manifest needs none, or more than
10% of waived steps across the rest.
"""

import argparse
from collections import Counter
from pathlib import Path
from time import perf_counter

import masp_cad

from .data import DATA, assemblies

NEED_NO_WAIVER = ("xyz", "overlap rule")
MOST_WAIVED = 0.10
STATIONS = 4


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*")
    parser.add_argument("--out", type=Path, help="keep each plan.json here")
    arguments = parser.parse_args()

    print(
        "| Assembly | Manifest | Parts | In units | Steps | Sub-assemblies | Waived | Violations |"
    )
    print("| --- " * 8 + "|")
    start, failed, hard_steps, hard_waived = perf_counter(), False, 0, 0
    for row in assemblies(arguments.names):
        source = DATA / "cad" / row["file"]
        bom = DATA / "cad" / row["bom_file"] if row["bom_file"] else None
        result = masp_cad.plan(source, bom, stations=STATIONS)
        if arguments.out:
            result.write(arguments.out / row["name"], "json")
        violations = masp_cad.check(result, source)

        plan = result.plan
        steps = [step for each in plan.stations for step in each.steps if step.direction]
        waived = [step for step in steps if step.waivers]
        reasons = Counter("+".join(sorted({w.reason for w in step.waivers})) for step in waived)
        tasks = plan.problem.tasks
        cells = [
            row["name"],
            row["comes_apart_with"],
            sum(part.bbox is not None for part in plan.parts),
            sum(len(task.parts) for task in tasks if task.kind == "unit"),
            len(steps),
            sum(task.kind == "sub-assembly" for task in tasks),
            ", ".join(f"{count} {reason}" for reason, count in sorted(reasons.items())) or 0,
            len(violations),
        ]
        print("| " + " | ".join(map(str, cells)) + " |", *violations, sep="\n    ", flush=True)
        if row["comes_apart_with"] in NEED_NO_WAIVER:
            failed |= bool(waived)
        else:
            hard_steps, hard_waived = hard_steps + len(steps), hard_waived + len(waived)
        failed |= bool(violations)

    share = hard_waived / max(hard_steps, 1)
    print(f"\nWhere waivers are allowed: {hard_waived} of {hard_steps} steps ({share:.1%}).")
    print(f"Planned and replayed in {perf_counter() - start:.0f} s.")
    return int(failed or share > MOST_WAIVED)


if __name__ == "__main__":
    raise SystemExit(main())
