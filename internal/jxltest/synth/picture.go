package synth

import (
	"image"
	"image/color"
)

// The pictures are made with integers alone, so they are the same on every machine.

// Hash returns well-mixed bits of its arguments.
func Hash(values ...int) uint32 {
	h := uint32(0x9e3779b9)
	for _, v := range values {
		h = (h ^ uint32(v)) * 0x85ebca6b
		h = (h ^ h>>15) * 0xc2b2ae35
	}
	return h ^ h>>16
}

// hills is smooth noise from 0 to 0xffff, with features 2^shift apart.
func hills(seed, shift, x, y int) int {
	corner := func(dx, dy int) int { return int(Hash(seed, x>>shift+dx, y>>shift+dy) >> 16) }
	mix := func(a, b, at int) int { return a + (b-a)*(at&(1<<shift-1))>>shift }
	return mix(mix(corner(0, 0), corner(1, 0), x), mix(corner(0, 1), corner(1, 1), x), y)
}

// Photo returns 16-bit samples of a picture with gradients, texture and sharp
// edges. Channel 3 is an alpha that is opaque, clear and in between.
func Photo(channel, x, y int) int {
	if channel == 3 {
		return min(max(4*hills(9, 6, x, y)-0x10000, 0), 0xffff)
	}
	v := hills(channel, 7, x, y)/2 + hills(4, 4, x, y)/4 + hills(5, 1, x, y)>>6*(hills(6, 6, x, y)>>14)
	if hills(7, 6, x, y) > 0x9000 {
		v += 0x2800
	}
	return v
}

// Screen is like [Photo], for a page of repeated glyphs on a flat ground.
func Screen(channel, x, y int) int {
	const pitch = 14
	glyph, gx, gy := Hash(x/pitch, y/pitch)%5, x%pitch-3, y%pitch-3
	if gx >= 0 && gx < 7 && gy >= 0 && gy < 8 && (gx == 0 || Hash(int(glyph), gx, gy)%2 == 0) {
		return 0x1010 * (1 + channel)
	}
	return 0xffff
}

// Stars is like [Photo], for a dark sky with small, round spots of light.
func Stars(channel, x, y int) int {
	const pitch = 40
	star := int(Hash(x/pitch, y/pitch) >> 8)
	dx, dy := x%pitch-8-star%24, y%pitch-8-star>>8%24
	sky := 0x1800 + hills(channel, 7, x, y)/6
	return sky + 0xb000>>min(dx*dx+dy*dy, 16)
}

// Picture returns an image of a picture's samples, cut to 8 bits unless deep is set.
// Channels is 1 for grey, 2 with alpha, 3 for colour and 4 with alpha.
func Picture(samples func(channel, x, y int) int, size image.Point, channels int, deep bool) *image.NRGBA64 {
	m := image.NewNRGBA64(image.Rectangle{Max: size})
	sources := [5][4]int{1: {1, 1, 1, -1}, {1, 1, 1, 3}, {0, 1, 2, -1}, {0, 1, 2, 3}}[channels]
	for y := range size.Y {
		for x := range size.X {
			v := [4]uint16{3: 0xffff}
			for c, source := range sources {
				if source >= 0 {
					v[c] = uint16(samples(source, x, y))
				}
				if !deep {
					v[c] = v[c] >> 8 * 0x101
				}
			}
			m.SetNRGBA64(x, y, color.NRGBA64{v[0], v[1], v[2], v[3]})
		}
	}
	return m
}
