import json
import os
import shutil
import subprocess
from collections import Counter
from pathlib import Path

import pytest

import geoplugin
from geoplugin.samples import FOLDER
from tests.output_readers import READERS, table


@pytest.fixture(scope="module", params=sorted(path.parent.name for path in FOLDER.glob("*/project.toml")))
def out(request, tmp_path_factory):
    folder = shutil.copytree(
        FOLDER / request.param, tmp_path_factory.mktemp("sample") / "site", ignore=shutil.ignore_patterns("out")
    )
    text = (folder / "project.toml").read_text(encoding="utf-8")
    text = text if "[output]" in text else text + "\n[output]"
    (folder / "project.toml").write_text(text.replace("[output]", "[output]\nifc_points = true"), encoding="utf-8")
    geoplugin.write(geoplugin.design(geoplugin.load_project(folder)), only="json,csv,xlsx,setting-out,ifc,dxf")
    return folder / "out"


def test_every_output_shows_the_same_counts_ids_coordinates_and_volumes(out):
    told = {name: read(out) for name, (read, *_) in READERS.items()}
    points, take_off = told["points.csv"].points, told["quantities.csv"]
    places, counts = {id: at for _, id, at in points}, Counter(kind for kind, *_ in points)
    assert len(places) == len(points) > 0
    assert take_off.counts == {kind: count for kind, count in counts.items() if kind != "corner"}
    for name, (_, kinds, musts) in READERS.items():
        found = told[name]
        assert sorted(p[:2] for p in found.points) == sorted(p[:2] for p in points if p[0] in kinds), name
        for _, id, at in found.points:
            assert at == pytest.approx(places[id][: len(at)], abs=5.1e-4), (name, id)
        assert found.counts == {kind: counts[kind] for kind in found.counts}, name
        assert all(getattr(found, what) for what in musts), name
        if found.volumes:
            assert found.volumes == pytest.approx(take_off.volumes, rel=1e-4, abs=6e-4), name
        assert found.totals == pytest.approx(
            {work: take_off.totals[work] for work in found.totals}, rel=1e-4, abs=6e-3
        ), name


@pytest.fixture(scope="session")
def node_modules():
    folder = os.environ.get("GEOPLUGIN_NODE_MODULES", "")
    if folder and (Path(folder) / "web-ifc").is_dir() and shutil.which("node"):
        return folder
    reason = "needs node, and GEOPLUGIN_NODE_MODULES set to a node_modules folder that holds web-ifc"
    return (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


def test_web_ifc_measures_the_volumes_of_the_take_off(node_modules, out):
    command = ["node", Path(__file__).parents[1] / "web_ifc_volumes.cjs", out / "treatment.ifc"]
    done = subprocess.run(command, env=os.environ | {"NODE_PATH": node_modules}, capture_output=True, check=True)
    measured = json.loads(done.stdout.splitlines()[-1])
    billed = {row["GlobalId"]: float(row["quantity"]) for row in table(out / "quantities.csv") if row["GlobalId"]}
    assert billed
    assert {id: measured.get(id) for id in billed} == pytest.approx(billed, rel=1e-4, abs=6e-4)
