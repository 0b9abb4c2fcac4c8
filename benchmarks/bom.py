"""Read and match BOMs of 5,000 and 50,000 rows. Exits 1 if the time grows more than 15-fold."""

import csv
import tempfile
from pathlib import Path
from time import process_time

import numpy as np
import xlsxwriter

from masp_cad.importers.bom import match_bom, read_bom
from masp_cad.model.assembly import Assembly, Group, Part

SIZES = (5_000, 50_000)
MOST_GROWTH = 15
ROWS_A_GROUP = 25
REPEATS = 3


def product(rows: int) -> tuple[list[list[str]], Assembly]:
    """An indented BOM and its CAD tree. One part in a hundred has another name in the CAD."""
    table, parts, groups = [["Item", "Part number", "Name", "Qty"]], [], []
    for row in range(rows):
        group, place = divmod(row, ROWS_A_GROUP)
        if place == 0:
            table.append([str(group + 1), f"A-{group}", f"Module {group}", "1"])
            groups.append(Group(f"g{group}", f"Module {group}", f"g{group}"))
            continue
        table.append([f"{group + 1}.{place}", f"P-{row}", f"Bracket {row}", "1"])
        name = f"Bracket {row}_Default" if row % 100 != 1 else f"Braket {row}"
        box = ((0.0, 0.0, 0.0), (1.0, 1.0, 1.0))
        parts.append(Part(f"p{row}", name, name, (), np.eye(4), box, groups=(f"g{group}",)))
    return table, Assembly("product", (), tuple(parts), tuple(groups))


def write(table: list[list[str]], path: Path) -> None:
    if path.suffix == ".csv":
        with path.open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(table)
        return
    with xlsxwriter.Workbook(path) as workbook:
        sheet = workbook.add_worksheet()
        for number, row in enumerate(table):
            sheet.write_row(number, 0, row)


def seconds(rows: int, path: Path) -> float:
    table, assembly = product(rows)
    write(table, path)
    times = []
    for _ in range(REPEATS):
        start = process_time()
        matching = match_bom(read_bom(path), assembly, {})
        times.append(process_time() - start)
        assert len(matching.lines) == rows - rows // 100
    return min(times)


def main() -> int:
    print("| Format | 5,000 rows (s) | 50,000 rows (s) | Growth |\n| --- | --- | --- | --- |")
    growths = []
    with tempfile.TemporaryDirectory() as folder:
        for suffix in ("csv", "xlsx"):
            small, large = (seconds(rows, Path(folder, f"bom.{suffix}")) for rows in SIZES)
            growths.append(large / small)
            print(f"| {suffix} | {small:.2f} | {large:.2f} | {large / small:.1f} |")
    return int(max(growths) > MOST_GROWTH)


if __name__ == "__main__":
    raise SystemExit(main())
