package metadata

// Tags of Exif 2.32, in the first directory and in the thumbnail's, which follows it.
const (
	imageWidthTag      = 0x100
	imageLengthTag     = 0x101
	stripOffsetsTag    = 0x111
	orientationTag     = 0x112
	stripByteCountsTag = 0x117
	jpegOffsetTag      = 0x201
	jpegLengthTag      = 0x202
	exifDirectoryTag   = 0x8769
	gpsDirectoryTag    = 0x8825
)

// Tags in the Exif directory.
const (
	subjectAreaTag      = 0x9214
	makerNoteTag        = 0x927c
	colorSpaceTag       = 0xa001
	pixelXDimensionTag  = 0xa002
	pixelYDimensionTag  = 0xa003
	interopDirectoryTag = 0xa005
	subjectLocationTag  = 0xa214
)

// Tags in the interoperability directory.
const (
	interopIndexTag       = 0x1
	relatedImageWidthTag  = 0x1001
	relatedImageLengthTag = 0x1002
)
