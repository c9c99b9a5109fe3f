package multistationarity

import (
	"github.com/moiety-crn/moiety/engine/complete"
	"github.com/moiety-crn/moiety/engine/rat"
)

// A Result is a verdict with its evidence, as steady.Multistationarity describes it.
type Result struct {
	Verdict     Verdict
	Method      Method
	Why         string
	Witness     *Witness
	Solver      string
	Nearby      *Witness
	AnyExponent bool
}

// A Verdict answers whether a system is multistationary.
type Verdict string

// The verdicts.
const (
	Yes     Verdict = "yes"
	No      Verdict = "no"
	Unknown Verdict = "unknown"
)

// A Method is the way in which a verdict was reached.
type Method string

// The methods.
const (
	ByWitness         Method = "witness"
	ByGrowth          Method = "no steady state"
	ByDeficiencyZero  Method = "deficiency zero"
	ByDeficiencyOne   Method = "deficiency one"
	ByDetailedBalance Method = "detailed balance"
	ByComponents      Method = "components"
	ByInjectivity     Method = "injectivity"
	ByBalances        Method = "balances"
	ByEnumeration     Method = "enumeration"
	BySolver          Method = "solver"
)

// A Witness is two steady states of one class, as steady.Witness describes it.
type Witness struct {
	Parameters  map[string]rat.Rat
	States      []map[string]rat.Rat
	Isolated    bool
	Radius      float64
	OwnValues   bool
	Oddities    []complete.Oddity
	Unavoidable bool
}
