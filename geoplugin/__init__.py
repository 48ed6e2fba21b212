"""Ground treatment design from IFC and DXF: `write(design(load_project("my-site")))`."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from calc.core.old_names import keep_importable

if TYPE_CHECKING:
    from calc.core.checks import Check, NotMade, Remark, Waiver
    from calc.core.errors import InputError
    from calc.cushions.design import Cushion
    from calc.design.comparison import Variant
    from calc.fills.compaction import Zone
    from calc.fills.grouting import Grouting
    from calc.piers.groups import PierGroup
    from calc.piles.groups import PileGroup
    from calc.slopes.checks import Slope
    from calc.stability.slip import Slice, Slip
    from calc.structure.foundations import Foundation
    from geoplugin.outputs.staging import Written
    from geoplugin.outputs.writing import write
    from geoplugin.project.loading import Project, load_project
    from geoplugin.run import Design, Quantities, design
    from geoplugin.sections.analysis import SlopeResult, analyse_slope
    from geoplugin.selection import Option

__all__ = [
    "Check",
    "Cushion",
    "Design",
    "Foundation",
    "Grouting",
    "InputError",
    "NotMade",
    "Option",
    "PierGroup",
    "PileGroup",
    "Project",
    "Quantities",
    "Remark",
    "Slice",
    "Slip",
    "Slope",
    "SlopeResult",
    "Variant",
    "Waiver",
    "Written",
    "Zone",
    "analyse_slope",
    "design",
    "load_project",
    "write",
]

# Names load on first use, so that `geoplugin --help` does not wait for the geometry libraries.
_MODULES = {
    "calc.core.checks": ("Check", "NotMade", "Remark", "Waiver"),
    "calc.design.comparison": ("Variant",),
    "calc.cushions.design": ("Cushion",),
    "calc.core.errors": ("InputError",),
    "calc.fills.compaction": ("Zone",),
    "calc.fills.grouting": ("Grouting",),
    "calc.structure.foundations": ("Foundation",),
    "calc.piers.groups": ("PierGroup",),
    "calc.piles.groups": ("PileGroup",),
    "geoplugin.outputs.staging": ("Written",),
    "geoplugin.outputs.writing": ("write",),
    "geoplugin.project.loading": ("Project", "load_project"),
    "geoplugin.run": ("Design", "Quantities", "design"),
    "geoplugin.selection": ("Option",),
    "geoplugin.sections.analysis": ("SlopeResult", "analyse_slope"),
    "calc.slopes.checks": ("Slope",),
    "calc.stability.slip": ("Slice", "Slip"),
}


def __getattr__(name: str) -> Any:
    for module, names in _MODULES.items():
        if name in names:
            return getattr(import_module(module), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


keep_importable(
    __name__,
    {
        "accepting": "commands.accepting",
        "bill": "quantities.bill",
        "book": "report",
        "inspection": "commands.inspection",
        "issues": "revisions",
        "model_takeoff": "commands.model_takeoff",
        "progress": "commands.progress",
        "project.workload": "project.size_limits",
        "stakes": "setting_out",
        "starter": "commands.init",
        "starter.finds": "commands.init.detected_inputs",
        "takeoff": "quantities.takeoff",
        "terminal": "commands.terminal",
        "volumes": "commands.volumes",
    },
)
