"""Import the six core libraries, and do nothing else."""

from importlib import import_module

LIBRARIES = ("numpy", "scipy", "shapely", "ifcopenshell", "ezdxf", "trimesh")

if __name__ == "__main__":
    for library in LIBRARIES:
        import_module(library)
