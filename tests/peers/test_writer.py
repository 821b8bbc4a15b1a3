"""Every option of the writer, Repack OME-Zarr and Export OME-TIFF, read by tools that are not ours."""

import shutil
import zipfile

import ngio
import numpy as np
import ome_types
import pandas as pd
import pytest
import tifffile
import zarr
from bioio_ome_zarr import Reader
from oracles import assert_same, halved, levels_of, noise, ome_of, picked, validated

NEW = {"ngff_version": "0.5"}
SHAPE = (3, 2, 5, 301, 603)
OPTIONS = {
    "defaults": (SHAPE, "uint16", {}),
    "0.5": (SHAPE, "uint16", NEW),
    "zstd": (SHAPE, "float32", {"compression": "zstd"}),
    "zstd in 0.5": (SHAPE, "uint8", {**NEW, "compression": "zstd"}),
    "chunks": (SHAPE, "int16", {"chunks": [{"t": 2, "c": 2, "z": 3, "y": 99, "x": 128}, {"y": 64, "x": 75}]}),
    "memory target": (SHAPE, "uint16", {"chunk_megabytes": 0.25}),
    "shards": (SHAPE, "uint32", {**NEW, "chunks": [{"y": 64, "x": 64}], "shards": [{"z": 2, "y": 256, "x": 256}, {"t": 2, "y": 128, "x": 128}]}),
    "machine learning": (SHAPE, "uint16", {"preset": "machine_learning"}),
    "levels": (SHAPE, "float64", {"levels": 5}),
    **{
        f"{axes} in {version}": (shape, "uint16", {"ngff_version": version, "omit_single_axes": True})
        for axes, shape in {"yx": (1, 1, 1), "zyx": (1, 1, 2), "cyx": (1, 2, 1), "tyx": (2, 1, 1), "tcyx": (2, 2, 1)}.items()
        for shape in [(*shape, 40, 300)]
        for version in ("0.4", "0.5")
    },
}


@pytest.fixture(scope="module")
def written(run_task, tmp_path_factory):
    images = {}
    for name, (shape, dtype, storage) in OPTIONS.items():
        folder, pixels = tmp_path_factory.mktemp("writer"), noise(shape, dtype)
        tifffile.imwrite(folder / "a.ome.tif", pixels, photometric="minisblack", metadata={"axes": "TCZYX", "PhysicalSizeX": 0.5})
        run_task("Convert images", zarr_dir=folder, sources=[{"path": folder / "a.ome.tif"}], storage=storage)
        images[name] = folder / "a.zarr", pixels
    return images


def test_every_option_is_valid(written):
    versions = [storage.get("ngff_version", "0.4").replace(".", "") for _, _, storage in OPTIONS.values()]
    assert validated(*(path for path, _ in written.values())) == [f"v{version}.Image" for version in versions]


@pytest.mark.parametrize("name", OPTIONS)
def test_every_level_reads_back_in_three_libraries(written, name):
    path, pixels = written[name]
    container, reader = ngio.open_ome_zarr_container(path), Reader(str(path))
    for level, array in enumerate(levels_of(path)):
        expected = pixels.squeeze() if OPTIONS[name][2].get("omit_single_axes") else pixels
        assert_same(array[:], expected)
        assert_same(container.get_image(str(level)).get_as_numpy(), expected)
        reader.set_resolution_level(level)
        assert_same(reader.data, expected)
        pixels = halved(pixels)


def test_the_options_shape_the_files(written):
    levels = lambda name: levels_of(written[name][0])
    assert [level.chunks for level in levels("chunks")] == [(2, 2, 3, 99, 128), (1, 1, 1, 64, 75), (1, 1, 1, 64, 75)]
    assert [level.chunks for level in levels("memory target")] == [(1, 1, 1, 217, 603), (1, 1, 2, 150, 301), (1, 2, 5, 75, 150)]
    assert [level.shards for level in levels("shards")][:2] == [(1, 1, 2, 256, 256), (2, 1, 1, 128, 128)]
    assert [level.chunks for level in levels("machine learning")] == [(1, 1, 5, 256, 256)]
    assert len(levels("levels")) == 5
    for name, codec, item_size in [("defaults", 1, 2), ("zstd", 4, 4), ("levels", 1, 8)]:
        header = (written[name][0] / "0/0/0/0/0/0").read_bytes()
        assert (header[2] >> 5, header[3]) == (codec, item_size)


