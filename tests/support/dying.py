"""Runs that stop themselves at the first change that they make to the disk, at the second, and so on.

Arguments: a folder, how they stop, and any of "finisher", "no-links" and "locked". The n-th writes to n/out.
"""

import errno
import itertools
import multiprocessing
import os
import signal
import sys
from pathlib import Path

from calc.core.errors import InputError
from geoplugin.disk.swap import Receipt
from geoplugin.outputs.staging import replace_set

PYTHON = sys.executable
STOPPED = 130
OLD = {"a.txt": "old a", "sub/b.txt": "old b", "retired.txt": "old c"}
NEW = {"a.txt": "new a", "sub/b.txt": "new b", "added/d.txt": "new d"}


def write(folder, files, **more):
    def render(new):
        for name, text in files.items():
            (new / name).parent.mkdir(exist_ok=True)
            (new / name).write_text(text)

    return replace_set(folder, render, **{"design_id": str(files), "complete": True, "inputs": ()} | more)


def die(folder, left, how, quirks):
    sys.executable = "a CAD program"
    write(folder, OLD)
    (folder / "mine.txt").write_text("mine")
    if "finisher" in quirks:
        sys.executable = PYTHON

    def watch(event, arguments):
        nonlocal left
        changes = event in ("os.rename", "os.link", "os.remove", "os.rmdir", "os.mkdir")
        if changes or (event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR)):
            left -= 1
            if left == 0 and how == "kill":
                os.kill(os.getpid(), getattr(signal, "SIGKILL", signal.SIGTERM))
            elif left == 0:
                signal.raise_signal(getattr(signal, how))
        if event == "os.link" and "no-links" in quirks:
            raise OSError(errno.EPERM, "No links here")
        if event == "os.rename" and "locked" in quirks and Path(arguments[0]).match("new/sub/b.txt"):
            raise OSError(errno.EBUSY, "It is in use")

    signal.signal(signal.SIGINT, signal.default_int_handler)
    sys.addaudithook(watch)
    try:
        write(folder, NEW, receipt=Receipt(folder.parent / "issues" / "001.json", b"record"))
    except InputError:
        assert "locked" in quirks
    except KeyboardInterrupt:
        os._exit(STOPPED)
    os._exit(0 if left > 0 else 1)


def main(root, how, *quirks):
    context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    for step in itertools.count(1, 5 if "finisher" in quirks else 1):
        process = context.Process(target=die, args=(Path(root, f"{step:03}", "out"), step, how, quirks))
        process.start()
        process.join()
        if process.exitcode == 0:
            return
        assert process.exitcode != 1


if __name__ == "__main__":
    main(*sys.argv[1:])
