"""What is recognised in one input file."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

from calc.errors import InputError, suggest
from calc.marks import with_unique_marks
from geometry.readers.boreholes import is_borehole_file, read_boreholes
from geometry.readers.formats import FOUNDATION_SUFFIXES, read_foundations
from geometry.readers.points import is_point_table
from geometry.readers.reading import METRES_PER_UNIT, ReadOptions
from geometry.readers.surfaces import POINT_SUFFIXES, SURFACE_SUFFIXES, SurfaceOptions, read_surfaces
from geoplugin.outputs.results import foundation_record

Found = dict[str, list[Any]]

_MOST_REASONS = 6


def inspect_file(path: Path, options: ReadOptions, columns: str | None = None) -> Found:
    """What `inspect --json` prints. A file with nothing usable in it is refused."""
    if options.units is not None and options.units not in METRES_PER_UNIT:
        mend = suggest(options.units, METRES_PER_UNIT)
        raise InputError(f'"{options.units}" is not a unit', file=path, place="--units", mend=mend)
    found: Found = {"foundations": [], "surfaces": [], "boreholes": [], "skipped": [], "warnings": []}
    refusals = []
    # A model or a drawing may hold either kind, and settings meant for one may not suit the other.
    for read in _readers(path, columns):
        try:
            for key, items in read(path, options, columns).items():
                found[key] += [item for item in items if item not in found[key]] if key == "warnings" else items
        except InputError as refusal:
            refusals.append(refusal)
    if found["foundations"] or found["surfaces"] or found["boreholes"]:
        if not (options.select or options.layers):
            found["skipped"] += [{"what": r.place or path.name, "reason": f"{r.problem}. {r.mend}"} for r in refusals]
        return found
    if refusals:
        raise refusals[0]
    reasons = [f"{item['what']}: {item['reason']}" for item in found["skipped"]] or found["warnings"]
    raise InputError(
        "; ".join(["nothing usable was recognised", *(reason.rstrip(".") for reason in reasons[:_MOST_REASONS])]),
        file=path,
        mend="Name a model's elements with --select, or a drawing's layers with --layer",
    )


def _readers(path: Path, columns: str | None) -> list[Any]:
    suffix = path.suffix.casefold()
    if is_borehole_file(path):
        return [_boreholes]
    if suffix in POINT_SUFFIXES & FOUNDATION_SUFFIXES:
        return [_surfaces if columns or is_point_table(path) else _foundations]
    if suffix in SURFACE_SUFFIXES:
        return [_foundations, _surfaces] if suffix in FOUNDATION_SUFFIXES else [_surfaces]
    return [_foundations]


def _foundations(path: Path, options: ReadOptions, columns: str | None) -> Found:
    reading = read_foundations(path, options)
    unknown = {} if reading.levels_known else {"base_level": None, "thickness": None}
    return {
        "foundations": [foundation_record(f) | unknown for f in with_unique_marks(reading.foundations)],
        "skipped": [asdict(item) for item in reading.skipped],
        "warnings": list(reading.notes),
    }


def _surfaces(path: Path, options: ReadOptions, columns: str | None) -> Found:
    readings = [
        read_surfaces(path, SurfaceOptions(name=name, layers=options.layers, units=options.units, columns=columns))
        for name in options.select or (None,)
    ]
    return {
        "surfaces": [
            {
                "name": tin.name,
                "triangles": len(tin.faces),
                "plan_area": tin.plan_area,
                "levels": [float(tin.vertices[:, 2].min()), float(tin.vertices[:, 2].max())],
                "bounds": list(tin.boundary.bounds),
            }
            for reading in readings
            for tin in reading.surfaces
        ],
        "skipped": [asdict(item) for reading in readings for item in reading.skipped],
        "warnings": [note for reading in readings for note in reading.notes],
    }


def _boreholes(path: Path, options: ReadOptions, columns: str | None) -> Found:
    reading = read_boreholes(path)
    holes = [(hole.name, *hole.point, hole.level, hole.layers) for hole in reading.boreholes]
    unplaced = [(log.name, None, None, None, log.layers) for log in reading.unplaced]
    return {
        "boreholes": [
            {
                "name": name,
                "easting": easting,
                "northing": northing,
                "level": level,
                "layers": [{"soil": soil, "depth": depth} for soil, depth in layers],
            }
            for name, easting, northing, level, layers in holes or unplaced
        ],
        "skipped": [asdict(item) for item in reading.skipped],
        "warnings": list(reading.notes),
    }