def assert_same_image(copy, original):
    ours, theirs = (ngio.open_ome_zarr_container(store) for store in (copy, original))
    assert ours.get_image().channels_meta.channels == theirs.get_image().channels_meta.channels
    for level in theirs.level_paths:
        assert_same(ours.get_image(level).get_as_numpy(), theirs.get_image(level).get_as_numpy())
        for name in theirs.list_labels():
            assert_same(ours.get_label(name, level).get_as_numpy(), theirs.get_label(name, level).get_as_numpy())
    assert ours.list_tables() == theirs.list_tables() != []
    for name in theirs.list_tables():
        pd.testing.assert_frame_equal(ours.get_table(name).dataframe, theirs.get_table(name).dataframe)


def test_repacking_a_plate_to_0_5_and_back_loses_nothing(cardio, run_task, tmp_path):
    original = cardio / "cardio_mip.zarr"
    storage = {"compression": "zstd", "chunks": [{"x": 256, "y": 256}], "shards": [{"x": 1024, "y": 1024}]}
    repack = lambda plate, **args: run_task("Repack OME-Zarr", zarr_urls=[plate / "B/03/0"], zarr_dir=tmp_path, output_folder=tmp_path, **args)
    [update] = repack(original, ngff_version="0.5", add_levels=1, storage=storage, suffix="new")["image_list_updates"]
    new = tmp_path / "cardio_mip_new.zarr"
    assert update == {"zarr_url": f"{new}/B/03/0", "origin": f"{original}/B/03/0", "attributes": {"plate": new.name}}
    repack(new, ngff_version="0.4", suffix="old")
    old = tmp_path / "cardio_mip_new_old.zarr"
    assert validated(new, old) == ["v05.HCS", "v04.HCS"]
    for copy in (new, old):
        assert_same_image(copy / "B/03/0", original / "B/03/0")
        for part, shrink in [("B/03/0", halved), ("B/03/0/labels/nuclei", picked)]:
            *kept, added = levels_of(copy / part)
            assert len(kept) == len(levels_of(original / part))
            assert_same(added[:], shrink(kept[-1][:]))
    assert ome_of(old)["plate"] == {**ome_of(original)["plate"], "name": old.stem}


@pytest.mark.parametrize("versions", [("0.4", "0.5"), ("0.5", "0.4"), ("0.5", "0.5")], ids=str)
@pytest.mark.parametrize("backend", ["anndata", "parquet"])
def test_what_ngio_wrote_survives_repacking(run_task, tmp_path, versions, backend):
    images = ngio.create_ome_zarr_from_array(
        tmp_path / "a.zarr", noise((2, 4, 64, 96)), pixelsize=0.5, levels=2, scaling_factors=(1, 2, 2, 2), axes_names=list("czyx"), ngff_version=versions[0]
    )
    label = images.derive_label("cells", dtype="int64")
    label.set_array(noise((4, 64, 96), "int64"))
    label.consolidate()
    frame = pd.DataFrame({"label": [1, 2, 3], "area": [1.5, np.nan, 3], "kind": ["é", "b", "é"], "count": [4, 5, 6]}).set_index("label")
    images.add_table("features", ngio.tables.FeatureTable(frame, reference_label="cells"), backend=backend)
    zarr.open_group(tmp_path / "a.zarr").attrs["lab notes"] = {"batch": 7}
    run_task("Repack OME-Zarr", zarr_urls=[tmp_path / "a.zarr"], zarr_dir=tmp_path, ngff_version=versions[1])
    assert_same_image(tmp_path / "a_repacked.zarr", tmp_path / "a.zarr")
    assert zarr.open_group(tmp_path / "a_repacked.zarr").attrs["lab notes"] == {"batch": 7}
    assert validated(tmp_path / "a_repacked.zarr") == [f"v{versions[1].replace('.', '')}.Image"]


