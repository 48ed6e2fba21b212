"""From a site and the treatments asked for to a checked scheme."""

from collections.abc import Mapping
from dataclasses import replace

from calc.core.checks import gather
from calc.cushions.capping import cap_levels
from calc.cushions.settings import CushionSettings
from calc.design.assembly import design_supported, prepare
from calc.design.choice import Chooser
from calc.design.scheme import Scheme, Site

__all__ = ["Scheme", "Site", "design_site"]


def design_site(site: Site) -> Scheme:
    """Size and check everything on a site. A choice among treatments is made on the costs of the candidates."""
    if site.offers:
        site = min(Chooser(site, site.offers).alternatives(), key=lambda each: (each.miss, each.estimate)).site
    prepared = site.chosen.prepared if site.chosen else prepare(site)

    def design(changed: Mapping[str, CushionSettings]) -> Scheme:
        return design_supported(replace(site, cushions={**site.cushions, **changed}), prepared)

    structures = (*site.foundations, *site.floor_loads, *site.existing)
    scheme, over_cap = cap_levels(design({}), design, structures, site.spread_angle)
    return replace(scheme, findings=gather(scheme.findings, over_cap))
