package metadata

// The tags of Exif 2.32 that a TIFF file takes over, with the form that the standard gives their values.
// They describe the picture and how it was taken. Left out are those that describe a JPEG's coding,
// and those that libtiff does not know.

// A form is the type of a tag's values, and their number.
type form struct {
	kind  uint16
	count int64 // 0 for any
}

var (
	text           = form{asciiType, 0}
	dateAndTime    = form{asciiType, 20}
	letter         = form{asciiType, 2}
	oneShort       = form{shortType, 1}
	oneLong        = form{longType, 1}
	ratio          = form{rationalType, 1}
	signedRatio    = form{signedRationalType, 1}
	threeRatios    = form{rationalType, 3}
	versionNumber  = form{undefinedType, 4}
	undefinedBytes = form{undefinedType, 0}
)

var firstForms = map[uint16]form{
	0x10e:            text, // ImageDescription
	0x10f:            text, // Make
	0x110:            text, // Model
	orientationTag:   oneShort,
	0x11a:            ratio,       // XResolution
	0x11b:            ratio,       // YResolution
	0x128:            oneShort,    // ResolutionUnit
	0x131:            text,        // Software
	0x132:            dateAndTime, // DateTime
	0x13b:            text,        // Artist
	0x8298:           text,        // Copyright
	exifDirectoryTag: oneLong,
	gpsDirectoryTag:  oneLong,
}

var photoForms = map[uint16]form{
	0x829a:        ratio,          // ExposureTime
	0x829d:        ratio,          // FNumber
	0x8822:        oneShort,       // ExposureProgram
	0x8827:        {shortType, 0}, // PhotographicSensitivity
	0x9000:        versionNumber,  // ExifVersion
	0x9003:        dateAndTime,    // DateTimeOriginal
	0x9004:        dateAndTime,    // DateTimeDigitized
	0x9010:        text,           // OffsetTime
	0x9011:        text,           // OffsetTimeOriginal
	0x9012:        text,           // OffsetTimeDigitized
	0x9201:        signedRatio,    // ShutterSpeedValue
	0x9202:        ratio,          // ApertureValue
	0x9204:        signedRatio,    // ExposureBiasValue
	0x9207:        oneShort,       // MeteringMode
	0x9208:        oneShort,       // LightSource
	0x9209:        oneShort,       // Flash
	0x920a:        ratio,          // FocalLength
	makerNoteTag:  undefinedBytes,
	0x9286:        undefinedBytes, // UserComment
	0x9290:        text,           // SubSecTime
	0x9291:        text,           // SubSecTimeOriginal
	0x9292:        text,           // SubSecTimeDigitized
	0xa000:        versionNumber,  // FlashpixVersion
	colorSpaceTag: oneShort,
	0xa402:        oneShort,          // ExposureMode
	0xa403:        oneShort,          // WhiteBalance
	0xa405:        oneShort,          // FocalLengthIn35mmFilm
	0xa406:        oneShort,          // SceneCaptureType
	0xa430:        text,              // CameraOwnerName
	0xa431:        text,              // BodySerialNumber
	0xa432:        {rationalType, 4}, // LensSpecification
	0xa433:        text,              // LensMake
	0xa434:        text,              // LensModel
}

var gpsForms = map[uint16]form{
	0x00: {byteType, 4},   // GPSVersionID
	0x01: letter,          // GPSLatitudeRef
	0x02: threeRatios,     // GPSLatitude
	0x03: letter,          // GPSLongitudeRef
	0x04: threeRatios,     // GPSLongitude
	0x05: {byteType, 1},   // GPSAltitudeRef
	0x06: ratio,           // GPSAltitude
	0x07: threeRatios,     // GPSTimeStamp
	0x10: letter,          // GPSImgDirectionRef
	0x11: ratio,           // GPSImgDirection
	0x12: text,            // GPSMapDatum
	0x1d: {asciiType, 11}, // GPSDateStamp
}
