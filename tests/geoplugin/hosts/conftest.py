import pytest

from tests.geoplugin.hosts.job import FOOTINGS, MOVED, by_command_line


@pytest.fixture(scope="session")
def expected(tmp_path_factory):
    """What the command line gives for the shared job, before and after a footing is moved."""
    return [by_command_line(tmp_path_factory.mktemp("schedule"), footings) for footings in (FOOTINGS, MOVED)]
