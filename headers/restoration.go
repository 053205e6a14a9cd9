package headers

// Restoration holds the parameters of the loop filters.
type Restoration struct {
	Gaborish bool
	// GaborishWeights holds, for each channel, the weight of the four nearest
	// neighbours and of the four diagonal ones. The centre weighs 1.
	GaborishWeights [3][2]float32

	// EPFPasses selects the passes of the edge-preserving filter (EPF): none,
	// pass 1, passes 1 and 2, or passes 0 to 2.
	EPFPasses       int
	Sharpness       [8]float32 // scales sigma, by a block's coded sharpness
	ChannelScale    [3]float32 // each channel's weight in the distance between pixels
	QuantScale      float32    // scales sigma, with a block's quantization step
	Pass0SigmaScale float32
	Pass2SigmaScale float32
	BorderScale     float32 // scales distances at the edges of 8x8 blocks
	ModularSigma    float32 // the sigma of every block of a Modular frame
}

func (r reader) restoration(p *Restoration, modular bool) {
	if allDefault := r.Bool(); allDefault {
		return
	}
	p.Gaborish = r.Bool()
	if p.Gaborish && r.Bool() {
		for c := range p.GaborishWeights {
			w := p.GaborishWeights[c][:]
			r.F16s(w)
			sum := 1 + 4*(w[0]+w[1])
			r.check(max(sum, -sum) >= 1e-8, "the Gaborish weights sum to zero")
		}
	}
	p.EPFPasses = r.Int(2)
	if p.EPFPasses > 0 {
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
