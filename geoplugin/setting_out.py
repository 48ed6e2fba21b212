"""The points of each treatment, with their final ids."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from calc.design.site import Scheme
from calc.plan.setting_out import SettingOutPoints, keep_ids
from geometry.solids.pits import Pit
from geoplugin.treatments.registry import TREATMENTS


def stake_out(
    scheme: Scheme, pits: Sequence[Pit], issued: Sequence[SettingOutPoints], retired: Mapping[str, Sequence[str]]
) -> tuple[Scheme, tuple[SettingOutPoints, ...]]:
    """Every point that is to be set out, and the scheme with the same ids on its own points."""
    used = [each for each in TREATMENTS if each.is_in(scheme)]
    own = [list(each.points(scheme, pits)) for each in used]
    points = [each for of_one in own for each in of_one]
    if issued or retired:
        points = keep_ids(points, issued, retired)
        ids = (tuple(each.ids) for each in points)
        for treatment, of_one in zip(used, own, strict=True):
            scheme = treatment.renumber(scheme, iter([next(ids) for _ in of_one]))
        scheme = replace(scheme, ground=replace(scheme.ground, treatment=scheme.fill))
    return scheme, tuple(each for each in points if each.ids)
