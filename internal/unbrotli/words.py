#!/usr/bin/env python3
"""Writes words.bin, the dictionary of RFC 7932, appendix A.

It is taken from Debian's libbrotli1, and checked against the RFC's CRC-32.
"""
import ctypes
import pathlib
import zlib


class Dictionary(ctypes.Structure):
    _fields_ = [
        ("size_bits_by_length", ctypes.c_uint8 * 32),
        ("offsets_by_length", ctypes.c_uint32 * 32),
        ("size", ctypes.c_size_t),
        ("data", ctypes.c_void_p),
    ]


get = ctypes.CDLL("libbrotlicommon.so.1").BrotliGetDictionary
get.restype = ctypes.POINTER(Dictionary)
words = ctypes.string_at(get().contents.data, get().contents.size)
assert zlib.crc32(words) == 0x5136CB04
pathlib.Path(__file__).with_name("words.bin").write_bytes(words)
