package color

import "testing"

// TestRule follows the table in docs/colour.md.
func TestRule(t *testing.T) {
	profile := func(description string) Space { return FromProfile(must(space(description).Profile())) }
	// A result has a letter for each medium: kept, converted, or assumed to be sRGB.
	for name, c := range map[string]struct {
		source Source
		want   string
	}{
		"sRGB":                 {Source{Declared: SRGB(false)}, "kkkkk"},
		"a profile of sRGB":    {Source{Declared: profile("sRGB")}, "kkkkk"},
		"a wide gamut":         {Source{Declared: profile("ProPhoto")}, "kkkck"},
		"a gamma of 1.6":       {Source{Declared: space("RGB_D65_SRG_Rel_g0.625")}, "kkkck"},
		"a gamma of 2.6":       {Source{Declared: space("Gra_D65_Rel_DCI"), Grey: true}, "kkkck"},
		"linear":               {Source{Declared: profile("RGB_D65_202_Rel_Lin")}, "kkcck"},
		"a gamma of 5":         {Source{Declared: space("RGB_D65_SRG_Rel_g0.2")}, "kkcck"},
		"PQ":                   {Source{Declared: profile("Rec2100PQ")}, "kkcck"},
		"lossy, a wide gamut":  {Source{Declared: space("DisplayP3"), XYB: true}, "ckkck"},
		"lossy HLG":            {Source{Declared: space("Rec2100HLG"), XYB: true}, "ckcck"},
		"lossy, from a press":  {Source{Declared: FromProfile(pressProfile()), XYB: true}, "ccccc"},
		"lossy, from a camera": {Source{Declared: FromProfile(xyzProfile("A2B0")), XYB: true}, "ccccc"},
		"the XYB profile":      {Source{Declared: profile("XYB_Per")}, "cccck"},
		"inks":                 {Source{Declared: FromProfile(pressProfile()), Inks: true}, "ccccc"},
		"a damaged profile":    {Source{Declared: FromProfile([]byte("damaged"))}, "kaaak"},
	} {
		var got []byte
		for _, m := range []Medium{Untagged, Tagged, TaggedSDR, OnlySRGB, Numbers} {
			action, reason := c.source.Choose(m, false)
			got = append(got, "kca"[action])
			if (reason == "") != (action == Keep) {
				t.Errorf("%s in medium %d: the reason is %q", name, m, reason)
			}
		}
		if string(got) != c.want {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
	}
}
