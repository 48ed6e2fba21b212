"""The keys of the project file, format 1."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, field_validator

from calc.cushions.materials import MATERIALS
from calc.cushions.settings import CushionSettings, DigFrom
from calc.errors import suggest
from calc.footings import DepthFrom
from calc.foundations import Kind
from calc.soils import SoilKind
from geometry.georeference import Schema

FORMAT = 1

Text = Annotated[str, Field(min_length=1)]
Patterns = Annotated[list[Text], BeforeValidator(lambda given: [given] if isinstance(given, str) else given)]
Elevation = Annotated[float, Field(ge=-1000, le=9000)]
UnitWeight = Annotated[float, Field(gt=10, le=35)]
Capacity = Annotated[float, Field(ge=10, le=50_000)]
Modulus = Annotated[float, Field(gt=0, le=100_000)]
Compass = Literal["east", "north-east", "north", "north-west", "west", "south-west", "south", "south-east"]


def key(description: str, default: Any = ..., *, source: str | None = None, **limits: Any) -> Any:
    """A key of the file. A default with a `source` is listed in the results when it is used."""
    return Field(default, description=description, json_schema_extra={"source": source} if source else None, **limits)


class Table(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, frozen=True, allow_inf_nan=False)


class FoundationSource(Table):
    file: Text = key("An IFC model, a DXF plan, or a CSV or XLSX schedule")
    select: Patterns = key("Marks, names, classes or GlobalIds to take; all recognised ones if left out", [])
    kind: Kind | None = key("The kind of all these foundations; told by type and shape if left out", None)
    layers: Patterns = key("DXF layers that hold the outlines", [])
    units: Literal["m", "cm", "mm", "in", "ft", "us-ft"] | None = key("Length unit of a drawing or schedule", None)
    base_level: Elevation | None = key("Level of the underside at its centre, m", None)
    thickness: float | None = key("Thickness of the footing, or of a culvert's base slab, m", None, gt=0, le=20)
    height: float | None = key("Height of a culvert from its underside to the top of its barrel, m", None, gt=0, le=30)
    width: float | None = key("Width of a culvert that is drawn only as an axis, m", None, gt=0, le=50)
    fall: float | None = key("Drop of the underside per metre along its length: 0.01 is 1 %", None, ge=0, le=0.3)
    falls_to: Compass | None = key("The compass direction nearest to that of the low end", None)


class Loads(Table):
    file: Text | None = key("A CSV or XLSX table: mark, Fk, and optionally Mx, My, Fq", None)
    pressure: float | None = key("Base pressure pk for foundations with no row, kPa", None, ge=1, le=10_000)
    includes_self_weight: bool = key(
        "Whether Fk holds the footing and its backfill", False, source="Gk = 20·A·d is added to Fk"
    )
    moment_axes: Literal["foundation", "map"] = key(
        "Whether the x of Mx and My runs along each foundation's length, or east", "foundation"
    )


class GroundLayer(Table):
    soil: Text = key("A name from [soils]")
    thickness: float = key("Thickness, m", gt=0, le=500)


class GroundTable(Table):
    original: Elevation = key("Level of the ground before any earthwork, m")
    finished: Elevation | None = key("Level of the finished ground, m; the original if left out", None)
    fill: Text | None = key("The soil between the two, where the finished ground is higher", None)
    layers: list[GroundLayer] = key("The soils from the original surface down", min_length=1)
    water_level: Elevation | None = key("Level of the groundwater, m; dry ground if left out", None)
    depth_from: DepthFrom = key(
        "The ground from which the depth correction counts", "finished", source="GB 50007-2011 5.2.4"
    )
    spread_angle: float | None = key(
        "Spread angle through natural soil to a weaker layer, degrees; GB 50007 table 5.2.7 if left out",
        None,
        ge=0,
        le=45,
    )


class SoilTable(Table):
    unit_weight: UnitWeight = key("Total unit weight, kN/m³")
    fak: Capacity | None = key("Characteristic bearing capacity, kPa", None)
    Es: Modulus | None = key("Constrained modulus, MPa", None)
    eta_b: float | None = key("Width factor ηb; 0 if left out", None, ge=0, le=4)
    eta_d: float | None = key("Depth factor ηd; 1.0 if left out", None, ge=0, le=10)
    c: float | None = key("Cohesion, kPa", None, ge=0)
    phi: float | None = key("Angle of friction, degrees", None, ge=0, le=60)
    qs: float | None = key("Characteristic shaft resistance, kPa", None, ge=0)
    qp: float | None = key("Characteristic toe resistance, kPa", None, ge=0)
    rock: bool = key("Whether it is bedrock", False)
    kind: SoilKind | None = key("The class of soil, for default side slopes", None)


class SlopeTable(Table):
    ratio: float = key("Run per metre of rise: 0.5 is 1:0.5, and 0 is vertical", ge=0, le=10)
    height: float | None = key("Rise of this step, m; the last step may leave it out", None, ge=0.01, le=50)
    bench: float = key("Width of a level bench on top of this step, m", 0.0, ge=0, le=20)


class CushionTable(Table):
    under: Patterns = key("Marks, names, classes or GlobalIds of the foundations", min_length=1)
    material: Text = key(f"One of {', '.join(MATERIALS)}")
    unit_weight: UnitWeight | None = key("Compacted unit weight, kN/m³", None)
    fak: Capacity | None = key("Characteristic bearing capacity of the cushion, kPa", None)
    Es: Modulus | None = key("Constrained modulus of the cushion, MPa", None)
    angle: float | None = key(
        "Spread angle from a load test, degrees; JGJ 79 table 4.2.2 if left out", None, ge=0, le=45
    )
    thickness: float | None = key("Thickness below the base, m; sized if left out", None, ge=0.05, le=10)
    bottom_width: float | None = key("Whole width of the bottom, m; sized if left out", None, gt=0, le=1000)
    bottom_length: float | None = key("Whole length of the bottom, m; sized if left out", None, gt=0, le=1000)
    overhang: float = key(
        "Least reach of the top past the footing, m",
        CushionSettings.overhang,
        source="JGJ 79-2012 4.2.3, second-hand",
        ge=0,
        le=10,
    )
    round_to: float = key(
        "Sized widths and lengths are rounded up to this, m; 0 for exact",
        CushionSettings.round_to,
        source="setting-out practice",
        ge=0,
        le=1,
    )
    dig_from: DigFrom | None = key("The ground that the pit is dug from", None)
    depth_from: DepthFrom | None = key("As in [ground], for these foundations only", None)
    slope: list[SlopeTable] = key("Steps of the pit side from the bottom up; from the soils' kinds if left out", [])
    step_height: float = key(
        "Greatest rise of a step between floors, m",
        CushionSettings.step_height,
        source="common practice, unconfirmed",
        ge=0.1,
        le=3,
    )
    step_length: float = key(
        "Tread of a step between neighbouring floors, m",
        CushionSettings.step_length,
        source="common practice, unconfirmed",
        ge=0.2,
        le=10,
    )

    @field_validator("material")
    @classmethod
    def _known_material(cls, material: str) -> str:
        if material not in MATERIALS:
            raise ValueError(f'"{material}" is not a cushion material', suggest(material, MATERIALS))
        return material

    @field_validator("slope")
    @classmethod
    def _steps_have_heights(cls, slope: list[SlopeTable]) -> list[SlopeTable]:
        if any(step.height is None for step in slope[:-1]):
            raise ValueError("a step below the last has no height", "Give a height to every step but the last")
        if slope and slope[-1].height is None and slope[-1].bench:
            raise ValueError("the last step has a bench but no height", "Give the height at which the bench lies")
        return slope


class Output(Table):
    ifc_schema: Schema | None = key("Schema of treatment.ifc; that of the source model, or IFC4, if left out", None)


class ProjectFile(Table):
    format: Literal[1] = key("The version of this file's format: format = 1")
    name: Text | None = key("The name on drawings and tables; the folder's name if left out", None)
    language: Literal["en", "zh"] = key("The language of drawings and tables", "en")
    foundations: list[FoundationSource] = key("One [[foundations]] table for each source file", [])
    loads: Loads = key("The loads on the foundations", Loads.model_validate({}))
    ground: GroundTable = key("A [ground] table with the levels and the soil layers")
    soils: dict[str, SoilTable] = key("One [soils.NAME] table for each soil")
    cushions: list[CushionTable] = key("Replacement cushions; the first table that matches takes a foundation", [])
    output: Output = key("Settings of the written files", Output.model_validate({}))
