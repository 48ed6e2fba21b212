"""What a host asks of geoplugin. This runs in a process of its own, never in the host's interpreter."""
