import gc

import pytest

from geoplugin import InputError, load_project


@pytest.mark.parametrize("enabled", [True, False])
def test_a_refused_project_leaves_the_cycle_collector_as_it_was(tmp_path, enabled):
    (tmp_path / "project.toml").write_text("format = 1\n")
    (gc.enable if enabled else gc.disable)()
    try:
        with pytest.raises(InputError):
            load_project(tmp_path)
        assert gc.isenabled() is enabled
    finally:
        gc.enable()
