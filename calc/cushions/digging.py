"""Cushions that were designed one by one, as they are dug together."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import shapely

from calc.core.checks import Findings, Notice, NotMade, gather
from calc.core.phrases import say
from calc.cushions.building_pits import building_floors
from calc.cushions.design import Cushion
from calc.pits.floors import Floor
from calc.pits.joining import join, levels_under, share_ground
from calc.pits.slopes import open_slopes


def dig_together(cushions: Sequence[Cushion]) -> tuple[list[Cushion], list[Floor], Findings]:
    """The cushions with their real floor levels, and every floor, steps and ribs included."""
    floors = share_ground([*(floor for cushion in cushions for floor in cushion.floors), *building_floors(cushions)])
    own: dict[str, list[Floor]] = defaultdict(list)
    slopes: list[NotMade] = []
    for floor in floors:
        if floor.whole_building:
            ground = floor.digging.surface.level_range(floor.outline)[1]
            slopes += open_slopes(floor.digging.mark, floor.side, floor.digging.layers, ground=ground)
        else:
            own[floor.digging.mark].append(floor)
    floors += join(floors)
    tree = shapely.STRtree([floor.crest for floor in floors])
    dug, notices = [], []
    for cushion in cushions:
        mark = cushion.foundation.mark
        levels = levels_under(cushion.bottom, own[mark], [floors[index] for index in tree.query(cushion.bottom)])
        dug.append(replace(cushion, floors=tuple(own[mark]), floor_levels=levels))
        if own[mark][0].digging.surface != cushion.floors[0].digging.surface:
            notices.append(
                Notice(
                    mark,
                    say("Its pit meets one that is dug from higher ground, and is dug from there too."),
                    "pit-ground-raised",
                )
            )
    return dug, floors, gather(*notices, *slopes)
