"""The capacity of ground with piers in it. Pressures in kPa."""

SAFETY_FACTOR = 2.0
"""Ultimate over characteristic capacity."""


def composite_capacity(*, m: float, Pp: float, fsk: float = 0.0) -> float:
    """fspk = m·Pp/2 + (1 − m)·fsk, with Pp the ultimate capacity. By default the soil between carries nothing."""
    return m * Pp / SAFETY_FACTOR + (1 - m) * fsk
