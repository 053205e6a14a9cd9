#!/usr/bin/env python3
"""Writes photos with gain maps, and libultrahdr's own light for them.

    generate.py                        # the fixtures, here
    generate.py FOLDER WIDTH HEIGHT    # larger ones, for BenchmarkGainMap

It needs NumPy, and cjxl and libultrahdr's ultrahdr_app on the PATH. A default build
of the latter writes ISO 21496-1 metadata alone.
"""
import pathlib
import struct
import subprocess
import sys
import tempfile

import numpy as np

PROBE_STEP = 5  # between the pixels whose light is recorded, across and down

# The flags of ultrahdr_app: the map's downscale, channels and gamma, the HDR primaries, and
# the JPEG qualities.
ULTRA_HDR = {
    "quarter": "-s 4 -M 0 -G 1 -C 1 -q 90 -Q 90",
    "three_channels": "-s 3 -M 1 -G 2 -C 2 -q 95 -Q 95",
}


def run(*command):
    subprocess.run([str(word) for word in command], check=True, capture_output=True)


def picture(width, height):
    """Linear light, with 1 for SDR white: a grainy sky with a sun and a lit window."""
    y, x = np.mgrid[:height, :width] / height
    light = np.dstack([0.1 + 0.4 * x, 0.15 + 0.5 * y, 0.4 + 0.2 * np.sin(9 * x)])
    light[(x - 0.9) ** 2 + (y - 0.3) ** 2 < 0.03] = (5, 4.2, 3)
    light[(abs(x - 0.3) < 0.15) & (abs(y - 0.75) < 0.1)] = (2, 2.2, 2.8)
    return light * np.random.RandomState(1).normal(1, 0.04, (height, width, 1))


def ultra_hdr(stem, flags, light, scratch):
    height, width, _ = light.shape
    raw, jpeg = scratch / "light.raw", stem.with_suffix(".jpg")
    np.dstack([light, np.ones((height, width))]).astype("<f2").tofile(raw)
    run("ultrahdr_app", "-m", 0, "-p", raw, "-w", width, "-h", height, "-a", 4, "-t", 0, "-L", 1624,
        *flags.split(), "-z", jpeg)
    run("cjxl", jpeg, stem.with_suffix(".jxl"))
    run("ultrahdr_app", "-m", 1, "-j", jpeg, "-o", 0, "-O", 4, "-z", raw)
    decoded = np.fromfile(raw, "<f2").reshape(height, width, 4)
    decoded[::PROBE_STEP, ::PROBE_STEP, :3].astype("<f4").tofile(stem.with_suffix(".light"))


def lossy(samples, scratch):
    """The codestream of sRGB or grey samples from 0 to 1."""
    height, width = samples.shape[:2]
    header = b"P%d %d %d 255\n" % (samples.ndim + 3, width, height)
    (scratch / "in.pnm").write_bytes(header + np.round(255 * samples).astype("u1").tobytes())
    run("cjxl", "-d", 1, "--container=0", scratch / "in.pnm", scratch / "out.jxl")
    return (scratch / "out.jxl").read_bytes()


def box(kind, contents):
    return struct.pack(">I", 8 + len(contents)) + kind + contents


def with_box(path, light, scratch):
    """A lossy base whose highlights are compressed, and a lossy map of 3 stops that restores them."""
    gain = np.maximum(light.max(axis=2), 1) ** 1.1
    base = 1.055 * (light / gain[..., None]) ** (1 / 2.4) - 0.055
    fractions = [0, 3, 0, 3, 1, 0, 0]  # the headrooms, the gains, the gamma and the offsets
    metadata = b"\0\0\0\0\x40" + b"".join(struct.pack(">II", n, 1) for n in fractions)
    bundle = struct.pack(">BH", 0, len(metadata)) + metadata + bytes(5) + lossy(np.log2(gain[2::4, 2::4]) / 3, scratch)
    path.write_bytes(box(b"JXL ", b"\r\n\x87\n") + box(b"ftyp", b"jxl \0\0\0\0jxl ")
                     + box(b"jxlc", lossy(base, scratch)) + box(b"jhgm", bundle))


def main(folder=pathlib.Path(__file__).parent, width=150, height=114):
    folder, light = pathlib.Path(folder), picture(int(width), int(height))
    with tempfile.TemporaryDirectory() as scratch:
        for name, flags in ULTRA_HDR.items():
            ultra_hdr(folder / name, flags, light, pathlib.Path(scratch))
        with_box(folder / "box.jxl", light, pathlib.Path(scratch))


main(*sys.argv[1:])
