"""Many numbers as text."""

from pydantic import ConfigDict, TypeAdapter

from calc.core.arrays import Floats, Ints

_NUMBERS = TypeAdapter(list, config=ConfigDict(ser_json_inf_nan="constants"))


def figures(numbers: Floats | Ints) -> tuple[str, ...]:
    """The shortest text that reads back as each number, row after row. `repr` takes three times as long."""
    return tuple(_NUMBERS.dump_json(numbers.ravel().tolist()).decode()[1:-1].split(",")) if numbers.size else ()
