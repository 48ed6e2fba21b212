"""Projects with one slope, written as an office would give them."""

import math

import numpy as np

import geoplugin

EAST, NORTH = 500_000, 3_600_000
ROCK = "rock = { unit_weight = 24, fak = 1000, rock = true }"


def on_map(x, y, turn=0.0):
    cos, sin = math.cos(turn), math.sin(turn)
    return EAST + x * cos - y * sin, NORTH + x * sin + y * cos


def survey(path, section, turn=0.0, half=30):
    """A long slope that follows (distance, level) pairs, and is level beyond them."""
    along, levels = np.array([(-70, section[0][1]), *section, (70, section[-1][1])]).T
    rows = [
        "{:.4f},{:.4f},{:.4f}".format(*on_map(x, y, turn), np.interp(x, along, levels))
        for x in sorted({*along, *range(-70, 70, 5)})
        for y in range(-half, half + 1, 5)
    ]
    path.write_text("\n".join(["easting,northing,level", *rows]))


def pads(folder, *places, side=2.0, base=8.5, pressure=200, turn=0.0):
    """The tables for square pads at (x, y)."""
    rows = [
        "P{},{:.4f},{:.4f},{side},{side},{base},0.6,{turn}".format(
            number, *on_map(x, y, turn), side=side, base=base, turn=math.degrees(turn)
        )
        for number, (x, y) in enumerate(places, 1)
    ]
    (folder / "pads.csv").write_text("\n".join(["mark,E,N,L,B,base_level,thickness,rotation", *rows]))
    return f'[[foundations]]\nfile = "pads.csv"\n[loads]\npressure = {pressure}\n'


def designed(folder, *tables):
    (folder / "project.toml").write_text("\n".join(["format = 1", *tables]), encoding="utf-8")
    return geoplugin.design(geoplugin.load_project(folder))


def embankment(folder, soil, *more, section=((0, 0), (20, 10)), turn=0.0, under="", stability="surcharge = 0"):
    """A fill on 5 m of the same soil, or of `under`, over rock."""
    survey(folder / "finished.csv", section, turn)
    ground = '[ground]\noriginal = 0.0\nfinished = "finished.csv"\nfill = "fill"\nfill_settled = true\n'
    ground += 'layers = [{ soil = "soil", thickness = 5 }, { soil = "rock", thickness = 30 }]'
    soils = f"[soils]\n{ROCK}\nfill = {{ {soil} }}\nsoil = {{ {under or soil} }}"
    return designed(folder, ground, soils, f"[stability]\n{stability}", *more)


def yard(folder, soil, *more, fill="{}", level=6.0):
    """A platform of fill on level rock."""
    outline = [list(on_map(20 * x, 15 * y)) for x, y in ((-1, -1), (1, -1), (1, 1), (-1, 1))]
    ground = '[ground]\noriginal = 0.0\nfill = "fill"\nlayers = [{ soil = "rock", thickness = 30 }]'
    platform = f'[[ground.platforms]]\nname = "Yard"\noutline = {outline}\nlevel = {level}\nfill = {fill}'
    return designed(folder, ground, platform, f"[soils]\n{ROCK}\nfill = {{ {soil} }}", *more)


def pit(folder, soils, *more, slope="", original="0.0", stability="surcharge = 0"):
    """A pit down to the level -4 for one large pad, in (thickness, parameters) of each soil from the top down."""
    layers = ", ".join(f'{{ soil = "s{n}", thickness = {thick} }}' for n, (thick, _) in enumerate(soils, 1))
    listed = "\n".join(f"s{n} = {{ fak = 150, Es = 8, {soil} }}" for n, (_, soil) in enumerate(soils, 1))
    cushion = '[[cushions]]\nunder = ["P1"]\nmaterial = "gravel"\nunit_weight = 19\nfak = 250\nthickness = 2.5'
    return designed(
        folder,
        pads(folder, (0, 0), side=6, base=-1.5, pressure=100),
        f"[ground]\noriginal = {original}\nlayers = [{layers}]\n[soils]\n{listed}",
        cushion + (f"\nslope = {slope}" if slope else ""),
        f"[stability]\n{stability}",
        *more,
    )


def slope_checks(design):
    return [check for check in design.checks if check.name == "slope-stability"]


def open_slopes(design):
    return {(item.subject, item.key) for item in design.not_made if item.name == "slope-stability"}
