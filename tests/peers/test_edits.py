"""Other programs read what the metadata editor saves."""

import shutil

import ngio
import numpy as np
import pytest
import zarr
from bioio_ome_zarr import Reader
from ngio import tables
from oracles import validated

PIXELS = np.random.default_rng(0).integers(0, 999, (2, 2, 4, 64, 96), dtype="uint16")


def files(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize("version", ["0.4", "0.5"])
def test_ngio_and_bioio_read_an_edit_of_everything(tmp_path, edit, version):
    path = tmp_path / "a.zarr"
    container = ngio.create_ome_zarr_from_array(
        path, PIXELS, pixelsize=0.5, levels=3, ngff_version=version, channels_meta=["a", "b"], consolidation_mode="auto"
    )
    container.derive_label("nuclei", ref_image=container.get_image("1"))
    box = ngio.Roi.from_values(name="box", slices={"x": (5, 10.5), "y": (1, 3), "z": (1, 2)})
    backends = ["anndata", "csv", "json", "parquet"]
    for backend in backends:
        container.add_table(backend, tables.RoiTable(rois=[box]), backend=backend)
    zarr.consolidate_metadata(path)
    before = files(path)

    edit(
        path,
        images=[""],
        name="Heart",
        creator={"name": "CV8000", "version": "3"},
        defaultZ=2,
        defaultT=1,
        channels=[
            {"key": "wavelength:a", "label": "Lamin é", "wavelengthId": "A01_C01", "color": "#ff8000", "window": {"start": 5, "end": 70000}, "active": False}
        ],
        axes=[
            {"key": "t", "unit": "minute", "pixelSize": 5},
            {"key": "z", "name": "Z", "pixelSize": 3},
            {"key": "y", "pixelSize": 0.108},
            {"key": "x", "pixelSize": 0.108, "translation": 100},
        ],
        rescalesRegions=True,
    )

    changed = [file for file, content in files(path).items() if before.get(file) != content]
    assert all(file.name in {".zattrs", ".zmetadata", "zarr.json"} or "tables" in file.parts for file in changed)
    assert validated(path) == [f"v0{version[-1]}.Image"]
    summary, real = (zarr.open_group(path, mode="r", use_consolidated=flag) for flag in (True, False))
    assert summary.attrs.asdict() == real.attrs.asdict()
    for name in ["0", "labels/nuclei", "labels/nuclei/0", "tables/anndata/X", "tables/json/table"]:
        assert summary[name].attrs.asdict() == real[name].attrs.asdict()
        if isinstance(real[name], zarr.Array):
            assert summary[name].metadata.to_dict() == real[name].metadata.to_dict()

    container = ngio.open_ome_zarr_container(path, axes_setup=ngio.AxesSetup(z="Z"))
    image = container.get_image()
    assert (image.channel_labels, image.wavelength_ids) == (["Lamin é", "b"], ["A01_C01", "b"])
    look = image.channels_meta.channels[0].channel_visualisation
    assert (look.color, look.start, look.end, look.active) == ("FF8000", 5, 70000, False)
    assert [container.get_image(level).pixel_size.tzyx for level in "02"] == [(5, 3, 0.108, 0.108), (5, 3, 0.432, 0.432)]
    assert container.get_label("nuclei").pixel_size.tzyx == (5, 3, 0.216, 0.216)
    for backend in backends:
        np.testing.assert_array_equal(image.get_roi_as_numpy(container.get_table(backend).get("box")), PIXELS[:, :, 1:3, 2:8, 10:31])

    reader = Reader(str(path))
    assert (reader.scenes, reader.channel_names, tuple(reader.physical_pixel_sizes)) == (("Heart",), ["Lamin é", "b"], (3, 0.108, 0.108))
    np.testing.assert_array_equal(reader.data, PIXELS)
    ome = real.attrs.get("ome", real.attrs)
    assert (ome["_creator"], ome["omero"]["rdefs"]) == ({"name": "CV8000", "version": "3"}, {"defaultZ": 2, "defaultT": 1})


def test_ngio_reads_a_layout_and_drawn_regions(tmp_path, cardio, edit):
    plate = shutil.copytree(cardio / "cardio.zarr", tmp_path / "cardio.zarr")
    wells = [{"row": "B", "column": "03"}, {"row": "B", "column": "04"}]
    edit(plate, kind="layout", wells=wells, conditions=[{"name": "mg/mL", "values": [0.5, 2]}, {"name": "Drug", "values": ["é", "007"]}])
    layout = ngio.open_ome_zarr_plate(plate).get_condition_table("plate_layout").dataframe
    assert layout.to_dict("list") == {"row": ["B", "B"], "column": ["03", "04"], "mg/mL": [0.5, 2], "Drug": ["é", "007"]}

    box = {"x": 1001, "y": 37, "width": 333, "height": 71}
    edit(plate, kind="regions", table="drawn", regions=[{"image": "B/03/0", "name": "Edge", "box": box}])
    container = ngio.open_ome_zarr_container(plate / "B/03/0")
    image = container.get_image()
    np.testing.assert_array_equal(image.get_roi_as_numpy(container.get_roi_table("drawn").get("Edge")), image.get_as_numpy()[..., 37:108, 1001:1334])
