"""A table of measurements beside their limits."""

from collections.abc import Iterable

Row = tuple[str, float, float | None]  # what was measured, its value and its limit


def print_rows(rows: Iterable[Row]) -> int:
    """The exit code: 1 if a value is over its limit."""
    print("| Measurement | Value | Limit |\n| --- | ---: | ---: |")
    failed = False
    for label, value, limit in rows:
        missed = limit is not None and value > limit
        print(f"| {label} | {value:.2f} | {limit or ''}{' missed' * missed} |", flush=True)
        failed |= missed
    return int(failed)
