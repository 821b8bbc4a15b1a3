"""Every reader against tifffile, h5py or Pillow, on real acquisitions and on files that those write."""

import re
import shutil

import h5py
import hdf5plugin
import ngio
import numpy as np
import pytest
import tifffile
from imaris_file import write_imaris
from oracles import assert_same, levels_of, noise, ome_of, scale_of, validated
from PIL import Image

pixels_of = lambda path: levels_of(path)[0][:]
labels_of = lambda path: [channel["label"] for channel in ome_of(path)["omero"]["channels"]]


@pytest.fixture
def raw(shared):
    return shared / "data/raw"


def one(folder, pattern):
    [file] = (path for path in folder.glob(pattern) if "thumb" not in path.name)
    return tifffile.imread(file)


def test_imagexpress(raw, convert):
    images = convert(raw / "imagexpress-2wells-zstack")
    folder = raw / "imagexpress-2wells-zstack/2023-02-21/1334"
    for path, well in zip(images, ["E07", "E08"], strict=True):
        plane = lambda within, channel: np.hstack([one(folder / within, f"*_{well}_s{site}_w{channel}*") for site in (1, 2)])
        expected = np.zeros((4, 10, 512, 1024), "uint16")
        expected[:2] = [[plane(f"ZStep_{z + 1}", channel) for z in range(10)] for channel in (1, 2)]
        expected[2:, 0] = plane(".", 3), plane("ZStep_1", 4)
        assert_same(pixels_of(path), expected)
        assert path.parts[-4:] == ("Projection-Mix.zarr", well[0], well[1:], "0")
        assert scale_of(path) == [1, 5, 1.3668, 1.3668]
        assert labels_of(path) == [f"w{number}_FITC_05" for number in (1, 2, 3, 4)]
    assert validated(images[0].parents[2]) == ["v04.HCS"]

    [flat] = convert(folder, {"projections": True}, wells=["E7"], only_channels=["w1"], output_name="flat")
    assert_same(pixels_of(flat)[0, 0], np.hstack([one(folder, f"*_E07_s{site}_w1*") for site in (1, 2)]))
    assert pixels_of(flat).shape[:2] == (1, 1)


def test_operetta(raw, convert):
    [path] = convert(raw / "operetta-1well")
    fields = [one(raw / "operetta-1well/Images", f"r03c03f0{field}*") for field in (1, 2)]
    assert_same(pixels_of(path), np.hstack(fields)[None, None])
    assert scale_of(path) == pytest.approx([1, 1, 1.1959521619135234, 1.1959521619135234], rel=1e-13)
    plate = ngio.open_ome_zarr_plate(path.parents[2])
    assert (len(plate.rows), len(plate.columns), plate.images_paths()) == (16, 24, ["C/03/0"])
    image = plate.get_image("C", "03", "0")
    assert image.channel_labels == ["Fluorescein (FITC)"]
    assert_same(image.get_image().get_roi_as_numpy(image.get_table("FOV_ROI_table").get("FOV_2"))[0, 0], fields[1])


def test_operetta_with_channel_facts_in_a_map_and_files_in_folders(raw, convert, tmp_path):
    source, folder = raw / "operetta-1well/Images", tmp_path / "export/images"
    shutil.copytree(source, folder / "r03c03", ignore=shutil.ignore_patterns("*.xml"))
    text = (source / "Index.idx.xml").read_text("utf-8-sig").replace("<URL>", "<URL>r03c03/")
    shared_facts = r"<(?:ChannelName|ImageResolution[XY]|ImageSize[XY])\b.*"
    entry = "".join(dict.fromkeys(re.findall(shared_facts, text)))
    text = re.sub(shared_facts, "", text).replace("</Maps>", f'<Map><Entry ChannelID="1">{entry}</Entry></Map></Maps>')
    (folder / "Index.xml").write_text(text, "utf-16")
    [ours], [clean] = convert(tmp_path / "export", output_name="new"), convert(source)
    assert_same(pixels_of(ours), pixels_of(clean))
    assert ome_of(ours)["omero"] == ome_of(clean)["omero"]


def test_cv8000(raw, convert):
    folder = raw / "cellvoyager-cv8000-3wells"
    images = convert(folder)
    assert [path.parts[-3:-1] for path in images] == [("D", "08"), ("E", "03"), ("F", "08")]
    fields = [one(folder, f"*F08_T0001F00{field}*Z04C02.tif") for field in (1, 2, 3, 4)]
    assert levels_of(images[2])[0].shape == (2, 4, 4000, 4000)
    assert_same(levels_of(images[2])[0][1, 3], np.block([fields[:2], fields[2:]]))


