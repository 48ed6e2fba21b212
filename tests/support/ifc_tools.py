"""Checks on a written IFC file that share no code with our readers or writers."""

import ifcopenshell
import ifcopenshell.geom
import ifcopenshell.util.geolocation
import ifcopenshell.util.shape
import ifcopenshell.validate
import numpy as np
import trimesh


def validation_errors(path, *, rules=True):
    """What ifcopenshell finds wrong with the file. The EXPRESS rules take seconds."""
    logger = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(str(path), logger, express_rules=rules)
    return [f"{found.get('instance', '')} {found['message']}" for found in logger.statements]


def solids_read_back(path):
    """Every element but the terrain as a mesh in map coordinates, by GlobalId. The file must be in metres."""
    model = ifcopenshell.open(str(path))
    return {
        element.GlobalId: mesh_on_map(model, element)
        for element in model.by_type("IfcElement")
        if element.Representation and element.ObjectType != "terrain"
    }


def mesh_on_map(model, element):
    """One element as ifcopenshell meshes it. The grid scale factor is applied in plan only."""
    shape = ifcopenshell.geom.create_shape(ifcopenshell.geom.settings(), element)
    points = trimesh.transform_points(
        np.reshape(shape.geometry.verts, (-1, 3)), ifcopenshell.util.shape.get_shape_matrix(shape)
    )
    if helmert := ifcopenshell.util.geolocation.get_helmert_transformation_parameters(model):
        turn = complex(helmert.xaa, helmert.xao)
        plan = (points[:, 0] + 1j * points[:, 1]) * helmert.scale * turn / abs(turn)
        points = np.column_stack([plan.real + helmert.e, plan.imag + helmert.n, points[:, 2] + helmert.h])
    return trimesh.Trimesh(points, np.reshape(shape.geometry.faces, (-1, 3)), process=False)
