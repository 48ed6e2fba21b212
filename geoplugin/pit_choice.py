"""Separate pits, or one under a whole building: both are built, and measured as the bill measures them."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

from calc.core.checks import Notice, ends_of, gather
from calc.core.errors import InputError
from calc.core.graphs import connected
from calc.core.phrases import say
from calc.cushions.capping import faults
from calc.design.site import Scheme, Site, design_site
from calc.structure.buildings import level_based
from geometry.solids.pit_prisms import pit_prisms
from geometry.solids.pits import Pit, build_pits
from geometry.solids.workspace import volume
from geoplugin.project.schema.bill import BillTable


@dataclass(frozen=True, kw_only=True)
class PitChoice:
    """The two ways to dig for one building."""

    marks: tuple[str, ...]
    priced: bool
    """Whether the figures are costs at the bill's rates. If not, they are volumes dug and filled, m³."""
    separate: float
    building: float | None
    """None where one pit cannot be designed."""
    obstacle: str = ""
    """Why one pit may not be used, whatever it costs."""
    chosen: str = "separate"

    @property
    def one_is_cheaper(self) -> bool:
        return not self.obstacle and self.building is not None and self.building < self.separate - 0.005


@dataclass(frozen=True)
class Dug:
    """A scheme with the solids of its pits."""

    scheme: Scheme
    pits: tuple[Pit, ...]
    choices: tuple[PitChoice, ...] = ()


def design_and_dig(site: Site, bill: BillTable) -> Dug:
    """Design a site, with one pit under each building that asks for the cheaper way, if that is it.

    Where separate pits are asked for and one would be cheaper, a warning offers it.
    """
    apart = _dig(site)
    free = [c for c in apart.scheme.cushions if c.settings.pit != "building"]
    free_to_choose = {c.foundation.mark for c in free if c.settings.pit == "cheaper"}
    # One pit holds all that the separate ones do. It can cost less only by a lower rate, so only then is it offered.
    rates, materials = bill.rates, {cushion.settings.material for cushion in free}
    in_bulk = _priced(bill, materials) and (rates.pit_rate(True) or 0.0) < (rates.excavation or 0.0)
    buildings: list[tuple[str, ...]] = []
    for building in level_based([cushion.foundation for cushion in free]):
        asking = [foundation for foundation in building if foundation.mark in free_to_choose]
        parts = level_based(asking) or [building] * (in_bulk and not asking)
        buildings += [tuple(foundation.mark for foundation in part) for part in parts]
    if not buildings:
        return apart

    choices, together = _compare(site, bill, apart, buildings)
    cheaper = [choice for choice in choices if choice.one_is_cheaper]
    taken = [choice for choice in cheaper if free_to_choose.issuperset(choice.marks)]
    dug = apart
    if together and taken:
        dug = together if len(taken) == len(choices) else _dig(site, [m for choice in taken for m in choice.marks])
    if new := faults(dug.scheme.findings) - faults(apart.scheme.findings):
        choices = [replace(choice, obstacle=_obstacle(new)) if choice in taken else choice for choice in choices]
        dug, taken = apart, []
    offers = [_offer(choice) for choice in cheaper if not free_to_choose.issuperset(choice.marks)]
    return Dug(
        replace(dug.scheme, findings=gather(dug.scheme.findings, *(each for offer in offers for each in offer))),
        dug.pits,
        tuple(replace(choice, chosen="building") if choice in taken else choice for choice in choices),
    )


def _dig(site: Site, in_one_pit: Collection[str] = ()) -> Dug:
    changed = {mark: replace(site.cushions[mark], pit="building") for mark in in_one_pit}
    scheme = design_site(replace(site, cushions={**site.cushions, **changed}))
    return Dug(scheme, build_pits(scheme.floors, scheme.cushions, (*site.foundations, *site.existing), site.ground))


