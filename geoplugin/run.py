"""The run: design a project and give it shape."""

from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

from calc.acceptance.plan import plan_tests
from calc.acceptance.zones import Series
from calc.core.checks import Check, Findings, Notice, NotMade, Outcome, Remark, Waiver, gather
from calc.core.errors import InputError
from calc.core.phrases import say
from calc.cushions.design import Cushion
from calc.design.comparison import Variant
from calc.design.site import Scheme
from calc.design.waivers import waive
from calc.fills.compaction import Zone
from calc.fills.grouting import Grouting
from calc.piers.groups import PierGroup
from calc.piles.groups import PileGroup
from calc.plan.setting_out import SettingOutPoints
from calc.structure.foundations import Foundation
from geometry.elements import Element, Work
from geometry.solids.pier_elements import pier_elements
from geometry.solids.pile_elements import bedding_element, pile_elements
from geometry.solids.pit_elements import level_ground, pit_elements
from geometry.solids.pits import Pit
from geometry.solids.site_elements import earthwork_elements, terrain_elements
from geometry.solids.workspace import volume
from geoplugin.collector import collector_paused
from geoplugin.pit_choice import PitChoice, design_and_dig
from geoplugin.project.loading import Project
from geoplugin.project.size_limits import check_tests
from geoplugin.revisions.revision import Revision, last_issue, on_issued_grids, revise
from geoplugin.setting_out import stake_out

_KEYS_AS_SUBJECTS = ("ground.finished", "loads.marks")
"""A waiver may name these, and must not be refused once their check is closed."""


@dataclass(frozen=True, kw_only=True)
class Quantities:
    """Volumes in m³, measured from the solids. None is a quantity that was not made."""

    cut: float | None
    fill: float | None
    excavation: float
    backfill: float
    cushion: float
    cushion_code_form: float
    piles: float
    bedding: float
    piers: float


@dataclass(frozen=True, kw_only=True, eq=False)
class Design:
    """A finished design. Every writer renders this, and none computes engineering.

    `project`, `quantities` and the properties are public; the other fields may change.
    """

    project: Project
    quantities: Quantities
    scheme: Scheme
    pits: tuple[Pit, ...]
    pit_choices: tuple[PitChoice, ...]
    elements: tuple[Element, ...]
    findings: Findings
    stakes: tuple[SettingOutPoints, ...]
    revision: Revision

    @property
    def passed(self) -> bool:
        """Whether every check that was made holds."""
        return self.findings.passed

    @property
    def verdict(self) -> Outcome:
        """One of "failed"; "incomplete" if no check fails but one is neither made nor waived; otherwise "passed"."""
        return self.findings.outcome

    @property
    def foundations(self) -> tuple[Foundation, ...]:
        return self.project.site.foundations

    @property
    def cushions(self) -> tuple[Cushion, ...]:
        return self.scheme.cushions

    @property
    def pile_groups(self) -> tuple[PileGroup, ...]:
        return self.scheme.pile_groups

    @property
    def pier_groups(self) -> tuple[PierGroup, ...]:
        return self.scheme.pier_groups

    @cached_property
    def test_plan(self) -> tuple[Series, ...]:
        """The field tests that are to prove it. Not public."""
        return plan_tests(self.project.site, self.scheme, self.project.acceptance)

    @cached_property
    def several_cases(self) -> bool:
        """Whether the job has more than one load case, so that a check must say which governs. Not public."""
        loads = self.project.site.loads.values()
        return len({case.name for load in loads for case in load.all_cases}) > 1

    @property
    def settlements(self) -> dict[str, float]:
        """In mm, by the mark of each foundation or floor for which it is calculated."""
        return {mark: settlement.value for mark, settlement in self.scheme.settlements.items()}

    @property
    def comparison(self) -> tuple[Variant, ...]:
        return self.scheme.comparison

    @property
    def compaction(self) -> tuple[Zone, ...]:
        return self.scheme.fill.zones

    @property
    def grouting(self) -> Grouting | None:
        return self.scheme.fill.grouting

    @property
    def checks(self) -> tuple[Check, ...]:
        return self.findings.checks

    @property
    def warnings(self) -> tuple[str, ...]:
        """In English. Checks that were not made are among them."""
        return tuple(str(remark.line()) for remark in self.notices)

    @property
    def notices(self) -> tuple[Remark, ...]:
        """One for each of `warnings`, with its code and subjects."""
        return tuple(self.findings.warnings)

    @property
    def not_made(self) -> tuple[NotMade, ...]:
        """The checks that are neither made nor waived, and the quantities that are not measured."""
        return self.findings.not_made

    @property
    def waivers(self) -> tuple[Waiver, ...]:
        return self.findings.waivers


