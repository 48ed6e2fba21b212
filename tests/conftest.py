import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def corpus():
    """The folder of third-party files, which are not part of the project."""
    folder = os.environ.get("GEOPLUGIN_CORPUS")
    if folder and Path(folder).is_dir():
        return Path(folder)
    if os.environ.get("CI") and folder:
        pytest.fail(f"GEOPLUGIN_CORPUS is not a folder: {folder}")
    pytest.skip("needs third-party files: set GEOPLUGIN_CORPUS to their folder")
