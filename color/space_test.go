package color

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/fault"
)

// libjxlProfiles has the start of the SHA-256 of profiles that libjxl 0.13 wrote.
var libjxlProfiles = []struct{ description, hash string }{
	{"sRGB", "87948cdb39dc5fe2"},
	{"DisplayP3", "3f8ca934c4b3ae48"},
	{"Adobe98", "9492739194ca84fc"},
	{"ProPhoto", "cd03716cb74c1ac8"},
	{"Rec2100PQ", "745265d126b3bbfd"},
	{"Rec2100HLG", "8c50cf64e267fd7d"},
	{"XYB_Per", "1f0b56ad33bd1834"},
	{"RGB_DCI_DCI_Sat_PeQ", "cb0dc66bb088902d"},
	{"RGB_D65_SRG_Per_HLG", "d7ca64399f0f18f5"},
	{"RGB_D65_SRG_Rel_709", "f708d24c35ded631"},
	{"RGB_EER_SRG_Abs_Lin", "bae9ddd3e18f1ff5"},
	{"RGB_DCI_DCI_Rel_DCI", "53413e194f813165"},
	{"RGB_D50_202_Rel_PeQ", "1491ad1b2c0091ff"},
	{"RGB_0.3457;0.3585_0.7347;0.2653;0.1596;0.8404;0.0366;0.0001_Rel_g0.45455", "88f9f9e1e82a8e21"},
	{"Gra_D65_Rel_SRG", "48d006762d583f6e"},
	{"Gra_D50_Per_HLG", "7d2e50446b858096"},
}

func TestSynthesizedProfilesEqualLibjxls(t *testing.T) {
	for _, c := range libjxlProfiles {
		s := space(c.description)
		profile := must(s.Profile())
		if got := fmt.Sprintf("%x", sha256.Sum256(profile)); !strings.HasPrefix(got, c.hash) {
			t.Errorf("%s: the profile's hash is %s, want %s...", c.description, got, c.hash)
		}
		describe := func(s Space) string {
			cicp, ok := s.CICP()
			return fmt.Sprint(s.Name(), s.IsGrey(), s.IsCMYK(), cicp, ok, ok && s.IsHDR())
		}
		if got, want := describe(FromProfile(profile)), describe(s); got != want {
			t.Errorf("%s: the profile says %s, want %s", c.description, got, want)
		}
	}
}

func TestDescriptions(t *testing.T) {
	for _, c := range []struct{ in, canonical, name string }{
		{"sRGB", "RGB_D65_SRG_Rel_SRG", "sRGB"},
		{"RGB_D65_202_Per_PeQ", "RGB_D65_202_Per_PeQ", "Rec2100PQ"},
		{"Adobe98", "RGB_D65_0.64;0.33;0.21;0.71;0.15;0.06_Rel_g0.454707", "Adobe98"},
		{"Gra_D50_Abs_g0.5", "Gra_0.345669;0.358496_Abs_g0.5", "Gra_0.345669;0.358496_Abs_g0.5"},
		{"RGB_0.3128;0.329_0.68;0.32;0.265;0.69;0.15;0.06_Sat_g1", "RGB_D65_DCI_Sat_Lin", "RGB_D65_DCI_Sat_Lin"},
		{"Gra_EER_Rel_g0.3846", "Gra_EER_Rel_DCI", "Gra_EER_Rel_DCI"},
		{"XYB_Per", "XYB_Per", "XYB_Per"},
	} {
		if s := space(c.in); s.String() != c.canonical || s.Name() != c.name {
			t.Errorf("%s: got %s named %s, want %s named %s", c.in, s, s.Name(), c.canonical, c.name)
		}
	}
}

func TestBadDescriptionsSayWhatIsAllowed(t *testing.T) {
	for description, hint := range map[string]string{
		"":                                      "DisplayP3",
		"sRGBA":                                 "RGB_D65_SRG_Rel_Lin",
		"RGB":                                   "white point must be",
		"RGB_0.3_SRG_Rel_SRG":                   "X;Y",
		"RGB_NaN;0.3_SRG_Rel_SRG":               "X;Y",
		"RGB_D65_P3_Rel_SRG":                    "primaries must be",
		"Gra_D65_SRG_Rel_SRG":                   "intent must be",
		"RGB_D65_SRG_Rel_g2.2":                  "g0.45455",
		"RGB_D65_SRG_Rel_SRG_":                  "too many parts",
		"RGB_0.3;0_SRG_Rel_SRG":                 "span no colours",
		"RGB_D65_.1;.1;.2;.2;.3;.3_Rel_SRG":     "span no colours",
		"RGB_D65_0.6;0.3;0.3;0.6;0.1;9_Rel_SRG": "primaries must be",
	} {
		if _, err := Parse(description); !errors.Is(err, fault.ErrOption) || !strings.Contains(err.Error(), hint) {
			t.Errorf("%q: got %v, want a message with %q", description, err, hint)
		}
	}
}

func TestEqual(t *testing.T) {
	profile := must(SRGB(false).Profile())
	distinct := []Space{SRGB(false), SRGB(true), linearSRGB(false), FromProfile(profile), FromProfile(profile[1:]),
		FromProfile(nil)}
	for i, s := range distinct {
		for j, other := range distinct {
			if s.Equal(other) != (i == j) {
				t.Errorf("spaces %d and %d: Equal is %v", i, j, s.Equal(other))
			}
		}
	}
	if !SRGB(false).Equal(space("RGB_D65_SRG_Per_SRG")) {
		t.Error("the intent makes a difference")
	}
}

func TestSRGBGamutIsAsComputed(t *testing.T) {
	e := headers.SRGB()
	if got := must(newGamut(primariesOf(e), whiteOf(e))).toXYZ; got != srgbGamut.toXYZ {
		t.Errorf("got %v, want %v", got, srgbGamut.toXYZ)
	}
}
