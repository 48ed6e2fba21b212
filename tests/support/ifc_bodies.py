"""A body of each kind that exporters write, with its closed-form size: (area, base level, volume, centre)."""

import math

from tests.support.ifc_models import BOX_QUADS, box_corners, rectangle


def flat_frame(model, at=(0, 0), x=(1, 0)):
    return model.file.createIfcAxis2Placement2D(model.point(at), model.direction(x))


def oblong(model, length, width, at=(0, 0), x=(1, 0)):
    sizes = length / model.unit, width / model.unit
    return model.file.createIfcRectangleProfileDef("AREA", None, flat_frame(model, at, x), *sizes)


def shell(model, corners, quads=BOX_QUADS, sense=True):
    file, points = model.file, [model.point(corner) for corner in corners]
    loops = [file.createIfcPolyLoop([points[i] for i in quad]) for quad in quads]
    return file.createIfcClosedShell([file.createIfcFace([file.createIfcFaceOuterBound(one, sense)]) for one in loops])


def mapped(model, *items, at=(0, 0, 0), axes=((1, 0, 0), (0, 1, 0), (0, 0, 1)), scales=(1.0, 1.0, 1.0), origin=None):
    file = model.file
    shape = file.createIfcShapeRepresentation(model.context, "Body", "SolidModel", items)
    x, y, z = map(model.direction, axes)
    move = file.createIfcCartesianTransformationOperator3DnonUniform(x, y, model.point(at), scales[0], z, *scales[1:])
    return file.createIfcMappedItem(file.createIfcRepresentationMap(origin or model.frame(), shape), move)


def half_space(model, level):
    return model.file.createIfcHalfSpaceSolid(model.file.createIfcPlane(model.frame((0, 0, level))), False)


def downward(model):
    return model.extrusion(oblong(model, 3, 2, (1, 1), (0, 1)), model.frame(), 0.5, (0, 0, -1)), (6, -0.5, 3, (1, 1))


def oblique(model):
    return model.extrusion(oblong(model, 3, 2), model.frame(), 0.5, (0.6, 0, 0.8)), (6, 0, 2.4, (0, 0))


def mirrored(model):
    axes = (-1, 0, 0), (0, 1, 0), (0, 0, 1)
    return mapped(model, model.box(1, 0, 4, 2), at=(10, 0, -1), axes=axes), (6, -1, 3, (7.5, 1))


def stretched_twice(model):
    inner = mapped(model, model.box(0, 0, 1, 1), at=(1, 0, 0), scales=(3.0, 2.0, 1.0))
    return mapped(model, inner, axes=((0, 1, 0), (-1, 0, 0), (0, 0, 1)), scales=(2.0, 2.0, 2.0)), (24, 0, 24, (-2, 5))


def mapped_from_an_origin(model):
    return mapped(model, model.box(0, 0, 3, 2), origin=model.frame((5, 0, 1))), (6, 1, 3, (6.5, 1))


def clipped(model):
    body = model.file.createIfcBooleanClippingResult("DIFFERENCE", model.box(0, 0, 3, 2, 0, 2), half_space(model, 0.5))
    return body, (6, 0, 3, (1.5, 1))


def clipped_within_a_boundary(model):
    plane, boundary = model.file.createIfcPlane(model.frame((0, 0, 0.5))), rectangle(2, -1, 4, 3)
    cutter = model.file.createIfcPolygonalBoundedHalfSpace(
        plane, False, model.frame(), model.line(boundary, closed=True)
    )
    return model.file.createIfcBooleanClippingResult("DIFFERENCE", model.box(0, 0, 3, 2, 0, 1), cutter), (
        6,
        0,
        5,
        (1.5, 1),
    )


def joined_blocks(model):
    sizes = ((0, 0, 0), (3, 2, 0.5)), ((1, 0.5, 0.25), (1, 1, 0.75))
    blocks = [model.file.createIfcBlock(model.frame(at), *(v / model.unit for v in size)) for at, size in sizes]
    return model.file.createIfcCsgSolid(model.file.createIfcBooleanResult("UNION", *blocks)), (6, 0, 3.5, (1.5, 1))


def common_part(model):
    body = model.file.createIfcBooleanResult("INTERSECTION", model.box(0, 0, 9, 2), model.box(-4, -4, 3, 5, -1, 1))
    return body, (6, 0, 3, (1.5, 1))


def brep_with_turned_bounds(model):
    outer = shell(model, box_corners(3, 2, 0.5), [quad[::-1] for quad in BOX_QUADS], sense=False)
    return model.file.createIfcFacetedBrep(outer), (6, 0, 3, (1.5, 1))


def brep_with_a_cavity(model):
    cavity = shell(model, box_corners(1, 1, 0.5, (1, 0.5, 0.25)), [quad[::-1] for quad in BOX_QUADS])
    return model.file.createIfcFacetedBrepWithVoids(shell(model, box_corners(3, 2, 1)), [cavity]), (6, 0, 5.5, (1.5, 1))


