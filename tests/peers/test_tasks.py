"""The built-in tasks on input that other tools wrote."""

import json

import ngio
import numpy as np
import pytest
from conftest import ROOT
from fractal_task_tools._specs import validate_schema
from oracles import assert_measurements_agree, levels_of, validated
from scipy import ndimage
from skimage.draw import disk
from skimage.measure import regionprops_table
from skimage.segmentation import expand_labels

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
    assert list(images.get_feature_table("nuclei_features").dataframe["time_index"]) == [0, 0, 0, 1, 1, 1]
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


def with_labels(path, labels, name="nuclei"):
    images = write_image(path, np.ones((1, *labels.shape), "uint16"), list("czyx"), "0.4", ["a"])
    label = images.derive_label(name)
    label.set_array(labels.astype("uint32"))
    label.consolidate()


@pytest.mark.parametrize("depth", [1, 9])
def test_ragged_shapes_equal_scikit_images(run_task, tmp_path, depth):
    field = ndimage.gaussian_filter(np.random.default_rng(5).normal(size=(depth, 90, 110)), 1.2)
    # Each id has several pieces, some with holes.
    labels = ndimage.label(np.abs(field) > 0.6 * field.std())[0] % 23
    with_labels(tmp_path / "a.zarr", labels)
    run_task("Measure objects", zarr_url=tmp_path / "a.zarr", convex_hull=True)
    ours = ngio.open_ome_zarr_container(tmp_path / "a.zarr").get_feature_table("nuclei_features").dataframe
    names = ["euler_number", "area_filled", "area_convex", "axis_major_length", "axis_minor_length"]
    names += ["perimeter", "perimeter_crofton", "feret_diameter_max", "orientation"] if depth == 1 else []
    theirs = regionprops_table(labels.squeeze(), properties=names, spacing=(2, 0.5, 0.5)[depth == 1 :])
    defined = ours.area_convex.notna()
    assert defined.sum() > 10
    for name in names:
        np.testing.assert_allclose(ours[name][defined], theirs[name][defined], rtol=1e-9, err_msg=name)


@pytest.mark.parametrize("depth", [1, 7])
def test_expanded_labels_equal_scikit_images(run_task, tmp_path, depth):
    seeds = np.random.default_rng(6).random((depth, 70, 80)) < 0.004 / depth
    labels = ndimage.grey_dilation(ndimage.label(seeds)[0] * 3, (1, 3, 2))
    with_labels(tmp_path / "a.zarr", labels)
    run_task("Expand labels", zarr_url=tmp_path / "a.zarr", distance=4.5, ring_gap=1)
    cells, rings = (levels_of(tmp_path / "a.zarr/labels" / name)[0][:] for name in ("cells", "cytoplasm"))
    spacing = (2, 0.5, 0.5)
    theirs = expand_labels(labels, 4.5, spacing)
    np.testing.assert_array_equal(cells > 0, theirs > 0)
    # Only a pixel as near to one object as to another may go to either.
    away = {id: ndimage.distance_transform_edt(labels != id, spacing) for id in np.unique(labels)[1:]}
    for at in zip(*np.nonzero(cells != theirs)):
        assert away[cells[at]][at] == pytest.approx(away[theirs[at]][at])
    np.testing.assert_array_equal(rings, cells * (expand_labels(labels, 1, spacing) == 0))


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
    assert len(schemas) == 21
    for schema in schemas:
        validate_schema(schema=schema, path=schema["title"], root_schema=schema)
