"""Which layers hold foundations."""

import re
from collections import Counter
from collections.abc import Sequence

from calc.errors import InputError, suggest
from calc.foundations import fits
from geometry.readers.dxf.findings import Findings
from geometry.readers.dxf.opening import Source, unescape
from geometry.readers.dxf.strokes import is_linework
from geometry.readers.dxf.walking import Placed
from geometry.readers.reading import ReadOptions


def words(pattern: str) -> str:
    """A regular expression for the pattern with no letter on either side."""
    return rf"(?<![a-z])(?:{pattern})(?![a-z])"


_CULVERT = re.compile(rf"culvert|durchlass|涵|{words('culv')}", re.I)
_FOOTING = re.compile(
    r"footing|footer|foundation|fundament|fundering|fondation|zapata|pile.?cap|基础|基礎|承台|筏板|独基|条基|"
    + words("fndn|fdn|fnd|found|ftg|ftng|rafts?"),
    re.I,
)
_OTHER_THINGS = re.compile(
    r"text|dimension|rebar|reinf|section|detail|blinding|excav|标注|文字|编号|尺寸|筋|梁|墙|柱(?!下)|垫层|剖|立面|详图|大样|"
    + words(
        r"txt|anno|dims?|notes?|iden|tags?|rbar|sect|detl|elev|beams?|grbm|cols?|(?:piles?|walls?|columns?)(?!.?(?:cap|foot|ftg))"
    ),
    re.I,
)
_AXES = re.compile(r"轴|中心?线|" + words("axis|axes|grid|cntr|cent(?:er|re)(?:line)?|cl"), re.I)
_BODIES = frozenset({"REGION", "3DSOLID", "BODY", "3DFACE", "MESH", "POLYLINE", "SURFACE"})


def short_name(layer: str) -> str:
    """A layer's name without the prefix of an attached (a|b) or bound (a$0$b) external reference."""
    return re.split(r"\||\$\d+\$", layer)[-1]


def is_culvert_layer(layer: str) -> bool:
    """Whether the name says that the layer holds culverts."""
    return bool(_CULVERT.search(short_name(layer)))


def is_foundation_layer(layer: str) -> bool:
    """Whether the name speaks of footings or culverts."""
    return bool(_FOOTING.search(short_name(layer))) or is_culvert_layer(layer)


def choose_linework(
    source: Source, entities: Sequence[Placed], options: ReadOptions, findings: Findings
) -> list[Placed]:
    """The entities to trace. What else lies on their layers is reported."""
    counts = Counter(placed.layer for placed in entities)
    layers = named_layers(source, counts, options.layers) if options.layers else _recognised(counts, options, findings)
    chosen = [placed for placed in entities if placed.layer in layers and is_linework(placed)]

    bodies = (p for p in entities if p.layer in layers and p.type in _BODIES and not is_linework(p))
    for (layer, kind), count in Counter((placed.layer, placed.type) for placed in bodies).items():
        reason = "surfaces and solids are not read as outlines; draw the underside as a polyline"
        findings.skip(f'{count} {kind} on layer "{layer}"', reason, warn=True)

    traced = {reference.id for placed in chosen for reference in placed.references}
    for block, layer in dict.fromkeys(
        (reference.block, placed.layer)
        for placed in entities
        for reference in placed.references
        if reference.layer in layers and reference.id not in traced and is_linework(placed)
    ):
        findings.skip(f'block "{block}"', f'its lines are on layer "{layer}"; add that to `layers` to read them')

    if shown := [placed for placed in chosen if not placed.hidden]:
        for layer, count in Counter(placed.layer for placed in chosen if placed.hidden).items():
            findings.skip(f'{count} entities on layer "{layer}"', "they are frozen or switched off", warn=True)
        return shown
    if chosen:
        findings.note("The foundation layers are frozen or switched off, and were read all the same.")
    else:
        listed = ", ".join(f"{layer} ({count})" for layer, count in sorted(counts.items()))
        problem = "the chosen layers hold no lines" if layers else "no layer is named like a footing or culvert"
        findings.skip(
            f"layers {listed}" if listed else "model space, which is empty", f"{problem}; set `layers` or --layer"
        )
    return chosen


def named_layers(source: Source, counts: Counter[str], patterns: Sequence[str], setting: str = "layers") -> set[str]:
    """The layers that fit the patterns of a setting. A pattern that fits none is refused."""
    known = {*counts, *(unescape(layer.dxf.name) for layer in source.document.layers)}
    chosen: set[str] = set()
    for pattern in patterns:
        fitting = {layer for layer in known if fits(layer, pattern) or fits(short_name(layer), pattern)}
        if not fitting:
            mend = suggest(pattern, sorted({short_name(layer) for layer in counts or known}))
            raise InputError(f'no layer matches "{pattern}"', mend=mend, file=source.path, place=setting)
        chosen |= fitting
    return chosen


def _recognised(counts: Counter[str], options: ReadOptions, findings: Findings) -> set[str]:
    chosen = set()
    for layer in sorted(counts):
        name = short_name(layer)
        if not is_foundation_layer(layer):
            continue
        if _OTHER_THINGS.search(name) or (options.width is None and _AXES.search(name)):
            findings.skip(f'layer "{layer}"', "its name is not that of outlines in plan; put it in `layers` to read it")
        else:
            chosen.add(layer)
    return chosen