def brep_cut_while_inside_out(model):
    brep = model.file.createIfcFacetedBrep(shell(model, box_corners(3, 2, 1), [quad[::-1] for quad in BOX_QUADS]))
    return model.file.createIfcBooleanResult("DIFFERENCE", brep, model.box(1, 0.5, 2, 1.5, 0.5, 2)), (
        6,
        0,
        5.5,
        (1.5, 1),
    )


def face_model(model):
    faces = model.file.createIfcConnectedFaceSet(shell(model, box_corners(3, 2, 0.5)).CfsFaces)
    return model.file.createIfcFaceBasedSurfaceModel([faces]), (6, 0, 3, (1.5, 1))


def revolved(model):
    axis = model.file.createIfcAxis1Placement(model.point((0, 0, 0)), model.direction((0, 1, 0)))
    upright = model.frame(z=(0, -1, 0))
    ring = model.file.createIfcRevolvedAreaSolid(model.profile(rectangle(4, 0, 5, 0.5)), upright, axis, 2 * math.pi)
    return ring, (9 * math.pi, 0, 4.5 * math.pi, (0, 0))


def half_round(model):
    file = model.file
    circle = file.createIfcCircle(flat_frame(model), 2 / model.unit)
    trims = ([file.createIfcParameterValue(angle)] for angle in (0.0, math.pi))
    curves = file.createIfcTrimmedCurve(circle, *trims, True, "PARAMETER"), model.line([(-2, 0), (2, 0)])
    edge = file.createIfcCompositeCurve([file.createIfcCompositeCurveSegment("CONTINUOUS", True, c) for c in curves])
    profile = file.createIfcArbitraryClosedProfileDef("AREA", None, edge)
    return model.extrusion(profile, model.frame(), 0.5), (2 * math.pi, 0, math.pi, (0, 8 / 3 / math.pi))


def unclosed_profile(model):
    profile = model.file.createIfcArbitraryClosedProfileDef("AREA", None, model.line(rectangle(0, 0, 3, 2)))
    return model.extrusion(profile, model.frame(), 0.5), (6, 0, 3, (1.5, 1))


def two_profiles(model):
    profile = model.file.createIfcCompositeProfileDef("AREA", None, [oblong(model, 2, 2, (x, 0)) for x in (0, 2)])
    return model.extrusion(profile, model.frame(), 0.5), (8, 0, 4, (1, 0))


def tapered(model):
    up, depth = model.direction((0, 0, 1)), 0.6 / model.unit
    body = model.file.createIfcExtrudedAreaSolidTapered(oblong(model, 3, 3), None, up, depth, oblong(model, 1, 1))
    return body, (9, 0, 0.2 * (9 + 3 + 1), (0, 0))


def indexed_arcs(model):
    file = model.file
    places = [(0, -1), (3, -1), (4, 0), (3, 1), (0, 1), (-1, 0)]
    points = file.createIfcCartesianPointList2D([(x / model.unit, y / model.unit) for x, y in places])
    line, arc = file.createIfcLineIndex, file.createIfcArcIndex
    edge = file.createIfcIndexedPolyCurve(points, [line((1, 2)), arc((2, 3, 4)), line((4, 5)), arc((5, 6, 1))])
    profile = file.createIfcArbitraryClosedProfileDef("AREA", None, edge)
    return model.extrusion(profile, None, 0.5), (6 + math.pi, 0, 3 + math.pi / 2, (1.5, 0))


def polygons_through_an_index(model):
    file = model.file
    points = file.createIfcCartesianPointList3D((box_corners(3, 2, 0.5)[::-1] / model.unit).tolist())
    faces = [file.createIfcIndexedPolygonalFace([i + 1 for i in quad]) for quad in BOX_QUADS]
    body = file.createIfcPolygonalFaceSet(Coordinates=points, Faces=faces, PnIndex=list(range(8, 0, -1)))
    return body, (6, 0, 3, (1.5, 1))


def triangles_through_an_index(model):
    body = model.surface([(9, 9, 9), *box_corners(3, 2, 0.5)], BOX_QUADS)
    body.PnIndex = list(range(2, 10))
    return body, (6, 0, 3, (1.5, 1))


def swept_along_a_line(model):
    path, up = model.line([(0, 0, 0), (10, 0, 0)]), model.direction((0, 0, 1))
    body = model.file.createIfcFixedReferenceSweptAreaSolid(
        oblong(model, 0.5, 1), model.frame(), path, FixedReference=up
    )
    return body, (10, -0.25, 5, (5, 0))


IN_EVERY_SCHEMA = [
    downward,
    oblique,
    mirrored,
    stretched_twice,
    mapped_from_an_origin,
    clipped,
    clipped_within_a_boundary,
    joined_blocks,
    common_part,
    brep_with_turned_bounds,
    brep_with_a_cavity,
    brep_cut_while_inside_out,
    face_model,
    revolved,
    half_round,
    unclosed_profile,
    two_profiles,
]
SINCE_IFC4 = [tapered, indexed_arcs, polygons_through_an_index, triangles_through_an_index, swept_along_a_line]
