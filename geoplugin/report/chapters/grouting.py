"""Grouting."""

from calc.core.phrases import say
from calc.core.steps import Step
from geoplugin.report.document import Paragraph
from geoplugin.report.parts import Chapter, stated, steps_table
from geoplugin.run import Design


def chapter(design: Design) -> Chapter | None:
    if not (grouting := design.grouting):
        return None
    settings, drilled, volume = grouting.settings, grouting.drilled_length, grouting.treated_volume
    method = say(
        "Fill over {deeper:g} m thick is grouted from {start:g} m down, through holes on a {spacing:g} m square grid "
        "that reach at least {below:g} m under it. Grouted fill takes fak ({fak}) and Es ({Es}); what is not given "
        "stays as in the loose fill.",
        deeper=settings.deeper_than,
        start=settings.from_depth,
        spacing=settings.spacing,
        below=settings.below_fill,
        fak=stated(settings.fak, "kPa"),
        Es=stated(settings.Es, "MPa"),
    )
    grouted = f"{drilled:.2f} − {grouting.holes} × {settings.from_depth:g}"
    steps = [
        Step(say("Grouted area"), say("A: measured on the overlay"), "", grouting.area, "m²"),
        Step(say("Grout holes"), say("n: counted on the grid"), "", grouting.holes, "", 0),
        Step(say("Drilled length"), say("L: summed over the holes"), "", drilled, "m"),
        Step(say("Grouted length"), "L − n·h0", grouted, grouting.grouted_length, "m"),
        Step(say("Grouted fill"), say("V: measured on the overlay"), "", volume, "m³"),
    ]
    if (grout := grouting.grout_volume) is not None:
        steps.append(Step(say("Grout"), say("take × V"), f"{settings.take:g} × {volume:.2f}", grout, "m³"))
    return Chapter(title=say("Grouting"), blocks=[Paragraph(method), steps_table("", steps)])
