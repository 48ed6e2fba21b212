"""ifcopenshell's log, which is the only place where it reports what it could not read."""

import ifcopenshell


def start_log() -> None:
    """Empty the log and have it kept as text. It is shared by the process, and the validator leaves it as JSON."""
    ifcopenshell.get_log()
    ifcopenshell.ifcopenshell_wrapper.set_log_format_text()
