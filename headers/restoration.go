package headers

// Restoration holds the parameters of the loop filters.
type Restoration struct {
	Gaborish bool
	// GaborishWeights holds, for each channel, the weight of the four nearest
	// neighbours and of the four diagonal ones. The centre weighs 1.
	GaborishWeights [3][2]float32

	// EPFPasses selects the passes of the edge-preserving filter: none, pass 1,
	// passes 1 and 2, or passes 0 to 2.
	EPFPasses       int
	Sharpness       [8]float32 // scales sigma, by a block's coded sharpness
	ChannelScale    [3]float32 // each channel's weight in the distance between pixels
	QuantScale      float32    // scales sigma, with a block's quantization step
	Pass0SigmaScale float32
	Pass2SigmaScale float32
	BorderScale     float32 // scales distances at the edges of 8x8 blocks
	ModularSigma    float32 // the sigma of every block of a Modular frame
}

// DefaultRestoration returns the filters of a frame that does not describe them.
func DefaultRestoration() Restoration {
	gaborish := [2]float32{1.1 * 0.104699568, 1.1 * 0.055680538}
	return Restoration{
		Gaborish:        true,
		GaborishWeights: [3][2]float32{gaborish, gaborish, gaborish},
		EPFPasses:       2,
		Sharpness:       [8]float32{0, 1. / 7, 2. / 7, 3. / 7, 4. / 7, 5. / 7, 6. / 7, 1},
		ChannelScale:    [3]float32{40, 5, 3.5},
		QuantScale:      0.46,
		Pass0SigmaScale: 0.9,
		Pass2SigmaScale: 6.5,
		BorderScale:     2. / 3,
		ModularSigma:    1,
	}
}

func (r reader) restoration(p *Restoration, modular bool) {
	if allDefault := r.Bool(); allDefault {
		return
	}
	if p.Gaborish = r.Bool(); p.Gaborish && r.Bool() {
		for c := range p.GaborishWeights {
			w := p.GaborishWeights[c][:]
			r.F16s(w)
			sum := 1 + 4*(w[0]+w[1])
			r.check(max(sum, -sum) >= 1e-8, "the Gaborish weights sum to zero")
		}
	}
	if p.EPFPasses = r.Int(2); p.EPFPasses > 0 {
		r.edgePreserving(p, modular)
	}
	r.skipExtensions()
}

func (r reader) edgePreserving(p *Restoration, modular bool) {
	if !modular && r.Bool() {
		r.F16s(p.Sharpness[:])
	}
	if r.Bool() {
		r.F16s(p.ChannelScale[:])
		r.Skip(32) // two thresholds that the filter does not use
	}
	if r.Bool() {
		if !modular {
			p.QuantScale = r.F16()
		}
		p.Pass0SigmaScale, p.Pass2SigmaScale, p.BorderScale = r.F16(), r.F16(), r.F16()
	}
	if modular {
		p.ModularSigma = r.F16()
		r.check(p.ModularSigma >= 1e-8, "the filter's sigma is not positive")
	}
}
