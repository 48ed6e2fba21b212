"""Truncated and corrupted models end in a result or a refusal, through every command that reads one."""

import io
import json
import zipfile

import numpy as np
import pytest

from tests.support.ifc_damage import WAYS, flipped_byte, lost_stretch
from tests.support.ifc_models import BOX_QUADS, SCHEMAS, Builder, box_corners

pytestmark = pytest.mark.slow


def two_pads(folder, schema):
    model = Builder(folder, schema, unit=0.001)
    model.georeference((500_000, 3_600_000, 98.5), scale=0.001)
    first = model.add("IfcFooting", "F1", model.box(0, 0, 2.4, 2.4))
    model.properties(first, "Identity", Mark="F1")
    second = model.add("IfcFooting", "F2", model.surface(box_corners(2.4, 2.4, 0.5, (9, 0, 0)), BOX_QUADS))
    model.rooted("IfcRelContainedInSpatialStructure", RelatingStructure=model.site, RelatedElements=[first, second])
    return model.file.to_string()


def zipped(text):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(zipfile.ZipInfo("model.ifc"), text, zipfile.ZIP_DEFLATED)
    return packed.getvalue().decode("latin-1")


@pytest.fixture
def outcomes(run, folder):
    """The results of inspect, takeoff and design on a text."""

    def outcomes(text, name="model.ifc"):
        (folder / name).write_bytes(text.encode("latin-1"))
        project = (folder / "project.toml").read_text(encoding="utf-8").replace("footings.csv", name)
        (folder / "damaged.toml").write_text(project, encoding="utf-8")
        results = [run(command, folder / name, "--json") for command in ("inspect", "takeoff")]
        results.append(run("design", folder / "damaged.toml", "--only", "json", "--json"))
        for result in results:
            assert result.status in (0, 1, 2), result.err
            assert result.code if result.status == 2 else json.loads(result.out), result.err
        return results

    return outcomes


@pytest.mark.parametrize("name", ["model.ifc", "model.ifczip"])
def test_a_truncated_model_is_always_refused(outcomes, folder, name):
    text = two_pads(folder, "IFC4")
    text = zipped(text) if name.endswith("zip") else text
    assert [result.status for result in outcomes(text, name)] == [0, 0, 0]
    for end in np.random.default_rng(1).integers(len(text) - 3, size=12):
        assert [result.status for result in outcomes(text[:end], name)] == [2, 2, 2]


@pytest.mark.parametrize("seed", range(len(WAYS)))
def test_a_corrupted_model_ends_in_a_result_or_a_refusal(outcomes, folder, seed):
    random, text = np.random.default_rng(seed), two_pads(folder, SCHEMAS[seed % 3])
    for _ in range(6):
        inspected = outcomes(WAYS[seed](random, text))[0]
        if inspected.status == 0:
            found = json.loads(inspected.out)
            assert len(found["foundations"]) == 2 or found["notices"]


def test_a_corrupted_archive_is_read_whole_or_refused(outcomes, folder):
    random, packed = np.random.default_rng(2), zipped(two_pads(folder, "IFC4"))
    for way in (flipped_byte, lost_stretch) * 8:
        inspected = outcomes(way(random, packed), "model.ifczip")[0]
        assert inspected.status == 2 or len(json.loads(inspected.out)["foundations"]) == 2
