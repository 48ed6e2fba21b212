"""Dynamic compaction: zones by fill thickness, and the tamping points of each pass."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely import MultiPolygon

from calc import outlines
from calc.checks import Check, Clause, Default, Finding, Findings, Notice, NotMade, gather
from calc.errors import InputError
from calc.fills import bands, zoning
from calc.fills.bands import PUBLISHED_BANDS, Band
from calc.fills.extents import Extent, grid_direction, treated_part
from calc.fills.thickness import THINNEST_FILL, FillThickness, clearly_deeper
from calc.foundations import Foundation
from calc.grids import Grid
from calc.mesh import Floats
from calc.phrases import say
from calc.soils import Soil
from calc.workload import check_tamping_points

ENERGY = Clause("E = m·g·h, g = 10", "second-hand")
_MAIN_SHIFTS = ((0.0, 0.0), (0.5, 0.5))
_INFILL_SHIFTS = ((0.5, 0.0), (0.0, 0.5))


@dataclass(frozen=True, kw_only=True)
class CompactionSettings:
    """Lengths in metres. `fak` and `Es` are those of the tamped fill, to be proved by trial."""

    bands: tuple[Band, ...] = PUBLISHED_BANDS
    extent: Extent = "fill"
    margin: float | None = None
    min_zone_width: float = 5.0
    spacing: float = 7.5
    rotation: float | None = None
    effective_depth: float | None = None
    safe_distance: float = 15.0
    fak: float | None = None
    Es: float | None = None
    issued: tuple[Grid, ...] = ()


@dataclass(frozen=True, kw_only=True, eq=False)
class Zone:
    """All the fill that is tamped at one energy. It may be in several pieces."""

    name: str
    band: Band
    thinnest: float
    """The band starts above this thickness. Narrow strips of thinner fill may have joined the zone."""
    region: MultiPolygon
    grid: Grid
    effective_depth: float | None
    volume: float | None
    """Of the fill within the effective depth, m³."""
    pass_points: tuple[Floats, ...]
    """The points (n, 2) of each main and infill pass. Ironing passes are measured by area."""
    kept_ids: tuple[tuple[str, ...], ...] = ()
    """For each pass, once the project has been issued."""

    @property
    def spacing(self) -> float:
        return self.grid.spacing

    @property
    def rotation(self) -> float:
        return self.grid.rotation

    @property
    def energy(self) -> float:
        return self.band.energy

    @property
    def passes(self) -> int:
        return self.band.passes

    @property
    def area(self) -> float:
        return float(self.region.area)

    @property
    def points(self) -> int:
        return sum(map(len, self.pass_points))

    def prefix(self, number: int) -> str:
        return f"T{self.name}{number}-"

    def point_ids(self, number: int) -> list[str]:
        """The ids of the points of a pass, counted from 1: T, zone, pass and serial number."""
        if self.kept_ids:
            return list(self.kept_ids[number - 1])
        prefix = self.prefix(number)
        return [f"{prefix}{serial}" for serial in range(1, len(self.pass_points[number - 1]) + 1)]


def zone_title(zone: Zone) -> str:
    """What tables and drawings call it."""
    return say("Zone {name}, {energy:g} kN·m", name=zone.name, energy=zone.energy)


def design_compaction(
    settings: CompactionSettings,
    thickness: FillThickness,
    fill: Soil,
    foundations: Sequence[Foundation],
    sensitive: Sequence[Foundation],
) -> tuple[list[Zone], Findings]:
    """Zone the fill and lay out its points. `sensitive` structures are those that tamping may harm."""
    depths = [_depth(band, settings, fill) for band in settings.bands]
    deepest = max(depth or 0.0 for depth in depths)
    treated, defaults = treated_part(
        thickness.deeper_than(THINNEST_FILL),
        settings.extent,
        foundations,
        margin=settings.margin,
        depth=deepest,
        place="compaction",
    )
    found: list[Finding] = [*defaults]
    if treated.is_empty:
        return [], gather(Notice("", say("There is no fill to tamp within the extent.")))
    limits = [band.up_to for band in settings.bands]
    if not treated.intersection(clearly_deeper(thickness, min(limits[-1], thickness.max_thickness + 1))).is_empty:
        raise InputError(
            f"the fill is up to {thickness.max_thickness:.1f} m thick, but the last band ends at {limits[-1]:g} m",
            place="compaction.bands",
            mend="Leave up_to out of the last band",
        )
    regions = zoning.split(
        treated, [clearly_deeper(thickness, h) for h in limits[:-1]], least_width=settings.min_zone_width
    )
    rotation, rotation_default = grid_direction(settings.rotation, foundations, treated, "compaction", settings.issued)
    zones = []
    for index, (band, region, depth) in enumerate(zip(settings.bands, regions, depths, strict=True)):
        if region.is_empty:
            continue
        grid = Grid.kept_or_centred(
            settings.issued, treated, rotation=rotation, spacing=band.spacing or settings.spacing
        )
        check_tamping_points(treated.area, grid.spacing, band=index + 1 if band.spacing else None)
        zone = Zone(
            name=chr(ord("A") + index),
            band=band,
            thinnest=limits[index - 1] if index else 0.0,
            region=region,
            grid=grid,
            effective_depth=depth,
            volume=None if depth is None else thickness.volume(region, bottom=depth),
            pass_points=_pass_points(grid, band, region, regions[index + 1 :]),
        )
        zones.append(zone)
        found += _zone_findings(zone, settings, fill)
    if settings.fak is None and foundations:
        found.append(Notice("", say("Tamped fill has no fak in [compaction], so it keeps that of the loose fill.")))
    return zones, gather(*found, *rotation_default, *_too_near(zones, sensitive, settings.safe_distance))


def _depth(band: Band, settings: CompactionSettings, fill: Soil) -> float | None:
    tabled = bands.effective_depth(energy=band.energy, kind=fill.kind) if fill.kind else None
    return band.effective_depth or settings.effective_depth or tabled


def _pass_points(grid: Grid, band: Band, region: MultiPolygon, heavier: Sequence[MultiPolygon]) -> tuple[Floats, ...]:
    """The second pass falls between the points of the first, and infill between both."""
    passes = [(shift,) for shift in _MAIN_SHIFTS[: band.main_passes]] + [_INFILL_SHIFTS] * band.infill_passes
    found = []
    for shifts in passes:
        points = np.concatenate([grid.nodes_in(region, shift=shift, place="compaction.spacing")[0] for shift in shifts])
        for other in heavier:
            # A point on the line between two zones is the heavier one's.
            shapely.prepare(other)
            points = points[~shapely.intersects_xy(other, points)]
        along = outlines.direction(grid.rotation)
        local = (points - grid.origin) @ np.c_[along, outlines.left_of(along)]
        found.append(points[np.lexsort(local.round(3).T)])
    return tuple(found)


def _zone_findings(zone: Zone, settings: CompactionSettings, fill: Soil) -> list[Finding]:
    band = zone.band
    check = Check(
        subject=zone.name,
        name="tamping-energy",
        title=say("Energy of one blow"),
        clause=ENERGY,
        formula="10·m·h ≥ E",
        substituted=f"10 × {band.hammer:g} × {band.drop:g} ≥ {band.energy:g}",
        value=10 * band.hammer * band.drop,
        limit=band.energy,
        unit="kN·m",
        relation=">=",
    )
    found: list[Finding] = [
        check if check.passed else replace(check, advice=say("Raise the drop or the hammer's mass."))
    ]
    if zone.effective_depth is None:
        reason = say(
            "Tamping earns nothing, and the fill that it misses is not measured: "
            "give effective_depth, or a kind for {soil}.",
            soil=fill.name,
        )
        found.append(NotMade(zone.name, "effective-depth", reason))
    elif band.effective_depth is None and settings.effective_depth is None:
        found.append(Default(f"compaction.effective_depth ({band.energy:g})", zone.effective_depth, bands.DEPTH_SOURCE))
    if not zone.points:
        found.append(Notice(zone.name, say("The zone is too small for any point of the grid.")))
    return found


def _too_near(zones: Sequence[Zone], sensitive: Sequence[Foundation], safe: float) -> list[Notice]:
    if not sensitive:
        return []
    points = shapely.STRtree(shapely.points(np.concatenate([p for zone in zones for p in zone.pass_points])))
    notices = []
    for structure in sensitive:
        near = points.geometries[points.query(structure.outline, predicate="dwithin", distance=safe)]
        if len(near):
            text = say(
                "{count} tamping points lie within {safe:g} m, the nearest at {nearest:.1f} m. "
                "Isolate and monitor the structure, or roll the fill there.",
                count=len(near),
                safe=safe,
                nearest=shapely.distance(near, structure.outline).min(),
            )
            notices.append(Notice(structure.mark, text))
        elif any(zone.region.distance(structure.outline) < safe for zone in zones):
            notices.append(Notice(structure.mark, say("Ironing passes come within {safe:g} m.", safe=safe)))
    return notices
