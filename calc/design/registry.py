"""The treatments by columns, in the order in which they are sized. Each later one is levelled to those before it."""

from calc.composite.candidates import ColumnCandidates
from calc.composite.settings import ColumnSettings
from calc.granular.candidates import StoneColumnCandidates
from calc.granular.settings import StoneColumnSettings
from calc.piers.options import PierOptions
from calc.piers.settings import PierSettings
from calc.piles.options import Options
from calc.piles.settings import PileSettings

COLUMNS: dict[type[ColumnSettings], type[ColumnCandidates]] = {
    PierSettings: PierOptions,
    StoneColumnSettings: StoneColumnCandidates,
    PileSettings: Options,
}
