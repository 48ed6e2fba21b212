"""The capacity of ground with granular columns in it."""

from calc.core.arrays import Floats


def stress_gain(*, m: Floats | float, n: float) -> Floats | float:
    """1 + m·(n − 1): what the columns multiply the capacity of the soil by. JGJ 79-2012 7.1.5-1, second-hand.

    m: the replacement ratio, from 0 to 1.
    n: the stress on a column over that on the soil between; 2 to 4 in clay, and 1.5 to 3 in sand.
    """
    return 1 + m * (n - 1)


def composite_capacity(*, m: float, n: float, fsk: float) -> float:
    """fspk = [1 + m·(n − 1)]·fsk, kPa. JGJ 79-2012 7.1.5-1, second-hand.

    m, n: as in `stress_gain`.
    fsk: the capacity of the soil between the columns, kPa.
    """
    return float(stress_gain(m=m, n=n)) * fsk
