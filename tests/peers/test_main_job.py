"""The cardio workflow's output, as the Python tools see it."""

import ngio
import numpy as np
import pytest
import tifffile
from oracles import assert_measurements_agree, validated
from skimage.measure import regionprops
from skimage.transform import downscale_local_mean

PLATES = ["cardio.zarr", "cardio_mip.zarr"]


@pytest.fixture(scope="module")
def stack(shared):
    folder = shared / "data/raw/cellvoyager-cardio-rebuilt"
    read = lambda field, z: tifffile.imread(next(folder.glob(f"*F00{field}L01A01Z0{z}C01.tif")))
    return np.stack([np.hstack([read(1, z), read(2, z)]) for z in (1, 2)])


def container(cardio, plate):
    return ngio.open_ome_zarr_container(cardio / plate / "B/03/0", mode="r")


@pytest.mark.parametrize("plate", PLATES)
def test_ome_zarr_models_accepts_every_group(cardio, plate):
    groups = [cardio / plate / path for path in ("", "B/03", "B/03/0")]
    assert validated(*groups) == ["v04.HCS", "v04.Well", "v04.Image"]


def test_ome_zarr_models_accepts_the_labels(cardio):
    labels = cardio / "cardio_mip.zarr/B/03/0/labels"
    assert validated(labels, labels / "nuclei") == ["v04.Labels", "v04.ImageLabel"]


@pytest.mark.parametrize("name", PLATES)
def test_ngio_opens_the_plate(cardio, name):
    plate = ngio.open_ome_zarr_plate(cardio / name, mode="r")
    assert plate.images_paths() == ["B/03/0"]
    assert (len(plate.rows), len(plate.columns)) == (8, 12)
    image = plate.get_image("B", "03", "0").get_image()
    assert (image.channel_labels, image.wavelength_ids) == (["DAPI"], ["A01_C01"])
    assert image.channels_meta.channels[0].channel_visualisation.color == "00FFFF"
    assert image.pixel_size.zyx == (1, 0.325, 0.325)


def test_pixels_equal_the_tiffs(cardio, stack):
    converted, projected = (container(cardio, plate).get_image().get_as_numpy() for plate in PLATES)
    assert converted.dtype == projected.dtype == np.uint16
    np.testing.assert_array_equal(converted, stack[None])
    np.testing.assert_array_equal(projected, stack.max(axis=0)[None, None])


def test_each_level_is_the_rounded_mean_of_the_one_before(cardio, stack):
    images = container(cardio, "cardio.zarr")
    assert images.level_paths == ["0", "1", "2", "3", "4"]
    expected = stack
    for level in range(1, 5):
        even = expected[:, : expected.shape[1] // 2 * 2, : expected.shape[2] // 2 * 2]
        expected = np.floor(downscale_local_mean(even, (1, 2, 2)) + 0.5)
        image = images.get_image(path=str(level))
        np.testing.assert_array_equal(image.get_as_numpy()[0], expected)
        assert image.pixel_size.x == 0.325 * 2**level


@pytest.mark.parametrize("plate", PLATES)
def test_region_tables_cut_out_the_fields_and_the_well(cardio, stack, plate):
    images = container(cardio, plate)
    image = images.get_image()
    pixels = stack if plate == "cardio.zarr" else stack.max(axis=0)[None]
    fields = images.get_roi_table("FOV_ROI_table").rois()
    assert [roi.name for roi in fields] == ["FOV_1", "FOV_2"]
    for roi, expected in zip(fields, np.split(pixels, 2, axis=2)):
        np.testing.assert_array_equal(image.get_roi_as_numpy(roi)[0], expected)
    [well] = images.get_roi_table("well_ROI_table").rois()
    np.testing.assert_array_equal(image.get_roi_as_numpy(well)[0], pixels)


def test_masking_table_has_the_box_of_each_nucleus(cardio):
    images = container(cardio, "cardio_mip.zarr")
    label = images.get_label("nuclei")
    objects = regionprops(label.get_as_numpy())
    table = images.get_masking_roi_table("nuclei_ROI_table")
    assert table.reference_label == "nuclei"
    assert len(table.rois()) == len(objects) > 1000
    for each in objects[::25]:
        np.testing.assert_array_equal(label.get_roi_as_numpy(table.get_label(each.label)) == each.label, each.image)


def test_measurements_equal_scikit_images(cardio, stack):
    images = container(cardio, "cardio_mip.zarr")
    table = images.get_feature_table("nuclei_features")
    assert table.reference_label == "nuclei"
    labels = images.get_label("nuclei").get_as_numpy()[0]
    assert_measurements_agree(table, labels, {"DAPI": stack.max(axis=0)}, (0.325, 0.325))
