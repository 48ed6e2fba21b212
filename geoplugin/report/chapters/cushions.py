"""Replacement cushions."""

from collections.abc import Iterator
from functools import partial

from calc.core.phrases import say
from calc.core.steps import Step
from calc.cushions.design import Cushion
from calc.cushions.materials import MATERIALS
from calc.structure.footings import LoadedFoundation
from geoplugin.report.document import Block, Paragraph, Table
from geoplugin.report.parts import Chapter, Treated, number, stated, steps_table
from geoplugin.run import Design


def chapter(design: Design) -> Chapter | None:
    if not design.cushions:
        return None
    method = say(
        "The net pressure spreads through the cushion at θ. The soil under it, and each weaker layer below, must "
        "carry that stress and the overburden. Where the spreads of neighbours overlap, their summed load is checked "
        "too. A thickness that is not given is the least, in steps of 0.05 m, that passes. The pit has the full "
        "width at its bottom, so it holds more than the tapering form of the code."
    )
    header = (say("Mark"), say("Material"), "z, m", "θ, °", "b', m", "l', m", "pz, kPa", "pcz, kPa", "Δp, kPa")
    rows = [
        (c.foundation.mark, MATERIALS[c.settings.material].title, number(c.thickness), number(c.angle, 1))
        + (number(c.bottom_width, 3), number(c.bottom_length, 3))
        + tuple(number(stress, 1) for stress in (c.pz, c.pcz, c.surcharge, c.faz))
        for c in design.cushions
    ]
    caption = say("Cushions, with the stresses at the bottom of each under its own load")
    treated = {
        c.foundation.mark: Treated(
            label=say("cushion, {thickness:.2f} m", thickness=c.thickness),
            working=partial(_working, c),
            seat=partial(c.settings.seat, thickness=c.thickness, soil_angle=design.project.site.spread_angle),
        )
        for c in design.cushions
    }
    blocks: list[Block] = [Paragraph(method), Table(caption, (*header, "faz, kPa"), rows)]
    return Chapter(title=say("Replacement cushions"), blocks=blocks, treated=treated)


def _working(cushion: Cushion, footing: LoadedFoundation) -> Iterator[Block]:
    settings, z, b = cushion.settings, cushion.thickness, footing.foundation.width
    source = say("θ: JGJ 79 table 4.2.2 (second-hand)") if settings.angle is None else say("θ, as given")
    caption = say(
        "Cushion of {material}: γ = {weight:g} kN/m³, fak {fak}, Es {Es}",
        material=MATERIALS[settings.material].title,
        weight=settings.weight,
        fak=stated(settings.fak, "kPa"),
        Es=stated(settings.Es, "MPa"),
    )
    steps = [
        Step(say("Thickness"), say("z, as sized") if settings.thickness is None else say("z, as given"), "", z, "m"),
        Step(say("Thickness over width"), "z/b", f"{z:.2f}/{b:.3f}", z / b, "", 3),
        Step(say("Spread angle in the cushion"), source, "", cushion.angle, "°"),
    ]
    yield steps_table(caption, steps)
    if not cushion.angle and settings.angle is None:
        yield Paragraph(say("So thin a cushion spreads no load, but its bottom is sized with θ at z/b = 0.25."))
