"""Writers of 3D models. They render `Element`s and know no treatment."""
