"""The [[waivers]] tables."""

from geoplugin.project.schema.keys import Patterns, Table, key


class WaiverTable(Table):
    check: str = key('The name of the check, such as "settlement" or "slope-stability"')
    under: Patterns = key(
        "Foundations, floors, existing structures, platforms, zones, soils or files; everything if left out",
        ["*"],
        min_length=1,
    )
    reason: str = key("Where the check is answered, or why it does not apply. The drawings show it", max_length=1000)
