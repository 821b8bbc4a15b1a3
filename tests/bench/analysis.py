"""Writes the inputs of the analysis benchmark, runs fractal-tasks-core and scikit-image on them, and watches any command."""

import json
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from importlib import import_module
from pathlib import Path

RAW = Path(__file__).parents[3] / "shared/data/raw"
CHANNELS = ["A01_C01", "A01_C02", "A01_C03"]


def write_image(path, channels, planes, down, across, field=(1080, 1280)):
    """Real planes, shifted so that no two fields are alike, with a chunk for each field."""
    import ngio
    import numpy as np
    import tifffile

    real = [tifffile.imread(file) for file in sorted((RAW / "cellvoyager-cardio-rebuilt").glob("*.tif"))]
    tile = lambda c, z, i: np.roll(real[2 * (i % 2) + z % 2], 31 * i + 7 * c + z // 2, axis=1)
    plane = lambda c, z: np.block([[tile(c, z, y * across + x) for x in range(across)] for y in range(down)])
    pixels = np.array([[plane(c, z) for z in range(planes)] for c in range(channels)])
    meta = [ngio.ome_zarr_meta.Channel.default_init(label=name, wavelength_id=name) for name in CHANNELS[:channels]]
    lz4 = {"id": "blosc", "cname": "lz4", "clevel": 5, "shuffle": 1}
    image = ngio.create_ome_zarr_from_array(
        path, pixels, pixelsize=0.25, z_spacing=1.0, levels=5, axes_names=list("czyx"), channels_meta=meta, chunks=(1, 1, *field), compressors=lz4, ngff_version="0.4"
    )
    spans = lambda y, x: {"x": (320 * x, 320), "y": (270 * y, 270), "z": (0, planes)}
    fields = [ngio.Roi.from_values(name=f"FOV_{y * across + x + 1}", slices=spans(y, x)) for y in range(down) for x in range(across)]
    image.add_table("FOV_ROI_table", ngio.tables.RoiTable(fields))
    return image


def profile(path):
    from PIL import Image

    Image.open(min((RAW / "illumination-profiles").glob("*.png"))).resize((1280, 1080)).save(path)


def plate(path, wells):
    """Each well has 4 fields, 2 channels and 3 planes. They are links to one well, which keeps the disk small."""
    import os
    import shutil

    import ngio

    places = [ngio.ImageInWellPath(row="ABCDEFGHIJKL"[i // 24], column=i % 24 + 1, path="0") for i in range(int(wells))]
    first, *others = (f"{path}/{each}" for each in ngio.create_empty_plate(path, "plate", places, ngff_version="0.4").images_paths())
    write_image(first, 2, 3, 2, 2)
    for other in others:
        shutil.copytree(first, other, copy_function=os.link, dirs_exist_ok=True)


def large(path):
    write_image(path, 2, 5, 4, 4)


def field(path):
    """945 ellipsoids of 30 to 66 pixels across and 3 to 10 planes."""
    import numpy as np

    label = write_image(path, 3, 10, 2, 2, (2160, 2560)).derive_label("nuclei")
    ids, random = np.zeros((10, 2160, 2560), "uint32"), np.random.default_rng(0)
    z, y, x = np.ogrid[:10, :80, :73]
    for i in range(945):
        deep, high, wide = random.uniform((2, 15, 15), (5, 33, 33))
        inside = ((z - 4.5) / deep) ** 2 + ((y - 40 + 0.2 * (x - 36)) / high) ** 2 + ((x - 36) / wide) ** 2 <= 1
        ids[:, 80 * (i // 35) :, 73 * (i % 35) :][:, :80, :73] = inside * (i + 1)
    label.set_array(ids)
    label.consolidate()


def report(start):
    print(json.dumps({"inner": time.perf_counter() - start}))


def task(module, args):
    function = getattr(import_module(f"fractal_tasks_core.{module}"), module)
    start = time.perf_counter()
    function(**json.loads(args))
    report(start)


def job(steps, processes, mode):
    """Fractal starts a process for each unit. A pool that has imported the tasks already is quicker than that."""
    in_process = lambda module, args: subprocess.run([sys.executable, __file__, "task", module, args], check=True)
    with (ProcessPoolExecutor if mode == "warm" else ThreadPoolExecutor)(int(processes)) as pool:
        for module, units in json.loads(Path(steps).read_text()):
            list(pool.map(task if mode == "warm" else in_process, [module] * len(units), map(json.dumps, units)))


def regionprops(path, hulls):
    import numpy as np
    import zarr
    from skimage.measure import regionprops_table

    start = time.perf_counter()
    names = "label area area_bbox num_pixels equivalent_diameter_area axis_major_length axis_minor_length euler_number centroid bbox".split()
    names += [f"intensity_{each}" for each in ("mean", "median", "max", "min", "std")]
    names += ["area_convex", "area_filled", "extent", "solidity"] if hulls == "true" else []
    pixels, labels = (zarr.open_array(f"{path}/{each}", mode="r")[:] for each in ("0", "labels/nuclei/0"))
    assert len(regionprops_table(labels, np.moveaxis(pixels, 0, -1), names, spacing=(1, 0.25, 0.25))["label"]) == 945
    report(start)


def watch(*command):
    """The time, and the most resident memory of all its processes together, in MB."""
    import psutil

    def resident(process):
        try:
            return sum(each.memory_info().rss for each in [process, *process.children(recursive=True)])
        except psutil.Error:
            return 0

    start, most = time.perf_counter(), 0
    with psutil.Popen(command, stdout=subprocess.PIPE, text=True) as process, ThreadPoolExecutor(1) as reader:
        output = reader.submit(process.stdout.read)
        while not output.done():
            most = max(most, resident(process))
            time.sleep(0.03)
        assert process.wait() == 0, output.result()
    own = [json.loads(line) for line in output.result().splitlines()[-1:] if line.startswith("{")]
    print(json.dumps({"seconds": time.perf_counter() - start, "megabytes": most / 1e6, **(own or [{}])[0]}))


if __name__ == "__main__":
    globals()[sys.argv[1]](*sys.argv[2:])
