"""Rewriting the drafts of IFC 4.3 as the final schema, the only one that ifcopenshell reads."""

import re

_STRATA = {"IFCSOLIDSTRATUM": ".SOLID.", "IFCVOIDSTRATUM": ".VOID.", "IFCWATERSTRATUM": ".WATER."}
# Each takes the final name and keeps this many leading attributes, the ones that did not change.
_RENAMED = {
    "IFCFACILITYPART": ("IFCFACILITYPARTCOMMON", 9),
    "IFCPLANT": ("IFCGEOGRAPHICELEMENT", 8),
    "IFCBUILDINGELEMENT": ("IFCBUILTELEMENT", 8),
    "IFCSLABSTANDARDCASE": ("IFCSLAB", 9),
    "IFCSLABELEMENTEDCASE": ("IFCSLAB", 9),
    "IFCBEAMSTANDARDCASE": ("IFCBEAM", 9),
    "IFCCOLUMNSTANDARDCASE": ("IFCCOLUMN", 9),
    "IFCMEMBERSTANDARDCASE": ("IFCMEMBER", 9),
    "IFCPLATESTANDARDCASE": ("IFCPLATE", 9),
    "IFCWALLELEMENTEDCASE": ("IFCWALL", 9),
    "IFCOPENINGSTANDARDCASE": ("IFCOPENINGELEMENT", 9),
    "IFCPROXY": ("IFCBUILDINGELEMENTPROXY", 7),
}
_TRIANGLES = ("IFCTRIANGULATEDFACESET", "IFCTRIANGULATEDIRREGULARNETWORK")
_CHANGED = "|".join([*_STRATA, *_RENAMED, *_TRIANGLES, "IFCMAPCONVERSION", "IFCLINEARPLACEMENT"])
_INSTANCE = re.compile(rf"(#\d+\s*=\s*)({_CHANGED})\s*\(((?:'[^']*'|[^';]++)*+);", re.IGNORECASE)
_PUNCTUATION = re.compile(r"'[^']*'|[(),]")


def as_final_schema(text: str) -> str:
    """The text of a draft model with the entities that were renamed or reordered put right."""
    return _INSTANCE.sub(_rewritten, text)


def _rewritten(instance: re.Match[str]) -> str:
    name, values = instance[2].upper(), _attributes(instance[3])
    if name in _STRATA:
        name, values = "IFCGEOTECHNICALSTRATUM", [*values[:8], _STRATA[name]]
    elif name in _RENAMED:
        name, kept = _RENAMED[name]
        values = values[:kept]
    elif name in _TRIANGLES and len(values) > 2 and (values[1].startswith(".") or values[2].startswith("(")):
        values[1], values[2] = values[2], values[1]  # Closed came before Normals for a while.
    elif name == "IFCMAPCONVERSION" and len(values) == 10:
        along_x = "1." if values[7] == "$" else values[7]
        factors = [along_x if factor == "$" else factor for factor in values[7:]]
        name, values = "IFCMAPCONVERSIONSCALED", [*values[:7], "$", *factors]
    elif name == "IFCLINEARPLACEMENT" and len(values) > 3 and values[-1] != "$":
        # Distances along an alignment were written another way. The last attribute is the place that they come to.
        name, values = "IFCLOCALPLACEMENT", [values[0] if len(values) > 4 else "$", values[-1]]
    return f"{instance[1]}{name}({','.join(values)});"


def _attributes(text: str) -> list[str]:
    """Split an attribute list, given with its closing bracket."""
    values, start, depth = [], 0, 0
    for mark in _PUNCTUATION.finditer(text):
        depth += {"(": 1, ")": -1}.get(mark[0], 0)
        if depth < 0 or (depth == 0 and mark[0] == ","):
            values.append(text[start : mark.start()].strip())
            start = mark.end()
    return values