def _compare(
    site: Site, bill: BillTable, apart: Dug, buildings: Sequence[tuple[str, ...]]
) -> tuple[list[PitChoice], Dug | None]:
    """Both figures for each building, and the design with one pit under every one of them."""
    together, refusal = None, ""
    try:
        together = _dig(site, [mark for marks in buildings for mark in marks])
    except InputError as error:
        refusal = say("It cannot be designed: {code}.", code=error.code)
    new = faults(together.scheme.findings) - faults(apart.scheme.findings) if together else set()
    choices = []
    for marks, reached in _sharing_pits(buildings, (*apart.pits, *(together.pits if together else ()))):
        priced = _priced(bill, {site.cushions[mark].material for mark in reached})
        own = {fault for fault in new if _nearest(site, buildings, fault[0]) in (None, *marks)}

        def figure(dug: Dug, reached: set[str] = reached, priced: bool = priced) -> float:
            pits = [pit for pit in dug.pits if reached.intersection(pit.marks)]
            return sum(_cost(pit, site, bill) if priced else _moved(pit) for pit in pits)

        choices.append(
            PitChoice(
                marks=marks,
                priced=priced,
                separate=figure(apart),
                building=figure(together) if together else None,
                obstacle=_obstacle(own) if own else refusal,
            )
        )
    return choices, together


def _sharing_pits(buildings: Sequence[tuple[str, ...]], pits: Sequence[Pit]) -> list[tuple[tuple[str, ...], set[str]]]:
    """The marks of each building, and all the marks in its pits. Buildings whose pits meet are taken together."""
    groups = [*buildings, *(pit.marks for pit in pits)]
    first: dict[str, int] = {}
    links = [(first.setdefault(mark, index), index) for index, marks in enumerate(groups) for mark in marks]
    return [
        (
            tuple(mark for index in linked if index < len(buildings) for mark in groups[index]),
            {mark for index in linked for mark in groups[index]},
        )
        for linked in connected(len(groups), links)
        if linked[0] < len(buildings)
    ]


def _nearest(site: Site, buildings: Sequence[tuple[str, ...]], subject: str) -> str | None:
    """The mark in the buildings that is nearest to the subject of a check; None if that has no place."""
    plans = {each.mark: each.outline for each in (*site.foundations, *site.floor_loads, *site.existing)}
    if (about := plans.get(ends_of(subject)[0])) is None:
        return None
    return min((mark for marks in buildings for mark in marks), key=lambda mark: plans[mark].distance(about))


def _priced(bill: BillTable, materials: Collection[str]) -> bool:
    rates = bill.rates
    return None not in (rates.excavation, rates.backfill, *(rates.cushion.get(material) for material in materials))


def _cost(pit: Pit, site: Site, bill: BillTable) -> float:
    rates, prisms = bill.rates, pit_prisms(pit, site.ground, working_space=bill.space)
    digging = sum(prism.excavation * (rates.pit_rate(prism.whole_building) or 0.0) for prism in prisms)
    backfill = sum(prism.backfill for prism in prisms) * (rates.backfill or 0.0)
    return digging + backfill + sum(volume(mesh) * rates.cushion[material] for material, mesh in pit.fills.items())


def _moved(pit: Pit) -> float:
    return sum(volume(mesh) for mesh in (pit.excavation, *pit.fills.values(), pit.backfill) if mesh)


def _obstacle(new: Collection[tuple[str, str]]) -> str:
    subject, name = min(new)
    return say("With one pit, {check} of {subject} fails or cannot be made.", check=name, subject=subject)


def _offer(choice: PitChoice) -> list[Notice]:
    text = say(
        "One pit under the whole building would cost {building:.0f} at the bill's rates, and the separate pits cost "
        '{separate:.0f}. Give pit = "cheaper" in [[cushions]] to take it.',
        building=choice.building,
        separate=choice.separate,
    )
    return [Notice(mark, text, "one-pit-cheaper") for mark in choice.marks]
