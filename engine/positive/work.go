package positive

// Work is counted in nodes of enclosed formulas, of which a rewritten node and an
// entry of a linear program count as several. The further bounds, the species and
// the search for states each get a share. The shares were chosen to keep the curated
// BioModels within 15 s in all (BenchmarkPositivity in package pipeline).
const (
	shareOfWork   = 120_000
	genericShare  = 10_000 // the first attempt, which the second can make up for
	rewritingCost = 8
	entryCost     = 4
)

// affords reports whether work is left, and spends it.
func (p *problem) affords(work int) bool {
	p.work += work
	return (p.work <= genericShare || p.exact && p.work <= shareOfWork) && p.ctx.Err() == nil
}

func (p *problem) renewWork() { p.work = 0 }
