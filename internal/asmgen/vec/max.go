package vec

// Max returns the larger of i and j.
func (i Int) Max(j Int) Int {
	template := spelling{"CMPQ {t0}, {1}; CMOVQLT {1}, {t0}", "CMP {1}, {0}; CSEL LT, {1}, {0}, {d}"}
	return Int{k: i.k, v: i.k.pure(text(template.on(i.k)), general(), i.value(), j.value())}
}
