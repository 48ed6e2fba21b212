"""What the names of layers and blocks say about ground."""

import re

from geometry.readers.dxf.layers import is_foundation_layer, short_name, words

_GROUND = re.compile(
    r"terrain|terreno|topo|ground(?!.?(?:floor|beam|slab|water))|surface|gel(?:ä|ae)nde(?!r)|triang|grading|"
    r"地形|地面|三角网|曲面|" + words("tin|dtm|dgm|dem|sjw|eg|fg|existing|original|finished|proposed"),
    re.I,
)
_CONTOURS = re.compile(
    r"contour|topo|h(?:ö|oe|o)hen(?:schicht)?lin|isoh[yi]ps|isolin|courbe|curva|hoogtelijn|等高线|[计首]曲线|"
    + words("dgx|cont|ctr|majr|minr"),
    re.I,
)
_BREAKLINES = re.compile(r"break.?line|bruchkant|地性线|特征线|" + words("brkl"), re.I)
_SPOTS = re.compile(r"spot|survey|高程|h(?:ö|oe)henp|" + words("gcd|points?|pts|shots?|elev(?:ation)?s?"), re.I)
_PROPOSED = re.compile(r"propos|design|finish|设计|竣工|" + words("fg|prop|new") + "|-n$", re.I)
_OTHER_THINGS = re.compile(
    r"veget|baum|shrub|roof|building|geb(?:ä|ae)ude|baulich|water|sewer|manhole|fence|text|label|legend|frame|"
    r"border|section|profile|树|植被|屋|建筑|墙|管|注记|标注|文字|图框|示坡|断面|剖|"
    + words(r"trees?|walls?|slabs?|floors?|beams?|columns?|piles?|pipes?|poles?|bldg|anno|txt|labl|grid|bndy|boundary")
    + "|"
    + words("defpoints|zbtz|jmd|tk"),
    re.I,
)


def names_other_things(name: str) -> bool:
    """Whether a layer or block is named for something that stands on the ground, lies in it or annotates it."""
    return bool(_OTHER_THINGS.search(short_name(name))) or is_foundation_layer(name)


def names_ground(layer: str) -> bool:
    """Whether faces on the layer would be ground."""
    return _says(layer, _GROUND)


def names_lines(layer: str) -> bool:
    """Whether lines on the layer would be contours or breaklines."""
    return _says(layer, _CONTOURS, _BREAKLINES)


def names_spots(layer: str) -> bool:
    """Whether points on the layer would be spot heights."""
    return _says(layer, _SPOTS, _GROUND, _CONTOURS)


def names_proposal(layer: str) -> bool:
    """Whether the layer holds ground as it is to be, which must not be mixed with ground as it is."""
    return bool(_PROPOSED.search(short_name(layer)))


def _says(layer: str, *patterns: re.Pattern[str]) -> bool:
    return any(pattern.search(short_name(layer)) for pattern in patterns) and not names_other_things(layer)
