"""What a product is, from its class, type and names alone."""

import re
from enum import Enum

import ifcopenshell.util.element

from geometry.readers.ifc.labels import predefined_types, wording
from geometry.readers.ifc.opening import Entity


class Role(Enum):
    """What a product is to us. The value of a near miss is the reason for passing it over."""

    FOOTING = "footing"
    CULVERT = "culvert"
    OTHER = "other"
    WALL = "a wall stands on a foundation and is not one"
    PILE = "piles and caissons are not shallow foundations"
    BLINDING = "blinding or bedding is not a foundation"
    TREATMENT = "it is earthwork or ground treatment, not a foundation"
    FITTING = "it is named after a foundation or culvert, but is a part or fitting that does not bear on the ground"
    END = "wing walls, headwalls and aprons are left out of a culvert"


_FOOTING = re.compile(
    r"footing|foundation|\brafts?\b|pile ?cap|fundament|funder(ing|ung)|\bpoer|bodenplatte|sohlplatte|pfahlkopf"
    r"|fondation|semelle|radier|zapata|cimentaci|cimiento|fondazion|plinto|sapata|fundaç|antura|фундамент|ростверк"
    r"|基础|基礎|承台|筏板|条基|独基|フーチング|기초"
)
_CULVERT = re.compile(
    r"culvert|durchlass|durchlaß|kulvert|stikkrenne|duiker|\bdalot|ponceau|przepust|涵洞|箱涵|板涵|管涵|拱涵|涵身|涵管"
    r"|涵台|函渠|カルバート"
)
_CULVERT_PART = re.compile(r"abutment|cover slab|widerlager|台身|台帽|盖板")
_END = re.compile(
    r"\bwing|head ?wall|end ?wall|apron|parapet|cut-?off|toe ?wall|flügel|fluegel|stirnwand"
    r"|翼墙|八字墙|一字墙|端墙|帽石|缘石|洞口|截水墙|隔水墙|锥坡"
)
_PILE = re.compile(r"\bpiles?\b|\bpiling|caisson|pfahl|pfähle|paal\b|palen\b|\bpieux?\b|\bpilote|桩|杭|свая")
_ON_PILES = re.compile(r"cap\b|footing|\braft|piled|pfahlkopf|poer|承台|筏|ростверк")
_BLINDING = re.compile(
    r"blinding|bedding|lean concrete|mud ?(slab|mat)|sauberkeit|werkvloer|propreté|magrone|垫层|墊層|捨てコン"
)
_WITH = re.compile(r"(\b(with|without|on|under|below|through|incl\w*|mit|and)\b|[+&带含无及])[^|:]*$")
_TREATMENT = re.compile(
    r"cushion|backfill|excavation|foundation pit|换填|回填|基坑|开挖"
    r"|(embankment|terrain|rip-?rap)(?! ?culvert)|填土(?!.*涵)|路堤(?!.*涵)"
)
_WALL = re.compile(r"\bwalls?\b|wand\b|mauer|muur|\bmur\b|\bmuro|墙|壁")
_UNDER_WALL = re.compile(r"footing|wall foundation|wandfundament|(墙|壁).*(基础|基礎|条基)|(semelle|zapata).*mur")
_FITTING = re.compile(
    r"bolt|anchor|rebar|insulation|isolatie|dämmung|membrane|waterproof|formwork|railing|handrail|marker|\bsign\b"
    r"|tie beam|pedestal|(foundation|footing) (drain|column|vent)"
    r"|螺栓|钢筋(?!混凝土|砼)|防水|模板|栏杆|拉梁|系梁|短柱|基础柱"
)

# Classes that exporters use for concrete whose purpose they do not know.
_STRUCTURAL = (
    "IfcFooting",
    "IfcSlab",
    "IfcBeam",
    "IfcColumn",
    "IfcMember",
    "IfcBuildingElementProxy",
    "IfcBuildingElementPart",
    "IfcCivilElement",
    "IfcElementAssembly",
)
_BARREL = (*_STRUCTURAL, "IfcWall", "IfcPlate", "IfcRoof", "IfcFlowSegment")
_EARTHWORK = ("IfcEarthworksElement", "IfcEarthworksCut")
_OWN_PROPERTIES = "geoplugin"


def role_of(product: Entity, *, within: Role = Role.OTHER) -> Role:
    """What a product is. As a part `within` a footing or culvert it needs no name of its own."""
    names, types = wording(product), predefined_types(product)
    text = " | ".join(names)
    if _is_any(product, ("IfcPile", "IfcDeepFoundation")) or "CAISSON_FOUNDATION" in types:
        return Role.PILE
    if _is_any(product, _EARTHWORK):
        return Role.TREATMENT
    culvert = within is Role.CULVERT or "CULVERT" in types or bool(_CULVERT.search(text))
    stated = product.is_a("IfcFooting") or "BASESLAB" in types
    if not (culvert or stated or within is Role.FOOTING or _FOOTING.search(text)):
        return Role.OTHER
    if excluded := _excluded(product, text):
        return excluded
    if culvert:
        if not _is_generic(product) and not _is_any(product, _BARREL):
            return Role.FITTING
        if _says(_FITTING, text):
            return Role.FITTING
        return Role.END if _says(_END, text) else Role.CULVERT
    if stated:
        return Role.FOOTING
    if product.is_a("IfcWall") or (_WALL.search(text) and not _UNDER_WALL.search(text)):
        return Role.WALL
    fitting = _says(_FITTING, text) or not (_is_generic(product) or _is_any(product, _STRUCTURAL))
    return Role.FITTING if fitting else Role.FOOTING


def may_belong_to_culvert(product: Entity) -> bool:
    """Whether a product that is not named as a culvert could be a wall or slab of one."""
    likely = _is_any(product, ("IfcWall", "IfcSlab")) or is_culvert_part(product)
    return likely and role_of(product, within=Role.CULVERT) is Role.CULVERT


def names_culvert(name: str) -> bool:
    return bool(_CULVERT.search(name.casefold()))


def is_culvert_part(product: Entity) -> bool:
    """Whether it is named as an abutment or a cover slab."""
    return any(_CULVERT_PART.search(name) for name in wording(product))


def is_culvert_facility(place: Entity) -> bool:
    """Whether a spatial element, such as an IfcBridge, is itself a culvert."""
    if not _is_any(place, ("IfcFacility", "IfcFacilityPart")) or place.is_a("IfcBuilding"):
        return False
    return "CULVERT" in predefined_types(place) or any(_CULVERT.search(name) for name in wording(place))


def _excluded(product: Entity, text: str) -> Role | None:
    sets = ifcopenshell.util.element.get_psets(product, psets_only=True)
    if _says(_TREATMENT, text) or any((name or "").casefold().startswith(_OWN_PROPERTIES) for name in sets):
        return Role.TREATMENT
    if _says(_BLINDING, text):
        return Role.BLINDING
    if _says(_PILE, text) and not _ON_PILES.search(text) and "PILE_CAP" not in predefined_types(product):
        return Role.PILE
    return None


def _says(words: re.Pattern[str], text: str) -> bool:
    """Whether the text names such a thing, rather than something that comes with one."""
    found = words.search(text)
    return found is not None and not _WITH.search(text[: found.start()])


def _is_generic(product: Entity) -> bool:
    return product.is_a() in ("IfcBuiltElement", "IfcProxy")


def _is_any(product: Entity, classes: tuple[str, ...]) -> bool:
    return any(product.is_a(name) for name in classes)
