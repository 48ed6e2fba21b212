"""The capacity of ground with piers in it. Pressures in kPa."""

SAFETY_FACTOR = 2.0
"""Ultimate over characteristic capacity."""


def composite_capacity(*, m: float, Pp: float, fsk: float = 0.0) -> float:
    """The characteristic capacity of ground with piers in it, in kPa: fspk = m·Pp/2 + (1 − m)·fsk.

    Args:
        m: The area replacement ratio, on the mean hammer area.
        Pp: The ultimate capacity of one pier, kPa.
        fsk: The characteristic capacity of the soil between the piers, kPa. By default that soil carries nothing.
    """
    return m * Pp / SAFETY_FACTOR + (1 - m) * fsk
