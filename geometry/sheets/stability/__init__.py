"""The stability of slopes: a plan coloured by factor, and the governing sections."""

PLAN_NUMBER, SECTIONS_NUMBER = "SP", "SL"