@collector_paused()
def design(project: Project, *, issue: str | None = None, strict: bool = False) -> Design:
    """Size, check and shape everything in a project.

    A failed check is part of the result. Raises `InputError` where data that sizing needs is missing.
    Points keep the ids of the project's last issue. `issue` names a new one, which `write` records unless a check
    fails. With `strict`, it is recorded only if the verdict is "passed".
    """
    last = last_issue(project, issue)
    site = on_issued_grids(project.site, last)
    try:
        dug = design_and_dig(site, project.bill)
        scheme, pits = dug.scheme, dug.pits
        check_tests(scheme, project.acceptance)
    except InputError as error:
        raise error.in_file(project.path) from None
    overlay = project.terrain.overlay
    scheme, stakes = stake_out(scheme, pits, last.stakes() if last else (), last.retired if last else {})
    elements = terrain_elements(site.ground, overlay, project.name) or (
        [level_ground(pits, project.name)] if pits else []
    )
    if overlay:
        elements += earthwork_elements(overlay, scheme.fill, site.ground.fill, project.name)
    elements += [element for pit in pits for element in pit_elements(pit, project.name)]
    elements += [element for group in scheme.pile_groups for element in pile_elements(group, project.name)]
    elements += [element for piers in scheme.pier_groups for element in pier_elements(piers, project.name)]
    elements += [bedding_element(bedding, project.name) for bedding in scheme.beddings]

    def total(work: Work) -> float:
        return sum((element.volume or 0.0 for element in elements if element.work is work), 0.0)

    unbounded = overlay is None and site.ground.original != site.ground.finished
    quantities = Quantities(
        cut=None if unbounded else total(Work.CUT),
        fill=None if unbounded else total(Work.FILL),
        excavation=total(Work.EXCAVATION),
        backfill=total(Work.BACKFILL),
        cushion=total(Work.CUSHION),
        piles=total(Work.PILE),
        piers=total(Work.PIER),
        bedding=total(Work.BEDDING),
        cushion_code_form=sum((volume(pit.code_form) for pit in pits if pit.code_form), 0.0),
    )
    findings = gather(scheme.findings, project.findings, *_mixed(pits))
    if unbounded:
        reason = say("Site cut and fill are not measured: level ground has no boundary.")
        findings = gather(findings, NotMade("", "grading", reason, quantity=True))
    findings = _waived(findings, project, scheme, pits)
    revision = revise(
        project,
        last,
        issue,
        strict=strict,
        scheme=scheme,
        stakes=stakes,
        quantities=asdict(quantities),
        findings=findings,
    )
    return Design(
        project=project,
        quantities=quantities,
        scheme=scheme,
        pits=pits,
        pit_choices=dug.choices,
        elements=tuple(elements),
        findings=gather(*revision.notices, findings),
        stakes=stakes,
        revision=revision,
    )


def _waived(findings: Findings, project: Project, scheme: Scheme, pits: tuple[Pit, ...]) -> Findings:
    site = project.site
    named: tuple[Any, ...] = (*project.terrain.platforms, *scheme.fill.zones, *pits, *project.soils, *project.boreholes)
    others = [each.name for each in (*named, *project.inputs)]
    others += [*(soil.place for soil in project.soils), *_KEYS_AS_SUBJECTS]
    foundations = (*site.foundations, *site.floor_loads, *site.existing)
    try:
        return waive(findings, project.waivers, foundations=foundations, others=others)
    except InputError as error:
        raise error.in_file(project.path) from None


def _mixed(pits: tuple[Pit, ...]) -> list[Notice]:
    text = say("Cushions of different materials share this pit. Where their bottoms overlap, the stronger is used.")
    return [
        Notice(pit.name, text, code="cushions-mixed")
        for pit in pits
        if len({cushion.settings.material for cushion in pit.cushions}) > 1
    ]
