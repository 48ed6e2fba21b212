"""The points of each treatment, with their final ids. A new treatment adds a row to `KINDS` and to `_TREATMENTS`."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import count, islice

import numpy as np

from calc.core.phrases import say
from calc.core.progress import tracked
from calc.design.site import Scheme
from calc.plan.setting_out import SettingOutPoints, keep_ids
from geometry.solids.pit_corners import pit_corners
from geometry.solids.pits import Pit


@dataclass(frozen=True)
class Kind:
    """A kind of point."""

    title: str
    code: str
    """For survey instruments."""
    drawing: str
    """The drawing that shows its ids, and is clouded when it changes."""
    reach: float
    """How far a cloud stands off a point, m, so that it clears the id."""
    together: bool = False
    """Whether one cloud goes round all that has changed in a group."""


# The keys, like the names in `shared` and `own` below, are stored in issued records and must never change.
KINDS = {
    "pit-floor": Kind(say("Pit floor corner"), "FLOOR", "cushions", 1.0, together=True),
    "pit-crest": Kind(say("Pit crest corner"), "CREST", "cushions", 1.0, together=True),
    "tamping-point": Kind(say("Tamping point"), "TAMP", "tamping-points", 1.5),
    "grout-hole": Kind(say("Grout hole"), "GROUT", "grouting", 0.6),
    "pile": Kind(say("DJP pile"), "PILE", "piles", 1.5),
    "pier": Kind(say("Replacement pier"), "PIER", "piers", 1.5),
}

Ids = Iterator[tuple[str, ...]]


def stake_out(
    scheme: Scheme, pits: Sequence[Pit], issued: Sequence[SettingOutPoints], retired: Mapping[str, Sequence[str]]
) -> tuple[Scheme, tuple[SettingOutPoints, ...]]:
    """Every point that is to be set out, and the scheme with the same ids on its own points."""
    stakes = [*(each for points, _ in _TREATMENTS for each in points(scheme)), *_corners(pits)]
    if issued or retired:
        stakes = keep_ids(stakes, issued, retired)
        ids = (tuple(each.ids) for each in stakes)
        for _, renumber in _TREATMENTS:
            scheme = renumber(scheme, ids)
        scheme = replace(scheme, ground=replace(scheme.ground, treatment=scheme.fill))
    return scheme, tuple(each for each in stakes if each.ids)


def _corners(pits: Sequence[Pit]) -> Iterator[SettingOutPoints]:
    serials = {"PF": count(1), "PC": count(1)}
    for pit in tracked(pits, "Finding pit corners"):
        floor, crest = pit_corners(pit.excavation)
        for kind, prefix, points in (("pit-floor", "PF", floor), ("pit-crest", "PC", crest)):
            ids = [f"{prefix}{serial}" for serial in islice(serials[prefix], len(points))]
            shared = {"material": ", ".join(sorted(pit.fills))}
            yield SettingOutPoints(kind=kind, group=pit.name, ids=ids, points=points, prefix=prefix, shared=shared)


def _tamping(scheme: Scheme) -> Iterator[SettingOutPoints]:
    for zone in scheme.fill.zones:
        band = zone.band
        for number, points in enumerate(zone.pass_points, 1):
            yield SettingOutPoints(
                kind="tamping-point",
                group=zone.name,
                ids=zone.point_ids(number),
                points=np.c_[points, scheme.ground.finished.levels(points)],
                stage=number,
                prefix=zone.prefix(number),
                shared={"energy": band.energy, "hammer": band.hammer, "drop": band.drop},
            )


def _renumber_tamping(scheme: Scheme, ids: Ids) -> Scheme:
    zones = tuple(replace(zone, kept_ids=tuple(islice(ids, len(zone.pass_points)))) for zone in scheme.fill.zones)
    return replace(scheme, fill=replace(scheme.fill, zones=zones))


def _holes(scheme: Scheme) -> Iterator[SettingOutPoints]:
    if grouting := scheme.fill.grouting:
        yield SettingOutPoints(
            kind="grout-hole",
            group="",
            ids=grouting.ids,
            points=np.c_[grouting.points, grouting.collars],
            prefix="GN",
            shared={"from_depth": grouting.settings.from_depth},
            own={"depth": grouting.depths},
        )


def _renumber_holes(scheme: Scheme, ids: Ids) -> Scheme:
    grouting = scheme.fill.grouting and replace(scheme.fill.grouting, kept_ids=next(ids))
    return replace(scheme, fill=replace(scheme.fill, grouting=grouting))


def _piles(scheme: Scheme) -> Iterator[SettingOutPoints]:
    for group in scheme.pile_groups:
        yield SettingOutPoints(
            kind="pile",
            group=group.foundation.mark,
            ids=group.ids,
            points=np.c_[group.points, group.heads],
            prefix=group.id_prefix,
            shared={"diameter": group.diameter, "fcu": group.settings.fcu},
            own={"length": group.lengths},
        )


def _renumber_piles(scheme: Scheme, ids: Ids) -> Scheme:
    return replace(scheme, pile_groups=tuple(replace(group, kept_ids=next(ids)) for group in scheme.pile_groups))


def _piers(scheme: Scheme) -> Iterator[SettingOutPoints]:
    for group in scheme.pier_groups:
        yield SettingOutPoints(
            kind="pier",
            group=group.foundation.mark,
            ids=group.ids,
            points=np.c_[group.points, group.heads],
            prefix=group.id_prefix,
            shared={"diameter": group.diameter, "toe_diameter": 2 * group.settings.toe_radius},
            own={"length": group.lengths},
        )


def _renumber_piers(scheme: Scheme, ids: Ids) -> Scheme:
    return replace(scheme, pier_groups=tuple(replace(group, kept_ids=next(ids)) for group in scheme.pier_groups))


_TREATMENTS: tuple[tuple[Callable[[Scheme], Iterator[SettingOutPoints]], Callable[[Scheme, Ids], Scheme]], ...] = (
    (_tamping, _renumber_tamping),
    (_holes, _renumber_holes),
    (_piles, _renumber_piles),
    (_piers, _renumber_piers),
)
"""The stakes of a treatment, and how it takes back one tuple of ids for each of them."""
