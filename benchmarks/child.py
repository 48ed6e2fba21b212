"""Run a module as `python -m` would, and note its peak memory: python -m benchmarks.child NOTE MODULE [ARGUMENT…]"""

import runpy
import sys
from pathlib import Path


def peak_bytes() -> int:
    """The most memory that this process has had resident."""
    if sys.platform == "win32":
        import psutil

        return psutil.Process().memory_info().peak_wset
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def main() -> None:
    note, sys.argv = Path(sys.argv[1]), sys.argv[2:]
    try:
        runpy.run_module(sys.argv[0], run_name="__main__", alter_sys=True)
    finally:
        note.write_text(str(peak_bytes()), encoding="ascii")


if __name__ == "__main__":
    main()
