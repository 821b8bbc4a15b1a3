"""The built-in tasks against the real fractal-tasks-core, each on its own copy of the same input."""

import shutil
from pathlib import Path

import ngio
import numpy as np
import pandas as pd
import pytest
import tifffile
from fractal_tasks_core.apply_registration_to_image import apply_registration_to_image
from fractal_tasks_core.compute_image_based_registration import compute_image_based_registration
from fractal_tasks_core.compute_registration_consensus import compute_registration_consensus
from fractal_tasks_core.illumination_correction import illumination_correction
from fractal_tasks_core.measure_features import measure_features
from fractal_tasks_core.projection import projection
from fractal_tasks_core.threshold_segmentation import threshold_segmentation
from oracles import assert_same, levels_of, noise
from PIL import Image
from scipy import ndimage

FIRST = {"mode": "index", "identifier": "0"}
SHAPES = ["area", "area_bbox", "num_pixels", "euler_number", "axis_major_length", "axis_minor_length"]

pixels_of = lambda path, level=0: levels_of(path)[level][:]
made = lambda output: Path(output["image_list_updates"][0]["zarr_url"])
table_of = lambda path, name: ngio.open_ome_zarr_container(path).get_table(name).dataframe


def twin_of(image):
    """The same image in a copy of its store."""
    root = next(each for each in [image, *image.parents] if each.suffix == ".zarr")
    return str(shutil.copytree(root, root.parent / "theirs" / root.name) / image.relative_to(root))


@pytest.fixture
def well(shared, convert):
    """Two real fields of two planes."""
    return convert(shared / "data/raw/cellvoyager-cardio-rebuilt")[0]


@pytest.fixture
def flat(well, run_task):
    return made(run_task("Project along Z", zarr_url=well))


@pytest.fixture
def organoid(shared, convert):
    source = {"pattern": "*Z01{channel}O*_TIF-OVR.tif", "pixel_size": 0.65, "z_step": 1.5}
    return convert(shared / "data/raw/organoids-two-rounds/R0-object36-3D", source)[0]


@pytest.fixture
def series(tmp_path):
    blobs = ndimage.gaussian_filter(np.random.default_rng(5).normal(size=(3, 2, 1, 90, 120)), (0, 0, 0, 3, 3))
    pixels = (2000 + 5000 * blobs).astype("uint16")
    ngio.create_ome_zarr_from_array(tmp_path / "series.zarr", pixels, pixelsize=0.3, levels=2, axes_names=list("tczyx"), channels_meta=["a", "b"])
    return tmp_path / "series.zarr"


@pytest.mark.parametrize("method", ["maximum", "minimum", "mean", "sum"])
def test_projection(run_task, organoid, method):
    theirs = made(projection(zarr_url=twin_of(organoid), method=f"{method.title()} intensity projection"))
    assert_same(pixels_of(made(run_task("Project along Z", zarr_url=organoid, method=method))), pixels_of(theirs))