def test_organoid_rounds_become_two_acquisitions(raw, run_task, tmp_path):
    rounds = [raw / "organoids-two-rounds" / name for name in ("R0", "R1")]
    names = [{"wavelength_id": "A04_C01", "label": "DAPI"}, {"wavelength_id": "A01_C04", "label": "Lgr5", "acquisition": 1}]
    sources = [{"path": path, "pixel_size": 0.65} for path in rounds]
    made = run_task("Convert images", zarr_dir=tmp_path, sources=sources, channels=names, output_name="organoids")
    assert [update["attributes"]["acquisition"] for update in made["image_list_updates"]] == [0, 1]
    paths = [tmp_path / "organoids.zarr/C/02" / name for name in "01"]
    for folder, path in zip(rounds, paths):
        assert_same(pixels_of(path)[:, 0], np.stack([one(folder, f"*{channel}.tif")[0] for channel in ("C04", "C01")]))
    assert [labels_of(path) for path in paths] == [["A01_C04", "DAPI_0"], ["Lgr5", "DAPI_1"]]
    assert scale_of(paths[1]) == [1, 1, 0.65, 0.65]
    assert validated(tmp_path / "organoids.zarr") == ["v04.HCS"]


def test_a_pattern_joins_the_channels_of_the_3d_organoid(raw, convert):
    folder = raw / "organoids-two-rounds/R0-object36-3D"
    [path] = convert(folder, {"pattern": "*Z01{channel}O*_TIF-OVR.tif"})
    assert_same(pixels_of(path), np.stack([one(folder, f"*{channel}O*OVR.tif") for channel in ("C01", "C04")]))


@pytest.mark.parametrize("name", ["ome-tiff/viv", "ome-tiff/tools-mti", "organoids-two-rounds/R0-object36-3D"])
def test_each_tiff_of_a_folder_becomes_an_image(raw, convert, name):
    images = convert(raw / name)
    assert len(images) == {"viv": 3, "tools-mti": 2}.get(name.split("/")[1], 4)
    for path in images:
        files = sorted((raw / name).glob(f"{path.stem}{'-Z*' if path.stem == 'multifile' else '.*'}"))
        assert_same(pixels_of(path).squeeze(), np.stack([tifffile.imread(file) for file in files]).squeeze())
    assert validated(*images) == ["v04.Image"] * len(images)


@pytest.mark.parametrize("name", ["multifile.companion.ome", "multifile-Z4.ome.tiff"])
def test_any_file_of_an_ome_tiff_set_stands_for_it(raw, convert, name):
    [path] = convert(raw / "ome-tiff/viv" / name)
    assert (path.name, pixels_of(path).shape) == ("multifile.zarr", (1, 5, 24, 18))


@pytest.mark.parametrize("name", ["nuclei-dsb2018/images", "nuclei-dsb2018/labels", "illumination-profiles"])
def test_real_pngs(raw, convert, name):
    images = convert(raw / name)
    assert len(images) == len(list((raw / name).glob("*.png"))) > 0
    for path in images:
        expected = np.asarray(Image.open(raw / name / f"{path.stem}.png"))
        assert_same(pixels_of(path).squeeze(), expected if expected.ndim == 2 else expected[..., 0])


@pytest.mark.parametrize("mode", ["1", "L", "P", "I;16", "LA", "RGB", "RGBA"])
def test_kinds_of_png(convert, tmp_path, mode):
    shape = (21, 37, len(mode)) if mode in ("LA", "RGB", "RGBA") else (21, 37)
    picture = Image.fromarray(noise(shape, "uint16" if mode == "I;16" else "uint8")).convert(mode)
    picture.save(tmp_path / "picture.dat", "PNG")
    expected = np.asarray(picture).astype("uint16" if mode == "I;16" else "uint8")
    assert_same(pixels_of(*convert(tmp_path / "picture.dat"))[:, 0], np.moveaxis(np.atleast_3d(expected), 2, 0))


