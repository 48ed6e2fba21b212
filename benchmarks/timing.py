"""Time and memory of child processes.

This process must stay small, and so imports no array library: on Linux a child's peak memory starts at its parent's.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

ROOT = Path(__file__).parents[1]


class RunFailed(Exception):
    """A child did not do its work, so its time means nothing."""


@dataclass(frozen=True)
class Run:
    seconds: float
    """On the clock."""
    peak: int
    """Bytes."""
    results: dict[str, Any] = field(default_factory=dict)


def run(
    module: str, *arguments: str | Path, times: int = 1, times_itself: bool = False, python: str = sys.executable
) -> Run:
    """The median by time of some runs of `python -m module`.

    One that `times_itself` prints its results as JSON, with the `seconds` of the part that counts.
    """
    return median([_once(python, module, arguments, times_itself) for _ in range(times)])


def median(runs: list[Run]) -> Run:
    return sorted(runs, key=lambda each: each.seconds)[len(runs) // 2]


def _once(python: str, module: str, arguments: tuple[str | Path, ...], times_itself: bool) -> Run:
    # An installed program is not compiled each time it starts.
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    with tempfile.TemporaryDirectory() as folder:
        note = Path(folder) / "peak"
        command = [python, "-m", "benchmarks.child", str(note), module, *map(str, arguments)]
        start = time.perf_counter()
        done = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, check=False)
        seconds = time.perf_counter() - start
        complaint = done.stderr.decode(errors="replace")
        # geoplugin ends with status 1 when it has written a design that fails a check. So does a crash at start-up.
        written = module == "geoplugin" and done.returncode == 1 and "Traceback" not in complaint
        if done.returncode and not written:
            raise RunFailed(f"{' '.join(command[4:])} ended with status {done.returncode}:\n{complaint[-2000:]}")
        results = json.loads(done.stdout) if times_itself else {}
        return Run(results.get("seconds", seconds), int(note.read_text(encoding="ascii")), results)
