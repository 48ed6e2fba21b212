"""The slip surface of a section that has the least factor of safety."""

from typing import Literal

from calc.stability.broken_lines import LineSearch
from calc.stability.circles import CircleSearch
from calc.stability.endless import endless_slip
from calc.stability.profile import Profile
from calc.stability.section import Section
from calc.stability.slip import Analysis, Slice, Slip, least

__all__ = ["Analysis", "Slice", "Slip", "analyse", "critical_circle", "critical_surface", "endless_slope"]


def critical_circle(section: Section, method: Literal["bishop", "spencer"] = "bishop") -> Slip | None:
    """The worst circle, or None if no circle within the limits can slide or the method converges on none."""
    search = CircleSearch(Profile(section), method)
    return search.critical(search.worst_arcs())


def critical_surface(section: Section) -> Slip | None:
    """The worst surface of any shape by Spencer's method, or None if it converges on none.

    It is a broken line, unless the search finds none that is worse than the worst circle.
    """
    return analyse(section, broken=True).spencer


def endless_slope(section: Section) -> Slip | None:
    """The worst shallow slide, or None if no cohesionless soil crops out on a slope."""
    return endless_slip(Profile(section))


def analyse(section: Section, broken: bool) -> Analysis:
    """The worst slip by each method. With `broken`, Spencer's is the worse of its circle and its broken line."""
    profile = Profile(section)
    bishop, spencer = CircleSearch(profile, "bishop"), CircleSearch(profile, "spencer")
    bishop_arcs, spencer_arcs = bishop.worst_arcs(), spencer.worst_arcs()
    line = LineSearch(bishop).critical([bishop_arcs, spencer_arcs]) if broken else None
    return Analysis(bishop.critical(bishop_arcs), least(spencer.critical(spencer_arcs), line), endless_slip(profile))
