"""Foundations and culverts from IFC models, measured from their geometry."""

from geometry.readers.ifc.reader import read_ifc

__all__ = ["read_ifc"]
