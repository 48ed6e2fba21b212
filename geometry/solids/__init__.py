"""Watertight solids: booleans by manifold3d, volumes by trimesh."""