ENCODINGS = [
    *[("uint16", {"compression": name}) for name in ("lzw", "zlib", "zstd", "packbits")],
    *[(dtype, {"compression": "lzw", "predictor": True, "byteorder": order}) for dtype in ("int16", "uint32", "float32") for order in "<>"],
    *[(dtype, {"byteorder": ">"}) for dtype in ("uint8", "int8", "uint16", "int32", "float64", "int64", "uint64")],
    ("uint16", {"tile": (32, 48)}),
    ("uint16", {"tile": (32, 48), "compression": "zlib", "predictor": True, "bigtiff": True}),
    ("uint16", {"rowsperstrip": 7, "compression": "zlib"}),
    ("uint16", {"rowsperstrip": 7, "bigtiff": True, "byteorder": ">"}),
    ("float16", {}),
]


@pytest.mark.parametrize("dtype, options", ENCODINGS, ids=str)
def test_encodings_of_tiff(convert, tmp_path, dtype, options):
    pixels = noise((2, 75, 101), dtype)
    tifffile.imwrite(tmp_path / "a.tif", pixels, **options)
    assert_same(pixels_of(*convert(tmp_path / "a.tif"))[0], pixels.astype("float32" if dtype == "float16" else dtype))


@pytest.mark.parametrize("bits", [1, 4, 12])
def test_packed_tiff(convert, tmp_path, bits):
    pixels = (noise((30, 45)) % 2**bits).astype("uint16" if bits > 8 else "uint8")
    tifffile.imwrite(tmp_path / "a.tif", pixels.astype(bool) if bits == 1 else pixels, bitspersample=bits)
    assert_same(pixels_of(*convert(tmp_path / "a.tif"))[0, 0], pixels)


@pytest.mark.parametrize("name", ["a.tif", "a.ome.tif"])
@pytest.mark.parametrize("planar", [False, True])
@pytest.mark.parametrize("options", [{}, {"compression": "lzw", "predictor": True, "tile": (16, 32)}], ids=str)
def test_colour_tiff(convert, tmp_path, name, planar, options):
    pixels = noise((3, 40, 50), "uint8")
    stored = pixels if planar else np.moveaxis(pixels, 0, 2)
    tifffile.imwrite(tmp_path / name, stored, photometric="rgb", planarconfig="separate" if planar else "contig", **options)
    [path] = convert(tmp_path / name)
    assert_same(pixels_of(path)[:, 0], pixels)
    assert labels_of(path) == ["Red", "Green", "Blue"]


