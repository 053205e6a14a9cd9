#!/usr/bin/env python3
"""Records Brunsli's answers here. Usage: generate.py BRUNSLI_CHECKOUT

It needs Brunsli's cbrunsli and dbrunsli, and libjpeg-turbo's cjpeg.

- *_v0.brn and *_v2.brn come from the test-only encoder, which aims at odd JPEGs:
  go test ./internal/jpeg/annexm -run Fixtures -update
- cbrunsli_*.brn come from Brunsli's encoder, and use what ours does not.
- Each .jpg is what dbrunsli makes of its .brn.
- tables.txt has the CRC-32 of each of Brunsli's tables, written out as Go prints
  a flat list of numbers.
"""
import pathlib
import random
import re
import subprocess
import sys
import zlib

HERE = pathlib.Path(__file__).parent

TABLES = """kApp0Densities kContextAlgorithm kDefaultACValues kDefaultDCValues kDefaultQuantMatrix kFreqContext
kHistogramLengthBitLengths kHistogramLengthSymbols kInitProb kInitProbNonzero kJPEGNaturalOrder kLogCountBitLengths
kLogCountSymbols kNonzeroBuckets kNumNonzeroContext kNumNonzeroContextSkip kStockACHuffmanCodeCounts
kStockACHuffmanCodeValues kStockDCHuffmanCodeCounts kStockDCHuffmanCodeValues kStockQuantizationTables""".split()


def picture(width, height):
    """A gradient whose grain grows from left to right."""
    grain = random.Random(1)
    samples = bytes(
        int(40 + y * (c + 1) * 30 // height + grain.random() * x * 120 // width)
        for y in range(height) for x in range(width) for c in range(3)
    )
    return b"P6 %d %d 255\n" % (width, height) + samples


def recompress(name, size, options):
    jpeg = HERE / f"cbrunsli_{name}.jpg"
    subprocess.run(["cjpeg", *options.split(), "-outfile", jpeg], input=picture(*size), check=True)
    subprocess.run(["cbrunsli", jpeg, jpeg.with_suffix(".brn")], check=True)


def table_sum(source, name):
    body = re.search(r"\b%s\s*\[[^=;(]*\]\s*=\s*\{(.*?)\};" % name, source, re.S)[1]
    return zlib.crc32(("[%s]" % " ".join(re.findall(r"\d+", body))).encode())


recompress("stock", (72, 40), "-quality 90")
recompress("progressive", (160, 96), "-quality 62 -sample 1x1 -progressive -restart 1")
for stream in HERE.glob("*.brn"):
    subprocess.run(["dbrunsli", stream, stream.with_suffix(".jpg")], check=True)

paths = sorted(pathlib.Path(sys.argv[1]).glob("c/**/*"))
source = "".join(path.read_text() for path in paths if path.suffix in (".cc", ".h"))
source = re.sub(r"//.*|/\*(?s:.*?)\*/", "", source)
(HERE / "tables.txt").write_text("".join(f"{name} {table_sum(source, name):08x}\n" for name in TABLES))
