"""Measurements as the text of a table."""

from collections.abc import Iterable
from statistics import median

from harness.results import Row

SHORTFALLS = {
    "time-limit": "time-out",
    "memory-limit": "out of memory",
    "inaccurate": "stopped short",
    "failed": "failed",
    "skipped": "skipped",
}


def table(header: list[str], rows: Iterable[list[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def number(value: float) -> str:
    """Two significant digits, which is all that a timing can bear."""
    return f"{float(f'{value:.2g}'):,.10g}"


def power(value: float) -> str:
    return f"{value:.0e}".replace("e-0", "e-").replace("e+00", "")


def duration(seconds: float) -> str:
    return f"{number(1e3 * seconds)} ms" if seconds < 0.995 else f"{number(seconds)} s"


def size(count: float) -> str:
    return f"{number(count / 1e6)} MB" if count < 995e6 else f"{number(count / 1e9)} GB"


def time(row: Row) -> str:
    """The median time, or why there is none."""
    if row.is_solved:
        return duration(median(row.seconds))
    return SHORTFALLS[row.status] + ("" if row.gap is None else f" at gap {power(row.gap)}")


def memory(row: Row) -> str:
    if row.status == "skipped":
        return time(row)
    return ("> " if row.status == "memory-limit" else "") + size(row.peak_bytes)


def ratio(row: Row, base: Row, *, whole: bool = False) -> str:
    """How many times as long as `base` the row took."""
    if not base.is_solved or row.status not in ("solved", "time-limit"):
        return "n/a"
    times = median(row.whole_seconds if whole else row.seconds) / median(base.seconds)
    return f"{'' if row.is_solved else '> '}{number(times)}×"
