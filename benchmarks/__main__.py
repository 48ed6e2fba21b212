"""Measure geoplugin against its baselines. Status 1: a target is missed, or results differ. Status 2: a run failed."""

import argparse
import os
import platform
import sys
import tempfile
from importlib import metadata, util
from pathlib import Path

from benchmarks.baselines.imports import LIBRARIES
from benchmarks.suite import BENCHMARKS, SMALLEST_SCALE, Suite
from benchmarks.timing import RunFailed

_VERDICTS = {True: "Yes", False: "NO", None: "Not run"}


def machine() -> str:
    """The hardware, and the versions that matter."""
    import psutil

    processor = platform.processor() or platform.machine()
    if (listing := Path("/proc/cpuinfo")).exists():
        names = (line.partition(":")[2] for line in listing.read_text().splitlines() if line.startswith("model name"))
        processor = next(names, processor).strip()
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    memory = psutil.virtual_memory().total / 2**30
    packages = [name for name in ("geoplugin", *LIBRARIES, "manifold3d", "groundhog") if util.find_spec(name)]
    versions = ", ".join(f"{name} {metadata.version(name)}" for name in packages)
    return (
        f"{processor}, {cores} cores, {memory:.0f} GiB; {platform.platform()}\n"
        f"Python {platform.python_version()}, {versions}"
    )


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("--only", nargs="+", choices=BENCHMARKS, metavar="NAME", help=", ".join(BENCHMARKS))
    parser.add_argument("--scale", type=float, default=1.0, help="of the site; the targets are set for 1")
    parser.add_argument("--slope-python", metavar="PYTHON", help="of an environment that has pyslope and xslope")
    args = parser.parse_args()
    names = [name for name in BENCHMARKS if name in (args.only or BENCHMARKS)]
    if not args.scale >= SMALLEST_SCALE:
        parser.error(f"--scale must be {SMALLEST_SCALE} or more")
    for package in ("psutil", "groundhog") if "settlement" in names else ("psutil",):
        if not util.find_spec(package):
            parser.error(f'{package} is missing. Install it with: pip install -e ".[bench]"')
    print(f"{machine()}\nScale {args.scale:g}\n")
    print("| Work | Ours | Baseline | Ratio | Target | Met |\n|---|---|---|---|---|---|", flush=True)
    missed = False
    with tempfile.TemporaryDirectory() as folder:
        suite = Suite(Path(folder), args.scale, args.slope_python)
        try:
            suite.warm_up()
            for row in (row for name in names for row in BENCHMARKS[name](suite)):
                cells = row.work, row.ours, row.baseline, row.ratio, row.target, _VERDICTS[row.met]
                print(f"| {' | '.join(cells)} |", flush=True)
                missed |= row.met is False
        except RunFailed as failure:
            print(failure, file=sys.stderr)
            return 2
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