@pytest.mark.parametrize("version", ["0.4", "0.5"])
def test_a_zip_holds_the_whole_plate(cardio, run_task, tmp_path, version):
    original = cardio / "cardio_mip.zarr/B/03/0"
    run_task("Repack OME-Zarr", zarr_urls=[original], zarr_dir=cardio, output_folder=tmp_path, zip=True, ngff_version=version)
    [archive] = tmp_path.iterdir()
    assert archive.name == "cardio_mip_repacked.zarr.zip"
    assert {entry.compress_type for entry in zipfile.ZipFile(archive).infolist()} == {zipfile.ZIP_STORED}
    assert_same(zarr.open_group(zarr.storage.ZipStore(archive), mode="r")["B/03/0/0"][:], levels_of(original)[0][:])
    shutil.unpack_archive(archive, tmp_path / "unpacked.zarr", "zip")
    assert validated(tmp_path / "unpacked.zarr") == [f"v{version.replace('.', '')}.HCS"]
    assert_same_image(tmp_path / "unpacked.zarr/B/03/0", original)


def assert_pyramid(file, pixels, shrink):
    with tifffile.TiffFile(file) as tiff:
        [series] = tiff.series
        assert tiff.is_bigtiff and tiff.is_ome and tiff.pages[0].is_tiled
        assert len(series.levels) == len(tiff.pages[0].subifds) + 1 > 2
        for level in series.levels:
            assert_same(level.asarray(), pixels.squeeze())
            pixels = shrink(pixels)
        ome_types.validate_xml(tiff.ome_metadata)
        return ome_types.from_xml(tiff.ome_metadata).images[0].pixels


@pytest.mark.parametrize("compression", ["deflate", "zstd", "none"])
@pytest.mark.parametrize("shape, dtype", [((2, 2, 3, 1103, 67), "uint16"), ((1, 2, 1, 90, 1500), "float32"), ((1, 2, 1, 601, 70), "int8")], ids=str)
def test_tifffile_reads_every_exported_level(run_task, convert, tmp_path, compression, shape, dtype):
    pixels, names = noise(shape, dtype), ['α <"tubulin"> & 🔬', "true"]
    ngio.create_ome_zarr_from_array(tmp_path / "a.zarr", pixels, pixelsize=0.325, z_spacing=2.0, levels=1, axes_names=list("tczyx"), channels_meta=names)
    run_task("Export OME-TIFF", zarr_url=tmp_path / "a.zarr", compression=compression, tile_size=128)
    stated = assert_pyramid(tmp_path / "ome-tiff/a.ome.tif", pixels, halved)
    assert ([each.name for each in stated.channels], stated.physical_size_x, stated.physical_size_z) == (names, 0.325, 2)
    [again] = convert(tmp_path / "ome-tiff/a.ome.tif")
    assert_same(levels_of(again)[0][:].squeeze(), pixels.squeeze())
    assert [each["label"] for each in ome_of(again)["omero"]["channels"]] == names


def test_exported_labels_are_never_averaged(cardio, run_task, tmp_path):
    image = cardio / "cardio_mip.zarr/B/03/0"
    run_task("Export OME-TIFF", zarr_url=image, output_folder=tmp_path, labels=["nuclei"])
    assert_pyramid(tmp_path / "cardio_mip_B03.ome.tif", levels_of(image)[0][:], halved)
    assert_pyramid(tmp_path / "cardio_mip_B03_nuclei.ome.tif", levels_of(image / "labels/nuclei")[0][:], picked)
