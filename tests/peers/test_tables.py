"""Tables in both directions, regions as pixels, and exported results."""

import anndata
import ngio
import numpy as np
import pandas as pd
import pytest
from ngio import tables
from scipy import sparse

BACKENDS = ["anndata", "csv", "json", "parquet"]
VERSIONS = ["0.4", "0.5"]

FEATURES = pd.DataFrame(
    {
        "label": [7, 2, 40],
        "area (µm²/cell)": [1.5, np.nan, 1 / 3],
        "whole": [1.0, 2.0, 3.0],
        "pixels": [3, -4, 2**40],
        "is_round": [True, False, True],
        "kind": ['a, "b"', "é\n2", "=1"],
    }
)


def new_image(path, version):
    return ngio.create_empty_ome_zarr(path, shape=(5, 123, 211), pixelsize=0.325, z_spacing=1.7, levels=3, ngff_version=version)


def roi(name, label=None, x=(1.3, 9.75), y=(0.1, 20), z=(0, 1.7)):
    return ngio.Roi.from_values(name=name, label=label, slices={"x": x, "y": y, "z": z})


def samples():
    return {
        "rois": tables.RoiTable(rois=[roi("FOV 1"), roi("é", x=(3, 4))]),
        "masks": tables.MaskingRoiTable(rois=[roi("9", 9), roi("3", 3, y=(2.5, 1))], reference_label="nuclei"),
        "features": tables.FeatureTable(FEATURES, reference_label="nuclei"),
        "empty": tables.FeatureTable(FEATURES[["label", "whole"]].iloc[:0], reference_label="nuclei"),
        "conditions": tables.ConditionTable(pd.DataFrame({"row": ["B", "C"], "column": [3, 4], "dose": [0.5, np.nan]})),
        "generic": tables.GenericTable(FEATURES.drop(columns="label")),
    }


def cells(table):
    frame = table.dataframe
    frame = frame.reset_index(drop=frame.index.name is None)
    return {name: [None if pd.isna(cell) else cell for cell in column] for name, column in frame.items()}


@pytest.mark.parametrize("version", VERSIONS)
@pytest.mark.parametrize("backend", BACKENDS)
def test_tables_go_from_ngio_to_us_and_back(tmp_path, library, backend, version):
    path = tmp_path / "a.zarr"
    image = new_image(path, version)
    for name, table in samples().items():
        image.add_table(name, table, backend=backend)
        theirs = image.get_table(name)
        assert library("read", path, name) == cells(theirs), name
        for target in BACKENDS:
            library("copy", path, name, target)
            ours = ngio.open_ome_zarr_container(path).get_table(f"{name}_{target}")
            assert (type(ours), ours.backend_name.removesuffix("_v1")) == (type(theirs), target)
            assert cells(ours) == cells(theirs), (name, target)
            assert getattr(ours, "reference_label", None) == getattr(theirs, "reference_label", None)


@pytest.mark.parametrize("version", VERSIONS)
@pytest.mark.parametrize("layout", [sparse.csr_matrix, sparse.csc_matrix])
def test_sparse_anndata_with_categories_and_gaps(tmp_path, library, layout, version):
    dense = sparse.random(30, 4, density=0.3, random_state=1, dtype="float32").toarray()
    obs = pd.DataFrame(
        {"kind": pd.Categorical(["a", None, "b"] * 10), "dose": pd.Categorical([1, 10, 1] * 10), "parent": pd.array([1, None, 3] * 10)},
        index=[str(row) for row in range(30)],
    )
    matrix = anndata.AnnData(X=layout(dense), obs=obs, var=pd.DataFrame(index=list("wxyz")))
    new_image(tmp_path / "a.zarr", version).add_table("t", tables.GenericTable(matrix))
    assert (tmp_path / "a.zarr/tables/t/X/indptr").exists()
    assert library("read", tmp_path / "a.zarr", "t") == {
        **dict(zip("wxyz", dense.T.tolist())),
        "kind": ["a", None, "b"] * 10,
        "dose": [1, 10, 1] * 10,
        "parent": [1, None, 3] * 10,
    }


def test_regions_become_the_pixels_that_ngio_reads(tmp_path, library):
    random = np.random.default_rng(3)

    def span(pixel, length):
        """Whole pixels, fractions, and values on either side of the distance at which ngio snaps."""
        offsets = random.choice([0, 0.009, -0.009, 0.011, -0.011, 0.5, random.random()], 2)
        return tuple(float(np.float32(abs(each) * pixel)) for each in random.integers(1, length, 2) + offsets)

    rois = [roi(str(i), x=span(0.325, 200), y=span(0.325, 110), z=span(1.7, 4)) for i in range(150)]
    container = new_image(tmp_path / "a.zarr", "0.4")
    container.add_table("rois", tables.RoiTable(rois=rois))
    for level in range(3):
        image = container.get_image(str(level))
        places = np.arange(np.prod(image.shape)).reshape(image.shape).astype("uint32")
        numbered = container.derive_label(f"places{level}", ref_image=image).zarr_array
        numbered[:] = places
        label = container.get_label(f"places{level}")
        for each, ours in zip(rois, library("pixels", tmp_path / "a.zarr", "rois", level), strict=True):
            np.testing.assert_array_equal(places[tuple(slice(*ours[axis]) for axis in "zyx")], label.get_roi_as_numpy(each))


@pytest.mark.parametrize("format, read", [("csv", lambda file: pd.read_csv(file, dtype={"column": str}, float_precision="round_trip")), ("parquet", pd.read_parquet)])
def test_exports_equal_what_pandas_computes(tmp_path, cardio, library, format, read):
    path = cardio / "cardio_mip.zarr/B/03/0"
    features = ngio.open_ome_zarr_container(path).get_table("nuclei_features").dataframe
    for rows in ["objects", "wells"]:
        library("export", path, "nuclei_features", [["B03", "DMSO"], ["C11", "é"]], {"rows": rows, "format": format}, tmp_path / rows)
    objects, wells = read(tmp_path / "objects"), read(tmp_path / "wells")
    pd.testing.assert_frame_equal(objects[objects.well == "C11"].set_index("label")[features.columns], features, check_exact=True)
    assert wells[["well", "row", "column", "drug", "object_count"]].values.tolist() == [
        ["B03", "B", "03", "DMSO", len(features)],
        ["C11", "C", "11", "é", len(features)],
    ]
    for name, column in features.select_dtypes("number").items():
        for statistic in ["mean", "median", "sum"]:
            assert wells[f"{name}_{statistic}"][0] == pytest.approx(column.agg(statistic), rel=1e-14)
