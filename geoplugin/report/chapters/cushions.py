"""Replacement cushions."""

from collections.abc import Iterator, Sequence
from functools import partial

from calc.core.phrases import listed, say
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
    blocks += [*_thickened(design.cushions), *_building_pits(design)]
    return Chapter(title=say("Replacement cushions"), blocks=blocks, treated=treated)


def _thickened(cushions: Sequence[Cushion]) -> Iterator[Block]:
    rows = [
        (c.foundation.mark, number(c.thickened_from, 3), number(c.thickness, 3), number(c.floors[0].level, 3))
        for c in cushions
        if c.thickened_from is not None
    ]
    if rows:
        yield Paragraph(
            say(
                "These cushions are thicker than they need be, so that their pit has fewer floor levels. The levels "
                "are those that add the least volume. Every check is made at the thickness as built."
            )
        )
        header = (say("Mark"), say("Thickness needed, m"), say("Thickness as built, m"), say("Floor level"))
        yield Table(say("Cushions thickened to share a floor level"), header, rows)


def _building_pits(design: Design) -> Iterator[Block]:
    for pit in design.pits:
        for floor in (floor for floor in pit.floors if floor.whole_building):
            yield Paragraph(
                say(
                    "Pit {name} lies under a whole building. Its floor is {area:.1f} m² at level {level:.3f}, and is "
                    "covered with cushion up to level {top:.3f}. Each footing is checked on the spread of its own "
                    "load, and settles under the extra weight of the whole cushion.",
                    name=pit.name,
                    area=floor.outline.area,
                    level=floor.level,
                    top=floor.digging.base,
                )
            )
    rows = [
        (
            listed(choice.marks, 4),
            say("cost at the bill's rates") if choice.priced else say("volume dug and filled, m³"),
            number(choice.separate),
            number(choice.building),
            say("One pit") if choice.chosen == "building" else say("Separate pits"),
        )
        for choice in design.pit_choices
    ]
    if rows:
        header = (say("Foundations"), say("Compared by"), say("Separate pits"), say("One pit"), say("Designed with"))
        yield Table(say("Separate pits, or one under the whole building"), header, rows)
    for choice in design.pit_choices:
        if choice.obstacle:
            yield Paragraph(say("{subjects}: {text}", subjects=listed(choice.marks, 4), text=choice.obstacle))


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
    sized = say("z, as sized") if cushion.thickened_from is None else say("z, down to a shared floor level")
    steps = [
        Step(say("Thickness"), sized if settings.thickness is None else say("z, as given"), "", z, "m"),
        Step(say("Thickness over width"), "z/b", f"{z:.2f}/{b:.3f}", z / b, "", 3),
        Step(say("Spread angle in the cushion"), source, "", cushion.angle, "°"),
    ]
    yield steps_table(caption, steps)
    if not cushion.angle and settings.angle is None:
        yield Paragraph(say("So thin a cushion spreads no load, but its bottom is sized with θ at z/b = 0.25."))
