"""The FreeCAD workbench."""
