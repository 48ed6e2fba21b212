"""The plugins for Blender and FreeCAD, and the engine's side of them."""
