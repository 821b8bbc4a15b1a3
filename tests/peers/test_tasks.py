"""The built-in tasks on input that other tools wrote."""

import json

import ngio
import numpy as np
import pytest
from conftest import ROOT
from fractal_task_tools._specs import validate_schema
from oracles import assert_measurements_agree, validated
from skimage.draw import disk

VERSIONS = ["0.4", "0.5"]


def write_image(path, pixels, axes, version, names):
    return ngio.create_ome_zarr_from_array(
        path, pixels, pixelsize=0.5, z_spacing=2.0, levels=2, axes_names=axes, channels_meta=names, ngff_version=version
    )


@pytest.mark.parametrize("version", VERSIONS)
@pytest.mark.parametrize("method", ["maximum", "minimum", "mean", "sum"])
def test_projections_equal_numpys(run_task, tmp_path, version, method):
    pixels = np.random.default_rng(1).integers(0, 40_000, (2, 2, 3, 37, 53), dtype="uint16")
    write_image(tmp_path / "a.zarr", pixels, list("tczyx"), version, ["one", "two"])
    [update] = run_task("Project along Z", zarr_url=tmp_path / "a.zarr", method=method)["image_list_updates"]
    reduce = {"maximum": np.max, "minimum": np.min, "mean": np.mean, "sum": np.sum}[method]
    expected = reduce(pixels, axis=2, keepdims=True).clip(0, 65535).astype("uint16")
    projected = ngio.open_ome_zarr_container(update["zarr_url"]).get_image()
    np.testing.assert_array_equal(projected.get_as_numpy(), expected)
    assert projected.channel_labels == ["one", "two"]
    assert validated(update["zarr_url"]) == [f"v{version.replace('.', '')}.Image"]


@pytest.mark.parametrize("version", VERSIONS)
def test_3d_measurements_equal_scikit_images(run_task, tmp_path, version):
    random = np.random.default_rng(2)
    pixels = random.normal(1e6, 3, (2, 4, 30, 40)).astype("float32")
    labels = random.choice(np.array([0, 3, 9, 70_000], dtype="uint32"), (4, 30, 40))
    images = write_image(tmp_path / "a.zarr", pixels, list("czyx"), version, ["α-tubulin", "a/b 2"])
    label = images.derive_label("my cells #1")
    label.set_array(labels)
    label.consolidate()
    run_task("Measure objects", zarr_url=tmp_path / "a.zarr", label="my cells #1")
    table = ngio.open_ome_zarr_container(tmp_path / "a.zarr").get_feature_table("my cells #1_features")
    assert_measurements_agree(table, labels, {"α-tubulin": pixels[0], "a/b 2": pixels[1]}, (2, 0.5, 0.5))


@pytest.mark.parametrize("version", VERSIONS)
def test_ids_stay_unique_through_time(run_task, tmp_path, version):
    pixels = np.random.default_rng(3).normal(100, 4, (2, 1, 160, 200))
    for centre in [(40, 40), (100, 60), (70, 150)]:
        pixels[(..., *disk(centre, 12))] += 500
    write_image(tmp_path / "a.zarr", pixels.astype("uint16"), list("tcyx"), version, ["DAPI"])
    run_task("Segment nuclei", zarr_url=tmp_path / "a.zarr", channel={"index": 0})
    run_task("Measure objects", zarr_url=tmp_path / "a.zarr")
    images = ngio.open_ome_zarr_container(tmp_path / "a.zarr")
    labels = images.get_label("nuclei").get_as_numpy()
    assert [list(np.unique(frame)) for frame in labels] == [[0, 1, 2, 3], [0, 4, 5, 6]]
    assert list(images.get_feature_table("nuclei_features").dataframe["t_index"]) == [0, 0, 0, 1, 1, 1]
    assert images.get_masking_roi_table("nuclei_ROI_table").get_label(5)["t"].start == 1
    assert validated(tmp_path / "a.zarr") == [f"v{version.replace('.', '')}.Image"]


@pytest.mark.parametrize("version", VERSIONS)
def test_ngio_opens_the_empty_tables_of_a_well_without_nuclei(run_task, tmp_path, version):
    noise = np.random.default_rng(4).poisson(100, (1, 200, 200)).astype("uint16")
    write_image(tmp_path / "a.zarr", noise, list("cyx"), version, ["DAPI"])
    run_task("Segment nuclei", zarr_url=tmp_path / "a.zarr", channel={"label": "DAPI"})
    run_task("Measure objects", zarr_url=tmp_path / "a.zarr")
    images = ngio.open_ome_zarr_container(tmp_path / "a.zarr")
    assert images.get_masking_roi_table("nuclei_ROI_table").rois() == []
    features = images.get_feature_table("nuclei_features").dataframe
    assert len(features) == 0
    assert {"area", "num_pixels", "intensity_mean-DAPI"} <= set(features.columns)


def test_two_sources_become_two_acquisitions(shared, run_workflow):
    source = {"path": str(shared / "data/raw/cellvoyager-cardio-rebuilt")}
    args = {"sources": [source, source], "output_name": "rounds"}
    folder = run_workflow([("Convert images", {"args_non_parallel": args}), ("Project along Z", {})])
    assert validated(folder / "rounds_mip.zarr") == ["v04.HCS"]
    plate = ngio.open_ome_zarr_plate(folder / "rounds_mip.zarr")
    assert plate.images_paths(acquisition=1) == ["B/03/1"]
    assert [plate.get_image("B", "03", path).channel_labels for path in "01"] == [["A01_C01_0"], ["A01_C01_1"]]


def test_the_manifest_keeps_fractals_rules_for_schemas():
    tasks = json.loads((ROOT / "dist/tasks/__FRACTAL_MANIFEST__.json").read_text())["task_list"]
    schemas = [task[key] for task in tasks for key in task if key.startswith("args_schema")]
    assert len(schemas) == 9
    for schema in schemas:
        validate_schema(schema=schema, path=schema["title"], root_schema=schema)
