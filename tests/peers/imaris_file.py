"""Writes Imaris files with h5py, laid out as the format's own writer does."""

import h5py
import numpy as np


def put_texts(group, **texts):
    for name, text in texts.items():
        group.attrs[name] = np.frombuffer(str(text).encode(), dtype="S1")


def write_imaris(path, pixels, chunks, names=(), levels=1, **compression):
    """`pixels` is in the order tczyx. Pixels are 0.5 µm wide, planes 2 µm apart, and time points 90 s."""
    times, channels, depth, height, width = pixels.shape
    with h5py.File(path, "w") as file:
        put_texts(file, ImarisDataSet="ImarisDataSet", ImarisVersion="5.5.0")
        for level, t, c in np.ndindex(levels, times, channels):
            stack = pixels[t, c, :, :: 2**level, :: 2**level]
            group = file.create_group(f"DataSet/ResolutionLevel {level}/TimePoint {t}/Channel {c}")
            put_texts(group, **dict(zip(["ImageSizeZ", "ImageSizeY", "ImageSizeX"], stack.shape)))
            padded = np.pad(stack, [(0, -length % chunk) for length, chunk in zip(stack.shape, chunks)], constant_values=77)
            group.create_dataset("Data", data=padded, chunks=chunks, **compression)
        extent = dict(ExtMin0=-5, ExtMin1=0, ExtMin2=1, ExtMax0=width / 2 - 5, ExtMax1=height / 2, ExtMax2=2 * depth + 1)
        put_texts(file.create_group("DataSetInfo/Image"), X=width, Y=height, Z=depth, Unit="um", **extent)
        stamps = {f"TimePoint{t + 1}": f"2024-03-01 10:{90 * t // 60:02}:{90 * t % 60:02}.000" for t in range(times)}
        put_texts(file.create_group("DataSetInfo/TimeInfo"), **stamps)
        for c, name in enumerate(names):
            put_texts(file.create_group(f"DataSetInfo/Channel {c}"), Name=name, Color="1.000 0.500 0.000", ColorRange="10.0 900.0")
