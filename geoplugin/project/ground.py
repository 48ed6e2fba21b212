"""The [ground] and [soils] tables as a `Ground`."""

from calc.checks import Default, Findings, gather
from calc.errors import InputError, suggest
from calc.ground import Ground, UniformStrata
from calc.soils import Soil
from calc.surfaces import Level
from geoplugin.project.schema import ProjectFile


def read_ground(settings: ProjectFile) -> tuple[Ground, Findings]:
    """Build the ground. A soil that is named but not described is refused."""
    table = settings.ground
    soils = {name: Soil(name=name, **soil.model_dump()) for name, soil in settings.soils.items()}

    def soil(name: str, place: str) -> Soil:
        if name not in soils:
            hint = f" {suggest(name, soils)}" if soils else ""
            raise InputError(f'the soil "{name}" is unknown', place=place, mend=f"Describe it in [soils.{name}].{hint}")
        return soils[name]

    layers = tuple(
        (soil(layer.soil, f"ground.layers[{number}].soil"), layer.thickness)
        for number, layer in enumerate(table.layers, 1)
    )
    ground = Ground(
        original=Level(table.original),
        finished=Level(table.original if table.finished is None else table.finished),
        strata=UniformStrata(layers),
        fill=soil(table.fill, "ground.fill") if table.fill else None,
        water_level=table.water_level,
    )
    defaults = []
    if table.finished is None:
        defaults.append(Default("ground.finished", table.original, "the original ground"))
    if table.water_level is None:
        defaults.append(Default("ground.water_level", "none", "the ground is taken as dry"))
    return ground, gather(*defaults)
