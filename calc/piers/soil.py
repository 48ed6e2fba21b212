"""The one soil that stands for layered ground round a pier's bulge."""

from dataclasses import dataclass

from calc.errors import InputError
from calc.phrases import say
from calc.piers.capacity import check_soil
from calc.soils import LEVEL_TOLERANCE, Layer, SoilColumn


@dataclass(frozen=True, kw_only=True)
class BulgeSoil:
    """Means by thickness, in kPa, degrees and kN/m³. `gamma` is buoyant below water."""

    c: float
    phi: float
    gamma: float
    warnings: tuple[str, ...]


def bulge_soil(column: SoilColumn, *, top: float, depth: float) -> BulgeSoil:
    """The soil from the level of the pier's `top`, under its cushion, down through the bulging `depth`."""
    bottom = top - depth
    if top > column.finished + LEVEL_TOLERANCE:
        raise InputError(
            f"the pier's top, at level {top:.2f}, is above the finished ground, {column.finished:.2f}",
            mend="Check the base level and the ground levels",
            place="ground",
        )
    layers = column.between(top, bottom)
    thickness = sum(layer.top - layer.bottom for layer in layers)
    if thickness < depth - 100 * LEVEL_TOLERANCE:
        raise InputError(
            f"the soil is not known all through the pier's bulge, from level {top:.2f} to {bottom:.2f}",
            mend="Give layers down to the pier's toe",
            place="ground",
        )
    c = phi = 0.0
    strengths = [_strength(column, layer) for layer in layers]
    for layer, (own_c, own_phi) in zip(layers, strengths, strict=True):
        share = (layer.top - layer.bottom) / thickness
        c, phi = c + share * own_c, phi + share * own_phi
    mixed = say("The pier bulges in several soils, and their mean strength is used. A weak layer may fail sooner.")
    warnings = (mixed,) if len(set(strengths)) > 1 else ()
    return BulgeSoil(c=c, phi=phi, gamma=column.mean_unit_weight(top, bottom), warnings=warnings)


def _strength(column: SoilColumn, layer: Layer) -> tuple[float, float]:
    soil = layer.soil
    if soil.rock:
        raise InputError(
            f'the rock "{soil.name}" lies within the pier\'s bulge, at level {layer.top:.2f}',
            mend="Use a narrower pier, or a cushion",
            place=soil.place,
        )
    if soil.c is None or soil.phi is None:
        missing = " or ".join(name for name, value in (("c", soil.c), ("phi", soil.phi)) if value is None)
        raise InputError(
            f'a pier bulges in "{soil.name}", which has no {missing}',
            mend="Give both c and phi; one of them may be 0",
            place=soil.place,
        )
    check_soil(c=soil.c, phi=soil.phi, gamma=column.mean_unit_weight(layer.top, layer.bottom), place=soil.place)
    return soil.c, soil.phi