@pytest.mark.parametrize("background", ["none", "constant", "image"])
def test_illumination_correction(shared, run_task, well, tmp_path, background):
    real = np.asarray(Image.open(sorted((shared / "data/raw/illumination-profiles").glob("*.png"))[0]))
    field = real[:: real.shape[0] // 1080, :: real.shape[1] // 1280].copy()
    # So dark a corner makes the result clip.
    field[:200, :200] = 1
    Image.fromarray(field).save(tmp_path / "flat.png")
    tifffile.imwrite(tmp_path / "dark.tif", noise(field.shape) % 200)
    files = lambda name: {"model": "Profile", "folder": str(tmp_path), "profiles": {"A01_C01": name}}
    own, others = {
        "none": ({}, {"model": "No Correction"}),
        "constant": ({"background_level": 110}, {"model": "Constant", "constants": {"A01_C01": 110}}),
        "image": ({"background": tmp_path / "dark.tif"}, files("dark.tif")),
    }[background]
    theirs = made(illumination_correction(zarr_url=twin_of(well), illumination_profiles=files("flat.png"), background_correction=others))
    profiles = [{"channel": {"wavelength_id": "A01_C01"}, "flat_field": tmp_path / "flat.png", **own}]
    ours = made(run_task("Correct illumination", zarr_urls=[well], zarr_dir=tmp_path, profiles=profiles))
    assert_same(pixels_of(ours), pixels_of(theirs))
    assert pixels_of(ours).max() == 65535


blur = lambda **sigmas: {"pre_process": [{"type": "Gaussian Blur Filter", **sigmas}]}
SIZE_FILTER = {"post_process": [{"type": "Size Filter", "min_size": 40}]}
THRESHOLDS = [
    ("flat", {}, {}),
    ("flat", {"threshold": 300.5}, {"segmentation_method": {"method": "Simple Threshold", "threshold": 300.5}}),
    ("flat", {"roi_table": "FOV_ROI_table"}, {"iterator_configuration": {"roi_table": "FOV_ROI_table"}}),
    ("flat", {"smoothing": 0.65, "min_size": 40 * 0.325**2}, {"pre_post_process": {**blur(sigma_xy=2), **SIZE_FILTER}}),
    ("well", {"level": 1}, {"level_path": "1"}),
    ("organoid", {}, {}),
    ("organoid", {"smoothing": 1.3, "smoothing_z": 1.5}, {"pre_post_process": blur(sigma_xy=2, sigma_z=1)}),
    ("series", {}, {}),
]


@pytest.mark.parametrize("image, own, others", THRESHOLDS, ids=str)
def test_threshold_segmentation(request, run_task, image, own, others):
    path = request.getfixturevalue(image)
    twin = twin_of(path)
    threshold_segmentation(zarr_url=twin, channel=FIRST, output_label_name="objects", **others)
    run_task("Segment by threshold", zarr_url=path, channel={"index": 0}, **own)
    ours = pixels_of(path / "labels/objects")
    assert_same(ours, pixels_of(f"{twin}/labels/objects", own.get("level", 0)))
    assert ours.max() > 1


def assert_tables_agree(ours, theirs):
    assert list(ours.index) == list(theirs.index)
    for column in theirs.columns.drop("region"):
        # These are undefined for a single pixel, or for an object in one plane of a stack.
        undefined = ours[column].isna() & ((ours.num_pixels == 1) | (theirs.get("area_convex", 1) == 0))
        assert column in ("eccentricity", "orientation", "area_convex", "solidity") or not undefined.any()
        found, expected = ours[column][~undefined], theirs[column][~undefined]
        if column == "orientation":
            # An axis is the same after half a turn, and a disc has none.
            found, expected = (np.exp(2j * each[theirs.eccentricity > 1e-3].astype(float)) for each in (found, expected))
        exact = column.startswith(("num_pixels", "euler", "time_index", "intensity_max", "intensity_min"))
        np.testing.assert_allclose(found, expected, rtol=0 if exact else 1e-5, atol=0 if exact else 1e-6, err_msg=column)


@pytest.mark.parametrize("image, smoothing", [("flat", 0), ("organoid", 0.7), ("series", 0)])
def test_measurement(request, run_task, image, smoothing):
    path = request.getfixturevalue(image)
    run_task("Segment by threshold", zarr_url=path, channel={"index": 0}, smoothing=smoothing)
    twin = twin_of(path)
    features = [{"type": "ShapeFeatures", "include_convex_hull_properties": True}, {"type": "IntensityFeatures"}]
    measure_features(zarr_url=twin, input_label_name="objects", features=features)
    run_task("Measure objects", zarr_url=path, label="objects", convex_hull=True)
    theirs = table_of(twin, "region_props_features")
    assert len(theirs) > 1 and set(SHAPES) < set(theirs.columns)
    assert_tables_agree(table_of(path, "objects_features"), theirs)


@pytest.fixture
def rounds(flat, run_task, tmp_path):
    """Three rounds of two fields, cut from a real image at known places."""
    pixels = pixels_of(flat)[0, 0]
    for name, places in {"a": [(200, 300), (400, 1400)], "b": [(212, 280), (392, 1424)], "c": [(180, 308), (400, 1396)]}.items():
        (tmp_path / name).mkdir()
        for field, (y, x) in enumerate(places):
            tifffile.imwrite(tmp_path / name / f"B02_{field}_DAPI.tif", pixels[y : y + 512, x : x + 640])
    sources = [{"path": tmp_path / name, "pattern": "{well}_{field}_{channel}", "pixel_size": 0.25} for name in "abc"]
    output = run_task("Convert images", zarr_dir=tmp_path / "rounds", sources=sources, storage={"levels": 3})
    return [Path(update["zarr_url"]) for update in output["image_list_updates"]]


def test_registration(run_task, rounds, tmp_path):
    for path in rounds:
        run_task("Segment by threshold", zarr_url=path, channel={"index": 0})
    twins = [str(Path(twin_of(rounds[0])).with_name("0"))]
    twins += [twins[0][:-1] + name for name in "12"]
    for path, twin in zip(rounds, twins):
        run_task("Calculate registration", zarr_url=path, channel={"wavelength_id": "DAPI"}, level=2)
        if twin != twins[0]:
            compute_image_based_registration(zarr_url=twin, init_args={"reference_zarr_url": twins[0]}, wavelength_id="DAPI")
    assert list(table_of(rounds[1], "FOV_ROI_table").translation_x) == [-5, 6]
    run_task("Find registration consensus", zarr_urls=rounds, zarr_dir=tmp_path)
    compute_registration_consensus(zarr_url=twins[0], init_args={"zarr_url_list": twins})
    for path, twin in zip(rounds, twins):
        for name in ("FOV_ROI_table", "FOV_ROI_table_registered"):
            ours, theirs = (table_of(each, name).filter(regex="micrometer$|translation") for each in (path, twin))
            shared_columns = theirs.columns.intersection(ours.columns) if twin == twins[0] else theirs.columns
            pd.testing.assert_frame_equal(ours[shared_columns], theirs[shared_columns], rtol=1e-5, check_dtype=False)
    results = []
    for path, twin in zip(rounds, twins):
        theirs = made(apply_registration_to_image(zarr_url=twin, registered_roi_table="FOV_ROI_table_registered", overwrite_input=False))
        ours = made(run_task("Apply registration", zarr_url=path))
        assert_same(pixels_of(ours), pixels_of(theirs))
        assert_same(pixels_of(ours / "labels/objects"), pixels_of(theirs / "labels/objects"))
        results.append(pixels_of(ours))
    assert_same(results[1], results[0])
    assert_same(results[2], results[0])
