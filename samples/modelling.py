"""A small georeferenced IFC4 model made of boxes, for the samples."""

from pathlib import Path

import numpy as np
from ifcopenshell import entity_instance
from ifcopenshell.api import aggregate, context, geometry, georeference, project, root, spatial, unit

from calc.plan.outlines import direction
from geometry.elements import global_id
from geometry.georeference import MapConversion


class BoxModel:
    def __init__(self, name: str, position: MapConversion) -> None:
        self.name = name
        self.file = file = project.create_file(version="IFC4")
        top = root.create_entity(file, ifc_class="IfcProject", name=name)
        unit.assign_unit(file, units=[unit.add_si_unit(file, unit_type="LENGTHUNIT")])
        space = context.add_context(file, context_type="Model")
        self.body = context.add_context(
            file, context_type="Model", context_identifier="Body", target_view="MODEL_VIEW", parent=space
        )
        georeference.add_georeferencing(file)
        conversion = dict(zip(("Eastings", "Northings", "OrthogonalHeight"), position.origin, strict=True))
        conversion |= dict(zip(("XAxisAbscissa", "XAxisOrdinate"), direction(position.rotation).tolist(), strict=True))
        georeference.edit_georeferencing(file, projected_crs={"Name": "EPSG:4547"}, coordinate_operation=conversion)
        self.site = root.create_entity(file, ifc_class="IfcSite", name="Site")
        aggregate.assign_object(file, products=[self.site], relating_object=top)

    def element(
        self, ifc_class: str, name: str, kind: str | None = None, part_of: entity_instance | None = None
    ) -> entity_instance:
        element = root.create_entity(self.file, ifc_class=ifc_class, name=name, predefined_type=kind)
        if part_of:
            aggregate.assign_object(self.file, products=[element], relating_object=part_of)
        else:
            spatial.assign_container(self.file, products=[element], relating_structure=self.site)
        return element

    def shape(
        self, element: entity_instance, corner: tuple[float, float, float], size: tuple[float, float, float]
    ) -> None:
        length, width, height = size
        box = geometry.add_wall_representation(
            self.file, context=self.body, length=length, height=height, thickness=width
        )
        geometry.assign_representation(self.file, product=element, representation=box)
        matrix = np.eye(4)
        matrix[:3, 3] = corner
        geometry.edit_object_placement(self.file, product=element, matrix=matrix)

    def write(self, path: Path) -> None:
        for entity in self.file.by_type("IfcRoot"):
            entity.GlobalId = global_id(self.name, entity.is_a(), entity.Name or str(entity.id()))
        self.file.header.file_name.name = path.name
        self.file.write(str(path))
