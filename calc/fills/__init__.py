"""Treating a fill by its thickness: dynamic compaction (强夯), grouting (注浆), and what neither reaches."""
