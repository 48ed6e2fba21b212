"""What every reader is asked, and what it answers."""

from dataclasses import dataclass

from calc.foundations import Foundation, Kind
from geometry.georeference import Georeference

METRES_PER_UNIT = {"m": 1.0, "cm": 0.01, "mm": 0.001, "in": 0.0254, "ft": 0.3048, "us-ft": 1200 / 3937}


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """The settings of one [[foundations]] table. Lengths are metres whatever the file's unit."""

    select: tuple[str, ...] = ()
    layers: tuple[str, ...] = ()
    units: str | None = None
    """A key of `METRES_PER_UNIT`."""
    kind: Kind | None = None
    base_level: float | None = None
    thickness: float | None = None
    height: float | None = None
    """Overall height of a culvert that has no body in the file."""
    width: float | None = None
    """Of a culvert that is only an axis in the file."""


@dataclass(frozen=True)
class Skipped:
    """Something in a file that was passed over, and why."""

    what: str
    reason: str


@dataclass(frozen=True, kw_only=True)
class Reading:
    """What was recognised in one file."""

    foundations: tuple[Foundation, ...] = ()
    skipped: tuple[Skipped, ...] = ()
    notes: tuple[str, ...] = ()
    """What was repaired or assumed. Each becomes a warning."""
    georeference: Georeference | None = None
    """Of an IFC model."""
    levels_known: bool = True
    """False for a flat drawing read without `base_level` or `thickness`: fit to inspect, not to design on."""
