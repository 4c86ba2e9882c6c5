"""Runs a command under limits of time and memory, on Linux."""

import os
import re
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Exit:
    seconds: float
    peak_bytes: int
    # The limit for which the process was killed.
    exceeded: str | None


def run_timed(command: list[str], output: Path) -> float:
    """The wall time of a command that is known to end, with nothing else running."""
    with output.open("wb") as stream:
        start = time.perf_counter()
        subprocess.run(command, stdout=stream, check=False)
        return time.perf_counter() - start


def run_watched(command: list[str], output: Path, seconds: float, memory: float) -> Exit:
    """Polls the process. The peak that `wait4` reports would include this interpreter's own."""
    # numpy's idle threads would spin beside the solver that is being timed.
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    peak, exceeded = 0, None
    with output.open("wb") as stream:
        start = time.perf_counter()
        with subprocess.Popen(command, stdout=stream, env=environment) as process:
            while process.poll() is None and exceeded is None:
                peak = max(peak, _peak_bytes(process.pid))
                elapsed = time.perf_counter() - start
                if peak > memory or elapsed > seconds:
                    exceeded = "memory-limit" if peak > memory else "time-limit"
                    process.kill()
                time.sleep(min(elapsed / 200, 0.02))
        return Exit(time.perf_counter() - start, peak, exceeded)


def _peak_bytes(process: int) -> int:
    """The largest resident size so far, or 0 once the process has ended."""
    found = re.search(r"VmHWM:\s*(\d+) kB", Path(f"/proc/{process}/status").read_text("utf-8"))
    return 1024 * int(found[1]) if found else 0
