package metadata

// Tags of Exif 2.32, in the first directory and in the thumbnail's, which follows it.
const (
	imageWidthTag       = 0x100
	imageLengthTag      = 0x101
	imageDescriptionTag = 0x10e
	makeTag             = 0x10f
	modelTag            = 0x110
	stripOffsetsTag     = 0x111
	orientationTag      = 0x112
	stripByteCountsTag  = 0x117
	xResolutionTag      = 0x11a
	yResolutionTag      = 0x11b
	resolutionUnitTag   = 0x128
	softwareTag         = 0x131
	dateTimeTag         = 0x132
	artistTag           = 0x13b
	jpegOffsetTag       = 0x201
	jpegLengthTag       = 0x202
	copyrightTag        = 0x8298
	exifDirectoryTag    = 0x8769
	gpsDirectoryTag     = 0x8825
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

// descriptiveTags has the type of each tag of the first directory that describes the
// picture, rather than how a JPEG holds it.
var descriptiveTags = map[uint16]uint16{
	imageDescriptionTag: asciiType, makeTag: asciiType, modelTag: asciiType, softwareTag: asciiType,
	dateTimeTag: asciiType, artistTag: asciiType, copyrightTag: asciiType,
	orientationTag: shortType, xResolutionTag: rationalType, yResolutionTag: rationalType, resolutionUnitTag: shortType,
	exifDirectoryTag: longType, gpsDirectoryTag: longType,
}
