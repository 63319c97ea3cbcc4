package capture

// readFrames reads rows that are each a stretch of one channel. What lies between
// them is not known, so the record is cut after each.
func (p *plan) readFrames() error {
	_, samples, err := p.alongRows()
	if err != nil {
		return err
	}
	p.leaveOutTheRest()
	p.clock.cuts, p.clock.pauses = nil, 0
	to, sample := p.newBin("0"), int64(0)
	return p.each(p.builder, func(row []float64) {
		if sample > 0 {
			mark(&p.cuts, sample)
		}
		for _, v := range samples(row) {
			p.put(to, sample, v)
			sample++
		}
	})
}
