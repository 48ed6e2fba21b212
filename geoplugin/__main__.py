"""`python -m geoplugin`."""

from geoplugin.cli import main

main()
