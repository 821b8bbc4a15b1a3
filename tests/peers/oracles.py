"""Checks that more than one test makes, each by a tool that is not ours."""

import subprocess
import sys

import numpy as np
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
