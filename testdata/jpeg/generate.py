#!/usr/bin/env python3
"""Writes small JPEGs here, each with its recompressed form.

It needs libjpeg-turbo's cjpeg, libjxl's cjxl, ExifTool and Pillow.
"""
import math
import pathlib
import shutil
import subprocess

from PIL import Image, ImageCms

HERE = pathlib.Path(__file__).parent


def picture(width, height):
    """Smooth waves of colour, with a few hard edges."""
    def pixel(x, y):
        wave = [int(128 + 90 * math.sin(x / (17 + 9 * c) + y / (41 - 11 * c))) for c in range(3)]
        return [255 - v for v in wave] if (x // 93 + y // 171) % 3 == 1 else wave
    samples = bytes(v for y in range(height) for x in range(width) for v in pixel(x, y))
    return b"P6 %d %d 255\n" % (width, height) + samples


def segment(marker, contents):
    return bytes([0xFF, marker]) + (2 + len(contents)).to_bytes(2, "big") + contents


def metadata():
    exif = Image.Exif()
    exif[0x010E] = "waves"
    profile = bytearray(ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes())
    profile[24:36] = bytes([7, 208, 0, 1, 0, 1]) + bytes(6)  # a fixed date
    return (
        segment(0xE1, exif.tobytes())
        + segment(0xE1, b"http://ns.adobe.com/xap/1.0/\0<x:xmpmeta/>")
        + segment(0xE2, b"ICC_PROFILE\0\1\2" + profile[:200])
        + segment(0xE2, b"ICC_PROFILE\0\2\2" + profile[200:])
        + segment(0xFE, b"a comment")
        + b"\xff\xff"  # fill bytes
    )


def write(name, size, options, inserted=b"", tail=b""):
    jpeg = subprocess.run(["cjpeg", *options.split()], input=picture(*size), stdout=subprocess.PIPE, check=True).stdout
    path = HERE / (name + ".jpg")
    path.write_bytes(jpeg[:20] + inserted + jpeg[20:] + tail)  # after the JFIF segment
    subprocess.run(["cjxl", "--lossless_jpeg=1", path, path.with_suffix(".jxl")], capture_output=True, check=True)


def edit(name, original, *changes):
    """Has ExifTool make the same changes to a JPEG and to its recompressed form."""
    (HERE / "edited").mkdir(exist_ok=True)
    jpeg = shutil.copyfile(HERE / (original + ".jpg"), HERE / "edited" / (name + ".jpg"))
    recompressed = jpeg.with_suffix(".jxl")
    subprocess.run(["cjxl", "--compress_boxes=0", jpeg, recompressed], capture_output=True, check=True)
    subprocess.run(["exiftool", "-q", "-m", "-overwrite_original", *changes, jpeg, recompressed], check=True)


def turned():
    exif = Image.Exif()
    exif[0x0112] = 6
    return segment(0xE1, exif.tobytes())


write("420_eight_groups", (270, 790), "-quality 25 -optimize")
write("444_progressive", (120, 70), "-quality 85 -sample 1x1 -progressive -restart 5B")
write("422_wide_tables", (50, 30), "-quality 3 -sample 2x1")
write("grey_2x2", (17, 9), "-grayscale -sample 2x2")
write("rgb", (33, 20), "-rgb -optimize")
write("metadata", (40, 24), "-sample 1x2 -optimize", metadata(), b"after the end")
write("empty_profile", (16, 8), "-optimize", segment(0xE2, b"ICC_PROFILE\0\1\1"))
write("turned", (24, 8), "-optimize", turned())
edit("longer", "metadata", "-EXIF:Artist=A name")
edit("removed", "metadata", "-EXIF:all=", "-XMP:all=")
