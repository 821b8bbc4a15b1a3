"""Writes the sources of the conversion benchmark, and runs Fractal's converter."""

import re
import sys
from pathlib import Path

import numpy as np
import tifffile

CARDIO = Path(__file__).parents[3] / "shared/data/raw/cellvoyager-cardio-rebuilt"


def real_planes():
    return [tifffile.imread(file) for file in sorted(CARDIO.glob("*.tif"))]


def plate(folder):
    """24 wells of 4 fields, 2 channels and 3 planes, filled with the four real planes in turn."""
    folder, planes, records = Path(folder), real_planes(), []
    folder.mkdir()
    head, model, *_, tail = (CARDIO / "MeasurementData.mlf").read_text().splitlines()[1:]
    for row, column, field, channel, z in np.ndindex(4, 6, 4, 2, 3):
        name = f"bench_{'BCDE'[row]}{column + 2:02}_T0001F{field + 1:03}L01A01Z{z + 1:02}C{channel + 1:02}.tif"
        tifffile.imwrite(folder / name, np.roll(planes[len(records) % 4], len(records), axis=1))
        values = dict(Row=row + 2, Column=column + 2, TimePoint=1, FieldIndex=field + 1, Ch=channel + 1, ZIndex=z + 1)
        record = re.sub(r">.*<", f">{name}<", model)
        for key, value in dict(values, X=416 * (field % 2), Y=-351 * (field // 2), Z=z).items():
            record = re.sub(f'bts:{key}="[^"]*"', f'bts:{key}="{value}"', record)
        records.append(record)
    (folder / "MeasurementData.mlf").write_text("\n".join([head, *records, tail]))
    detail = (CARDIO / "MeasurementDetail.mrf").read_text()
    second = lambda found: found[0] + found[0].replace('Ch="1"', 'Ch="2"')
    (folder / "MeasurementDetail.mrf").write_text(re.sub(r"<bts:MeasurementChannel.*/>", second, detail))


def large(path, edge, layout):
    """A square of real pixels, repeated, that is never in memory as a whole."""
    edge, plane = int(edge), real_planes()[0]
    if layout == "tiles":
        tiles = (np.roll(plane, 7 * i, axis=1)[:512, :512] for i in range((-(-edge // 512)) ** 2))
        tifffile.imwrite(path, tiles, shape=(edge, edge), dtype="uint16", tile=(512, 512), bigtiff=True)
        return
    import zlib

    band = np.tile(plane, (1, -(-edge // plane.shape[1])))[:, :edge]
    strips = [zlib.compress(band[y : y + 8].tobytes(), 1) for y in range(0, len(band), 8)]
    encoded = (strips[i % len(strips)] for i in range(edge // 8))
    tifffile.imwrite(path, encoded, shape=(edge, edge), dtype="uint16", rowsperstrip=8, compression="zlib", bigtiff=True)


def imaris(path, codec):
    import hdf5plugin

    sys.path.append(str(Path(__file__).parents[1] / "peers"))
    from imaris_file import write_imaris

    planes = real_planes()
    stack = np.stack([np.roll(planes[z % 4], z, axis=0)[:1024, :1024] for z in range(32)])
    write_imaris(path, stack[None, None], (16, 256, 256), **(hdf5plugin.LZ4() if codec == "lz4" else {"compression": "gzip"}))


def convert(source, output, processes):
    """In one Python with a pool of processes, which is quicker than Fractal's own process for each well."""
    from fractal_uzh_converters import CellVoyagerAcquisitionModel, convert_cellvoyager
    from ome_zarr_converters_tools import MultiprocessingRunner

    acquisition = CellVoyagerAcquisitionModel(path=source, plate_name="bench", image_extension=".tif")
    convert_cellvoyager(zarr_dir=output, acquisitions=[acquisition], runner=MultiprocessingRunner(num_processes=int(processes)))


if __name__ == "__main__":
    globals()[sys.argv[1]](*sys.argv[2:])
