package icc

// The names that the format gives by number or predicts, as learned from libjxl.

// commonTags are the tag names that a script gives by number.
var commonTags = [...]string{
	"cprt", "wtpt", "bkpt", "rXYZ", "gXYZ", "bXYZ", "kXYZ", "rTRC", "gTRC",
	"bTRC", "kTRC", "chad", "desc", "chrm", "dmnd", "dmdd", "lumi",
}

// pointTags hold one XYZ number, so a script need not give their size.
var pointTags = [...]string{"rXYZ", "gXYZ", "bXYZ", "kXYZ", "wtpt", "bkpt", "lumi"}

// commonTypes are the types of tag data that a script gives by number.
var commonTypes = [...]string{"XYZ ", "desc", "text", "mluc", "para", "curv", "sf32", "gbd "}

// platforms are the header's platform names, each with the number of its letters
// from which the others are predicted.
var platforms = [...]struct {
	name  string
	known int
}{{"APPL", 1}, {"MSFT", 1}, {"SGI ", 2}, {"SUNW", 2}}
