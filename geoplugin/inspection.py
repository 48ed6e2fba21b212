"""What is recognised in one input file."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

from calc.errors import InputError, suggest
from calc.marks import with_unique_marks
from geometry.readers.formats import read_foundations
from geometry.readers.reading import METRES_PER_UNIT, ReadOptions
from geoplugin.outputs.results import foundation_record
from geoplugin.project.sources import nothing_found


def inspect_file(path: Path, options: ReadOptions) -> dict[str, Any]:
    """What `inspect --json` prints. A file with nothing usable in it is refused."""
    if options.units is not None and options.units not in METRES_PER_UNIT:
        mend = suggest(options.units, METRES_PER_UNIT)
        raise InputError(f'"{options.units}" is not a unit', file=path, place="--units", mend=mend)
    reading = read_foundations(path, options)
    if not reading.foundations:
        raise nothing_found(path, reading)
    unknown = {} if reading.levels_known else {"base_level": None, "thickness": None}
    return {
        "foundations": [foundation_record(f) | unknown for f in with_unique_marks(reading.foundations)],
        "surfaces": [],
        "boreholes": [],
        "skipped": [asdict(item) for item in reading.skipped],
        "warnings": list(reading.notes),
    }
