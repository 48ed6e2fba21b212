"""The bill of quantities to GB 50854. A new treatment adds a row to `ITEMS` and a function to `_MEASURED`."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from shapely.geometry.base import BaseGeometry

from calc.core.phrases import say
from calc.core.progress import tracked
from calc.cushions.materials import MATERIALS
from calc.fills.compaction import zone_title
from calc.plan import outlines
from geometry.solids.pit_prisms import pit_prisms
from geometry.solids.workspace import volume
from geoplugin.project.schema.bill import BillTable
from geoplugin.quantities.takeoff import BANK, COMPACTED, IN_PLACE, Line, pile_totals
from geoplugin.run import Design

_BULKING = {2013: 1.3, 2024: None}
"""Table A.1-2 of 2013, for soil. The 2024 edition has no such table."""
_WIDEST_TRENCH = {2013: 7.0, 2024: 3.0}
_LARGEST_PIT_2013 = 150.0
_HAIR = 1e-4


@dataclass(frozen=True)
class Item:
    """A kind of work in the bill. The 2024 edition gives some codes of 2013 to other work."""

    title: str
    codes: dict[int, str]
    unit: str = "m3"
    state: str = ""
    title_2024: str = ""
    """Where that edition has renamed it."""


ITEMS = {
    "cut": Item(
        say("General excavation"), {2013: "010101002", 2024: "010101001"}, "m3", BANK, say("Separate excavation")
    ),
    "trench": Item(say("Trench excavation"), {2013: "010101003", 2024: "010102002"}, state=BANK),
    "pit": Item(say("Pit excavation"), {2013: "010101004", 2024: "010102001"}, state=BANK),
    "fill": Item(say("Filling"), {2013: "010103001", 2024: "010102007"}, state=COMPACTED),
    "cushion": Item(say("Replacement cushion"), {2013: "010201001", 2024: "010201001"}, state=COMPACTED),
    "compaction": Item(say("Dynamically compacted ground"), {2013: "010201004", 2024: "010201003"}, "m2"),
    "grouting": Item(
        say("Grouted ground"),
        {2013: "010201016", 2024: "010201009"},
        "m3",
        IN_PLACE,
        say("Ground strengthened by grouting"),
    ),
    "pile": Item(
        say("Jet-grout piles"), {2013: "010201012", 2024: "010201008"}, "m", "", say("Jet-grout composite ground")
    ),
    "pile_setup": Item(say("Setting up at each pile"), {}, "no."),
    "pier_length": Item(say("Column-hammer piles"), {2013: "010201015"}, "m"),
    "pier": Item(say("Filled-pile composite ground"), {2024: "010201005"}, state=IN_PLACE),
    "bedding": Item(say("Bedding layer"), {2013: "010201017", 2024: "010201010"}, state=COMPACTED),
}


@dataclass(frozen=True)
class BillLine:
    item: str
    features: str
    quantity: float
    """By the bill's rule. The rate applies to this."""
    rate: float | None
    built: float | None = None
    """As it is dug or filled, where that differs by rule."""
    code: str = ""
    title: str = ""

    @property
    def cost(self) -> float | None:
        return None if self.rate is None else self.rate * self.quantity


def bill_lines(design: Design) -> list[BillLine]:
    """Every line, with the 12-digit code and the title of the edition."""
    settings, lines = design.project.bill, []
    serials: Counter[str] = Counter()
    for line in (line for measure in _MEASURED for line in measure(design, settings) if line.quantity >= 0.005):
        item = ITEMS[line.item]
        title = (settings.edition == 2024 and item.title_2024) or item.title
        if code := item.codes.get(settings.edition, ""):
            serials[code] += 1
            code += f"{serials[code]:03}"
        # Piles stay unrounded, so that they cost exactly what they were chosen at.
        lines.append(
            replace(line, code=code, title=title, quantity=round(line.quantity, 9 if line.item == "pile" else 2))
        )
    return lines


def loose_lines(design: Design) -> list[Line]:
    """What is dug, as it is carted."""
    settings, dug = design.project.bill, design.quantities
    if not (factor := settings.bulking or _BULKING[settings.edition]):
        return []
    return [
        Line(
            kind=say("comparison"),
            item=f"{item}_loose",
            description=say("For carting: {work} × {factor:g}", work=work, factor=factor),
            quantity=factor * bank,
            state=say("loose"),
        )
        for item, work, bank in (
            ("cut", say("Site cut"), dug.cut),
            ("excavation", say("Pit excavation, as dug"), dug.excavation),
        )
        if bank
    ]


def bill_notes(design: Design) -> list[str]:
    """The rules that were applied."""
    settings, quantities = design.project.bill, design.quantities
    pits = say(
        "Pits are billed upright on the cushion's bottom, widened where needed to leave {space:g} m of working space "
        "round the foundation (bill.working_space). Side slopes are in the volume as built only.",
        space=settings.space,
    )
    notes = (
        (say("Codes are those of GB 50854-{edition} (bill.edition).", edition=settings.edition), True),
        (say("Bank is undisturbed ground, loose is as carted, and compacted is as placed and rolled."), True),
        (pits, design.pits),
        (say("Backfill is billed as that volume, less the cushions and foundations inside it."), design.pits),
        (say("Your province may measure side slopes and working space."), design.pits and settings.edition == 2013),
        (say("All digging is coded as soil. Rock and disposal are not billed."), design.pits or quantities.cut),
        (
            say("Site cut and site fill take the nearest items of this edition: confirm them."),
            settings.edition == 2024 and (quantities.cut or quantities.fill),
        ),
        (
            say("Loose volumes are not measured: give bill.bulking."),
            (design.pits or quantities.cut) and not loose_lines(design),
        ),
        (
            say("The bulking factor is that of table A.1-2 for soil. Rock bulks more: give bill.bulking."),
            loose_lines(design) and not settings.bulking,
        ),
        (say("Pile rates are those of levelling.catalogue. Empty bore is not priced."), design.pile_groups),
        (say("Replacement piers take the nearest item of this edition: confirm it."), design.pier_groups),
    )
    return [text for text, wanted in notes if wanted]


