"""Where, when and with what a measurement was made."""

import os
import platform
import re
import subprocess
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path


def describe(time_limit: float, memory_limit: float) -> dict[str, str]:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text("utf-8"))
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    code = [f":/{path}" for path in ("src", "Cargo.toml", "Cargo.lock", "experiments/peers/*.py")]
    changes = _output("git", "status", "--porcelain", "--", *code)
    commit = _output("git", "rev-parse", "--short", "HEAD") or "unknown"
    packages = [f"{name} {version(name)}" for name in ("highspy", "clarabel", "numpy")]
    return {
        "Date": datetime.now(UTC).date().isoformat(),
        "Commit": commit + (" with changes" if changes else ""),
        "Processor": f"{model[1] if model else 'unknown'}, {len(os.sched_getaffinity(0))} cores",
        "System": f"{platform.system()} {platform.machine()}, {memory / 1e9:.0f} GB",
        "Compiler": " ".join(_output("rustc", "--version").split()[:2]),
        "Python": ", ".join([platform.python_version(), *packages]),
        "Limits": f"{time_limit:g} s, {memory_limit / 1e9:g} GB",
    }


def _output(*command: str) -> str:
    return subprocess.run(command, capture_output=True, text=True, check=False).stdout.strip()