def test_jpeg_tiff_is_within_the_rounding_of_another_decoder(convert, tmp_path):
    ramp = np.add.outer(np.arange(100), np.arange(120)).astype("uint8")
    tifffile.imwrite(tmp_path / "a.tif", np.dstack([ramp, 255 - ramp, ramp // 2]), compression="jpeg", subsampling=(1, 1), tile=(64, 64))
    ours = np.moveaxis(pixels_of(*convert(tmp_path / "a.tif"))[:, 0], 0, 2).astype(int)
    assert np.abs(ours - tifffile.imread(tmp_path / "a.tif")).max() <= 4


@pytest.mark.parametrize("truncate", [False, True])
def test_imagej_hyperstack(convert, tmp_path, truncate):
    pixels = noise((2, 4, 3, 20, 30))
    facts = {"axes": "TZCYX", "unit": "um", "spacing": 1.5, "finterval": 2, "tunit": "min"}
    tifffile.imwrite(tmp_path / "a.tif", pixels, imagej=True, resolution=(1 / 0.325, 1 / 0.65), metadata=facts, truncate=truncate)
    [path] = convert(tmp_path / "a.tif")
    assert_same(pixels_of(path), pixels.swapaxes(1, 2))
    assert scale_of(path) == [120, 1, 1.5, 0.65, 0.325]


@pytest.mark.parametrize("axes", ["TCZ", "TZC", "CTZ", "CZT", "ZCT", "ZTC"])
@pytest.mark.parametrize("name", ["a.ome.tif", "a.tif"])
def test_every_order_of_planes(convert, tmp_path, axes, name):
    pixels = noise((2, 3, 5, 10, 12))
    stored = pixels.transpose(*["TCZ".index(axis) for axis in axes], 3, 4)
    tifffile.imwrite(tmp_path / name, stored, photometric="minisblack", metadata={"axes": axes + "YX"})
    assert_same(pixels_of(*convert(tmp_path / name)), pixels)


def test_ome_bigtiff_with_two_series_and_a_pyramid_after_renaming(convert, tmp_path):
    first, second = noise((2, 300, 200)), noise((40, 50), "float32")
    facts = {"axes": "CYX", "Name": "../overview é", "PhysicalSizeX": 325, "PhysicalSizeXUnit": "nm", "PhysicalSizeY": 0.5}
    with tifffile.TiffWriter(tmp_path / "a.ome.tif", bigtiff=True) as file:
        channels = {"Name": ["α-tubulin", "R&D"], "Color": [0x00FF00FF, -16776961]}
        file.write(first, subifds=1, tile=(64, 64), compression="zlib", metadata={**facts, "Channel": channels})
        file.write(first[:, ::2, ::2], subfiletype=1, tile=(64, 64))
        file.write(second, metadata={"Name": "detail"})
    images = convert((tmp_path / "a.ome.tif").rename(tmp_path / "slide.btf"))
    assert [path.relative_to(tmp_path / "out").as_posix() for path in images] == ["slide/slide__overview_é.zarr", "slide/slide_detail.zarr"]
    assert_same(pixels_of(images[0])[:, 0], first)
    assert_same(pixels_of(images[1])[0, 0], second)
    assert scale_of(images[0]) == [1, 1, 0.5, 0.325]
    assert [(each["label"], each["color"]) for each in ome_of(images[0])["omero"]["channels"]] == [("α-tubulin", "00FF00"), ("R&D", "FF0000")]


def test_ome_tiff_plate(convert, tmp_path):
    fields = noise((3, 20, 30))
    tifffile.imwrite(tmp_path / "a.ome.tif", fields[0], metadata={"PhysicalSizeX": 2})
    for field in fields[1:]:
        tifffile.imwrite(tmp_path / "a.ome.tif", field, append="force", metadata=None)
    image = '<Image ID="Image:{0}"><Pixels ID="Pixels:{0}" DimensionOrder="XYZCT" Type="uint16" SizeX="30" SizeY="20" SizeZ="1" SizeC="1" SizeT="1" PhysicalSizeX="2"><TiffData IFD="{0}"/></Pixels></Image>'
    sample = '<WellSample ID="WellSample:{0}" Index="{0}" PositionX="{1}" PositionY="0"><ImageRef ID="Image:{0}"/></WellSample>'
    wells = f'<Well Row="1" Column="2">{sample.format(0, 60)}{sample.format(1, 0)}</Well><Well Row="0" Column="0">{sample.format(2, 0)}</Well>'
    tifffile.tiffcomment(tmp_path / "a.ome.tif", f'<OME><Plate Name="p" Rows="2" Columns="3">{wells}</Plate>{"".join(map(image.format, range(3)))}</OME>')
    images = convert(tmp_path / "a.ome.tif")
    assert [path.parts[-4:-1] for path in images] == [("p.zarr", "A", "01"), ("p.zarr", "B", "03")]
    assert_same(pixels_of(images[1])[0, 0], np.hstack([fields[1], fields[0]]))


def test_a_pattern_gives_wells_fields_channels_planes_and_times(convert, tmp_path):
    pixels = noise((2, 3, 2, 2, 11, 6, 8))
    for well, field, t, c, z in np.ndindex(pixels.shape[:5]):
        folder = tmp_path / "raw" / f"day {t + 9}"
        folder.mkdir(parents=True, exist_ok=True)
        tifffile.imwrite(folder / f"exp #1_{['b3', 'AA12'][well]}_s{field}_{['Alexa_488', 'DAPI'][c]}_z{z}.TIFF", pixels[well, field, t, c, z])
    images = convert(tmp_path / "raw", {"pattern": "day {time}/*_{well}_s{field}_{channel}_z{z}.tif"})
    assert [path.parts[-3:-1] for path in images] == [("B", "03"), ("AA", "12")]
    for path, fields in zip(images, pixels):
        assert_same(pixels_of(path), np.block([[fields[0], fields[1]], [fields[2], 0 * fields[0]]]))
        assert labels_of(path) == ["Alexa_488", "DAPI"]


def test_a_plane_that_one_well_lacks_leaves_the_others_in_place(raw, convert, tmp_path):
    folder = raw / "imagexpress-2wells-zstack/2023-02-21/1334"
    shutil.copytree(folder, tmp_path / "raw", ignore=lambda at, names: [name for name in names if at.endswith("ZStep_4") and "E07" in name])
    whole, gappy = (convert(each, wells=["E07"], output_name=each.name)[0] for each in (folder, tmp_path / "raw"))
    expected = pixels_of(whole)
    expected[:, 3] = 0
    assert_same(pixels_of(gappy), expected)
    assert scale_of(gappy) == scale_of(whole)


def test_a_missing_time_point_stays_black_and_an_unknown_interval_has_no_unit(convert, tmp_path):
    pixels = noise((3, 6, 8))
    for well, t in [("A01", 0), ("A01", 1), ("A01", 2), ("A02", 0), ("A02", 2)]:
        tifffile.imwrite(tmp_path / f"Well{well}_t{t}.tif", pixels[t])
    first, second = convert(tmp_path, {"pattern": "*{well}_t{time}"})
    assert second.parts[-3:-1] == ("A", "02")
    assert_same(pixels_of(second)[:, 0, 0], pixels * np.uint16([1, 0, 1])[:, None, None])
    assert ome_of(first)["multiscales"][0]["axes"][0] == {"name": "t", "type": "time"}
    assert ngio.open_ome_zarr_container(first).is_time_series


def test_ome_tiff_keeps_stated_time_points_and_takes_their_interval(convert, tmp_path):
    pixels = noise((3, 6, 8))
    tifffile.imwrite(tmp_path / "a.ome.tif", pixels, photometric="minisblack")
    planes = "".join(f'<TiffData IFD="{i}" FirstT="{t}"/><Plane TheT="{t}" TheZ="0" TheC="0" DeltaT="{t / 2}" DeltaTUnit="min"/>' for i, t in enumerate((0, 1, 4)))
    sizes = 'DimensionOrder="XYZCT" Type="uint16" SizeX="8" SizeY="6" SizeZ="1" SizeC="1" SizeT="5"'
    tifffile.tiffcomment(tmp_path / "a.ome.tif", f"<OME><Image><Pixels {sizes}>{planes}</Pixels></Image></OME>")
    [path] = convert(tmp_path / "a.ome.tif")
    assert_same(pixels_of(path)[:, 0, 0], np.insert(pixels, [2, 2], 0, axis=0))
    assert scale_of(path)[0] == 30


def test_a_set_with_a_file_for_each_position(convert, tmp_path):
    pixels, names = noise((2, 2, 6, 8)), [f"exp_MMStack_Pos{i}" for i in (0, 1)]
    sizes = 'DimensionOrder="XYZCT" Type="uint16" SizeX="8" SizeY="6" SizeZ="1" SizeC="1" SizeT="2"'
    images = "".join(f'<Image Name="{name}"><Pixels {sizes}><TiffData IFD="0" PlaneCount="2"><UUID FileName="{name}.ome.tif"/></TiffData></Pixels></Image>' for name in names)
    for name, series in zip(names, pixels):
        tifffile.imwrite(tmp_path / f"{name}.ome.tif", series, description=f"<OME>{images}</OME>", metadata=None)
    assert [path.parts[-2:] for path in convert(tmp_path / f"{names[1]}.ome.tif")] == [("exp_MMStack", f"{name}.zarr") for name in names]
    assert_same(pixels_of(*convert(tmp_path, {"pattern": "*Pos{field}.ome.tif"}))[:, 0, 0], np.concatenate(pixels, axis=2))


def test_named_stacks_may_differ_in_depth_and_calibration(convert, tmp_path):
    pixels = noise((8, 6, 8))
    tifffile.imwrite(tmp_path / "my_exp_a_DAPI_1.tif", pixels[:5], imagej=True, resolution=(2, 0.002), metadata={"axes": "ZYX", "unit": "um", "yunit": "nm"})
    for name in ("a_DAPI_2", "b_DAPI_1"):
        tifffile.imwrite(tmp_path / f"my_exp_{name}.tif", pixels)
    a, b = convert(tmp_path, {"pattern": "{image}_{channel}_{field}"})
    assert (a.name, labels_of(a), scale_of(a)) == ("my_exp_a.zarr", ["DAPI"], [1, 1, 0.5, 0.5])
    assert_same(pixels_of(a)[0], np.concatenate([pixels * (np.arange(8) < 5)[:, None, None], pixels], axis=2))
    assert "unit" not in ome_of(b)["multiscales"][0]["axes"][-1]


def test_unusual_stacks_are_read_whole_or_refused(convert, tmp_path):
    pixels = noise((16, 32, 48))
    tifffile.imwrite(tmp_path / "truncated.tif", pixels, truncate=True)
    tifffile.imwrite(tmp_path / "previewed.tif", pixels[0, ::4, ::4], subfiletype=1, metadata=None)
    tifffile.imwrite(tmp_path / "previewed.tif", pixels, append=True, metadata=None)
    for name in ("truncated", "previewed"):
        assert_same(pixels_of(*convert(tmp_path / f"{name}.tif"))[0], pixels)
    for options, problem in [({"volumetric": True}, "several planes in each page"), ({"metadata": {"axes": "YXC"}}, "has the axes YXC")]:
        tifffile.imwrite(tmp_path / "a.tif", pixels, **options)
        with pytest.raises(AssertionError, match=problem):
            convert(tmp_path / "a.tif")


def test_a_well_that_does_not_list_its_images(shared, convert, run_task, tmp_path):
    plate = shared / "data/ngff/ez_zarr/plate_ones_mip.zarr"
    assert convert(plate)[0].parts[-3:] == ("B", "03", "0")
    [update] = run_task("Import OME-Zarr", zarr_dir=tmp_path / "set", path=plate)["image_list_updates"]
    assert update["attributes"] == {"plate": plate.name, "well": "B03"}


def test_minimal_imaris(raw, convert):
    [path] = convert(raw / "imaris-minimal/Minimal_IMS_File.ims")
    with h5py.File(raw / "imaris-minimal/Minimal_IMS_File.ims") as file:
        assert_same(pixels_of(path)[0], file["DataSet/ResolutionLevel 0/TimePoint 0/Channel 0/Data"][:])
    assert scale_of(path) == [1, 0.1, 7 / 128, 7 / 128]


@pytest.mark.parametrize("dtype", ["uint8", ">u2", "float32"])
@pytest.mark.parametrize("options", [{"compression": "gzip"}, hdf5plugin.LZ4(), {"shuffle": True, **hdf5plugin.LZ4()}], ids=["gzip", "lz4", "shuffled lz4"])
def test_imaris(convert, tmp_path, dtype, options):
    pixels = noise((2, 2, 11, 45, 70), dtype)
    write_imaris(tmp_path / "stack é", pixels, (4, 32, 32), ["Noyaux é", "GFP"], levels=2, **options)
    [path] = convert(tmp_path / "stack é")
    assert_same(pixels_of(path), pixels)
    assert scale_of(path) == [90, 1, 2, 0.5, 0.5]
    channel = ome_of(path)["omero"]["channels"][0]
    assert (channel["label"], channel["color"], channel["window"]["end"]) == ("Noyaux é", "FF8000", 900)


def test_imaris_that_is_cut_short_or_points_to_another_file_is_refused(convert, tmp_path):
    write_imaris(tmp_path / "a.ims", noise((1, 1, 1, 4, 4)), (1, 4, 4))
    (tmp_path / "b.ims").write_bytes((tmp_path / "a.ims").read_bytes()[:-50])
    with pytest.raises(AssertionError, match="b.ims is cut short"):
        convert(tmp_path / "b.ims")
    (tmp_path / "private").write_bytes(bytes(range(32)))
    with h5py.File(tmp_path / "a.ims", "a") as file:
        group = file["DataSet/ResolutionLevel 0/TimePoint 0/Channel 0"]
        del group["Data"]
        group.create_dataset("Data", (1, 4, 4), "uint16", external=[(tmp_path / "private", 0, 32)])
    with pytest.raises(AssertionError, match="a.ims is damaged"):
        convert(tmp_path / "a.ims")


@pytest.mark.parametrize("version", ["0.4", "0.5"])
@pytest.mark.parametrize("name", ["a.zarr", "a.zip"])
def test_ome_zarr_with_slices(convert, tmp_path, version, name):
    pixels = noise((3, 5, 60, 70))
    ngio.create_ome_zarr_from_array(
        tmp_path / "a.zarr", pixels, pixelsize=0.5, z_spacing=2.0, axes_names=list("czyx"), channels_meta=list("abc"), chunks=(2, 2, 16, 16), ngff_version=version
    )
    shutil.make_archive(tmp_path / "a", "zip", tmp_path, "a.zarr")
    assert_same(pixels_of(*convert(tmp_path / name)), pixels)
    [path] = convert(f"{tmp_path / name}?slices=[1:, -1, 50:3:-1, ::2]", output_name="part")
    assert_same(pixels_of(path), pixels[1:, -1:, 50:3:-1, ::2])
    assert (labels_of(path), scale_of(path)) == (["b", "c"], [1, 2, 0.5, 1])


def test_an_ome_zarr_plate_keeps_its_wells(cardio, convert):
    [path] = convert(cardio / "cardio.zarr")
    assert_same(pixels_of(path), pixels_of(cardio / "cardio.zarr/B/03/0"))
    assert (path.parts[-4:], ome_of(path)["omero"]) == (("cardio.zarr", "B", "03", "0"), ome_of(cardio / "cardio.zarr/B/03/0")["omero"])
