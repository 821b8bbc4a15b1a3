"""Checks that more than one test makes, each by a tool that is not ours."""

import subprocess
import sys

import numpy as np
import zarr
from skimage.measure import regionprops


VALIDATE = """
import sys, zarr, ome_zarr_models
for path in sys.argv[1:]:
    model = type(ome_zarr_models.open_ome_zarr(zarr.open_group(path, mode="r")))
    print(model.__module__.split(".")[1] + "." + model.__name__)
"""


def validated(*paths):
    """The name of the ome-zarr-models class that accepts each group, as in `v04.HCS`.

    It runs in a process of its own: version 1.7 rejects every NGFF 0.4 image once ngio is imported.
    """
    result = subprocess.run([sys.executable, "-c", VALIDATE, *paths], capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    return result.stdout.split()


def assert_measurements_agree(table, labels, channels, spacing):
    """`channels` maps each name to its pixels, and `spacing` is in µm, in the order of their axes."""
    frame = table.dataframe
    assert list(frame.index) == [found for found in np.unique(labels) if found]
    for name, pixels in channels.items():
        objects = regionprops(labels, pixels.astype("float64"), spacing=spacing)
        expected = {
            "area": [each.area for each in objects],
            "num_pixels": [each.num_pixels for each in objects],
            **{
                f"centroid_{axis}": [each.centroid[-1 - i] for each in objects]
                for i, axis in enumerate("xyz"[: labels.ndim])
            },
            **{
                f"intensity_{statistic}-{name}": [each[f"intensity_{statistic}"] for each in objects]
                for statistic in ("mean", "min", "max", "std")
            },
        }
        for column, values in expected.items():
            np.testing.assert_allclose(frame[column], values, rtol=1e-10, atol=1e-10, err_msg=column)


def ome_of(path):
    attributes = zarr.open_group(path, mode="r").attrs.asdict()
    return attributes.get("ome", attributes)


def levels_of(path):
    return [zarr.open_group(path, mode="r")[each["path"]] for each in ome_of(path)["multiscales"][0]["datasets"]]


def scale_of(path):
    return ome_of(path)["multiscales"][0]["datasets"][0]["coordinateTransformations"][0]["scale"]


def assert_same(found, expected):
    assert found.dtype == expected.dtype.newbyteorder("=")
    np.testing.assert_array_equal(found, expected, strict=False)
    assert found.shape == expected.shape


def halved(pixels):
    """The mean of each whole 2×2 block, with halves rounded up for integers."""
    corners = [picked(pixels.astype("float64"), y, x) for y in (0, 1) for x in (0, 1)]
    mean = sum(corners) / 4
    return (mean if pixels.dtype.kind == "f" else np.floor(mean + 0.5)).astype(pixels.dtype)


def picked(labels, y=0, x=0):
    height, width = (length // 2 for length in labels.shape[-2:])
    return labels[..., y : 2 * height : 2, x : 2 * width : 2]


def noise(shape, dtype="uint16", seed=0):
    """Values from the whole range of the type, in runs, so that they compress."""
    random, kind = np.random.default_rng(seed), np.dtype(dtype)
    if kind.kind == "f":
        values = random.normal(0, 100, shape)
    else:
        values = random.integers(max(np.iinfo(kind).min, -(2**40)), min(np.iinfo(kind).max, 2**40), shape, endpoint=True)
    values[..., 1::3, :] = 7
    return values.astype(kind)
