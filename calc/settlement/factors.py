"""The tables of GB 50007-2011 that a settlement sum uses. Moduli are in MPa, and lengths in m."""

import numpy as np

from calc.core.arrays import Floats

# Table 5.3.5.
_MODULI = (2.5, 4, 7, 15, 20)
_PSI_UNDER_THREE_QUARTERS_OF_FAK = (1.1, 1.0, 0.7, 0.4, 0.2)
_PSI_FROM_FAK = (1.4, 1.3, 1.0, 0.4, 0.2)
# Table 7.2.10.
_COMPOSITE_MODULI = (4, 7, 15, 20, 35)
_COMPOSITE_PSI = (1.0, 0.7, 0.4, 0.25, 0.2)
# Table 6.2.2.
_DEPTHS_OVER_WIDTH = (0.5, 1.0, 1.5, 2.0, 2.5)
_RIGID_BASE = (1.26, 1.17, 1.12, 1.09, 1.0)


def slice_thickness(*, b: float) -> float:
    """The thickness Δz in m of the last slice of a settlement sum, GB 50007-2011 table 5.3.7.

    Args:
        b: The width of the base, m.
    """
    return next((dz for widest, dz in ((2, 0.3), (4, 0.6), (8, 0.8)) if b <= widest + 1e-6), 1.0)


def natural_factor(*, Es: Floats | float, p0_over_fak: Floats | float) -> Floats:
    """The empirical factor ψs on the settlement of natural ground, GB 50007-2011 table 5.3.5.

    It is linear along each row and between the two rows, and is held at their ends.

    Args:
        Es: The equivalent compression modulus over the depth of the sum (5.3.6), MPa.
        p0_over_fak: The added pressure p0 at the base, over the soil's characteristic capacity fak.
            The rows are for 0.75 or less, and for 1 or more.
    """
    heavy = np.clip((p0_over_fak - 0.75) / 0.25, 0.0, 1.0)
    light = np.interp(Es, _MODULI, _PSI_UNDER_THREE_QUARTERS_OF_FAK)
    return np.asarray(light + heavy * (np.interp(Es, _MODULI, _PSI_FROM_FAK) - light))


def composite_factor(*, Es: Floats | float) -> Floats:
    """The empirical factor ψsp on the settlement of ground with columns in it, GB 50007-2011 table 7.2.10.

    Args:
        Es: The equivalent compression modulus over the depth of the sum, MPa. ψsp is held outside 4–35 MPa.
    """
    return np.asarray(np.interp(Es, _COMPOSITE_MODULI, _COMPOSITE_PSI))


def rigid_base_factor(*, h_over_b: Floats | float) -> Floats:
    """The factor βgz by which rock at a shallow depth increases settlement, GB 50007-2011 table 6.2.2.

    Args:
        h_over_b: The thickness h of soil from the base to the rock, over the width b of the base.
            βgz is held outside 0.5–2.5.
    """
    return np.asarray(np.interp(h_over_b, _DEPTHS_OVER_WIDTH, _RIGID_BASE))