def excavation_item(bottom: BaseGeometry, edition: int) -> str:
    """Whether a bottom is that of a trench, a pit or general excavation."""
    extent = outlines.extent(bottom)
    width, length = extent.width, extent.length
    if not outlines.is_convex(bottom):
        width = outlines.local_widths(bottom)[1]
        length = bottom.area / width
    slender = length > 3 * width + _HAIR
    if slender and width <= _WIDEST_TRENCH[edition] + _HAIR:
        return "trench"
    return "pit" if edition == 2024 or (not slender and bottom.area <= _LARGEST_PIT_2013 + _HAIR) else "cut"


def _earthworks(design: Design, settings: BillTable) -> Iterator[BillLine]:
    yield BillLine("cut", say("Site cut"), design.quantities.cut or 0.0, settings.rates.cut)
    yield BillLine("fill", say("Site fill"), design.quantities.fill or 0.0, settings.rates.fill)


def _pits(design: Design, settings: BillTable) -> Iterator[BillLine]:
    billed: dict[tuple[str, bool], float] = defaultdict(float)
    dug: dict[tuple[str, bool], float] = defaultdict(float)
    cushions: dict[str, float] = defaultdict(float)
    backfill, rates = 0.0, settings.rates
    for pit in tracked(design.pits, "Measuring pits for the bill"):
        prisms = pit_prisms(pit, design.project.site.ground, working_space=settings.space)
        as_dug, upright = volume(pit.excavation), sum(prism.excavation for prism in prisms)
        for prism in prisms:
            kind = excavation_item(prism.bottom, settings.edition), prism.whole_building
            billed[kind] += prism.excavation
            # Where the slopes of a trench and a pit run together, what is dug is shared in proportion.
            dug[kind] += as_dug * prism.excavation / upright
            backfill += prism.backfill
        for material, mesh in pit.fills.items():
            cushions[material] += volume(mesh)
    for (item, whole), quantity in billed.items():
        features: str = say("For cushions, under a whole building") if whole else say("For cushions")
        yield BillLine(item, features, quantity, rates.pit_rate(whole), dug[item, whole])
    yield BillLine("fill", say("Backfill of pits"), backfill, rates.backfill, design.quantities.backfill)
    for material, quantity in cushions.items():
        features = say("{material}, buildable form", material=MATERIALS[material].title)
        yield BillLine("cushion", features, quantity, rates.cushion.get(material))


def _fill_treatment(design: Design, settings: BillTable) -> Iterator[BillLine]:
    for zone in design.compaction:
        features: str = say(
            "{zone}; {passes} passes; {points} points", zone=zone_title(zone), passes=zone.passes, points=zone.points
        )
        yield BillLine("compaction", features, zone.area, settings.rates.compaction.get(f"{zone.energy:g}"))
    if grouting := design.grouting:
        features = _bores(grouting.holes, grouting.drilled_length - grouting.grouted_length)
        yield BillLine("grouting", features, grouting.treated_volume, settings.rates.grouting)


def _piles(design: Design, settings: BillTable) -> Iterator[BillLine]:
    catalogue = {row.diameter: row for row in design.project.site.levelling.catalogue}
    for piles in pile_totals(design):
        row = catalogue.get(piles.diameter)
        features = say("{item}: {material}", item=piles.title, material=_bores(piles.count, piles.empty_bore))
        yield BillLine("pile", features, piles.length, row.rate if row else None)
        if row and row.setup:
            yield BillLine("pile_setup", piles.title, piles.count, row.setup)


def _bedding(design: Design, settings: BillTable) -> Iterator[BillLine]:
    """Over piles and piers alike."""
    yield BillLine("bedding", say("graded sand and gravel"), design.quantities.bedding, settings.rates.bedding)


def _piers(design: Design, settings: BillTable) -> Iterator[BillLine]:
    """The 2013 edition measures them by length, so the rate for a cubic metre becomes one for a metre."""
    rate, sizes = settings.rates.piers, defaultdict(list)
    for group in design.pier_groups:
        sizes[group.settings.top_radius, group.settings.toe_radius].append(group)
    for (R, r), groups in sorted(sizes.items()):
        rock, length = sum(g.volume for g in groups), sum(g.count * g.length for g in groups)
        features = say("{count} piers, R = {R:g} m, r = {r:g} m", count=sum(g.count for g in groups), R=R, r=r)
        if settings.edition == 2013:
            yield BillLine("pier_length", features, length, rate and rate * rock / length)
        else:
            yield BillLine("pier", features, rock, rate)


def _bores(count: int, empty: float) -> str:
    return say("{count} holes; {empty:.2f} m of empty bore", count=count, empty=empty)


_MEASURED: tuple[Callable[[Design, BillTable], Iterator[BillLine]], ...] = (
    _earthworks,
    _pits,
    _fill_treatment,
    _piers,
    _piles,
    _bedding,
)
