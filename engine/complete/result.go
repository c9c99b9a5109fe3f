package complete

import "github.com/moiety-crn/moiety/engine/rat"

// A Verdict answers whether laws are complete, or independent.
type Verdict string

// The verdicts. Vacuous says that there is no positive steady state for any
// values of the parameters, so that the property holds for want of a case.
const (
	Complete    Verdict = "complete"
	Incomplete  Verdict = "incomplete"
	Independent Verdict = "independent"
	Dependent   Verdict = "dependent"
	Vacuous     Verdict = "vacuous"
	Unknown     Verdict = "unknown"
)

// A Method names the kind of evidence for a verdict.
type Method string

// The methods.
const (
	ByFarkas          Method = "farkas"
	ByDeterminant     Method = "determinant"
	ByWitness         Method = "witness"
	ByBox             Method = "box"
	ByRank            Method = "rank"
	ByDeficiency      Method = "deficiency zero"
	ByDetailedBalance Method = "detailed balance"
	ByEnumeration     Method = "enumeration"
	// ByComponents says that the model falls into parts that share no variable,
	// each of which is complete by another method, or one of which is vacuous.
	ByComponents Method = "components"
	BySolver     Method = "solver"
	NoMethod     Method = "none"
)

// A Result is a verdict with its evidence. Formulas in it are text that
// expr.Parse reads.
type Result struct {
	Verdict Verdict `json:"verdict"`
	Method  Method  `json:"method"`
	// Why says what stood in the way of a verdict, if that is Unknown.
	Why string `json:"why,omitempty"`
	// OutOfTime says that the verdict is Unknown because a solver's time ended.
	OutOfTime bool `json:"out_of_time,omitempty"`
	Evidence
	// Modular says that the list of steady states behind ByEnumeration rests on
	// Gröbner bases modulo primes, so that an unlucky prime could leave one out.
	Modular bool `json:"modular,omitempty"`
	// Oddities are the ways in which the witness or box is not what the model's author has in mind.
	Oddities []Oddity `json:"oddities,omitempty"`
	// Kinks are the functions that may lack a derivative somewhere. The verdict
	// Complete says nothing of a steady state at which one does.
	Kinks []string `json:"kinks,omitempty"`
	// Exponents are the parameters in exponents of variables, if the verdict is
	// Complete. Like all parameters they range over every value of their sign.
	Exponents []string `json:"exponents,omitempty"`
	// Unreached is set where the property holds, but perhaps for want of a
	// case: no positive steady state was found, nor a proof that there is none.
	Unreached bool `json:"no_steady_state_found,omitempty"`
	// FailsWhere, if known, is the exact condition on the parameters under which
	// some positive steady state is degenerate.
	FailsWhere *Region `json:"fails_where,omitempty"`
	// Ranks is the rank of the Jacobian by cases, over all positive values of
	// the variables, where that is short to write down.
	Ranks []RankCase `json:"ranks,omitempty"`
}

// Evidence holds the one certificate that a result's method names. A method
// that has none is applied again by Verify.
type Evidence struct {
	Growth      *Growth      `json:"growth,omitempty"`
	Determinant *Determinant `json:"determinant,omitempty"`
	// Witness gives every variable and parameter its value at a steady state
	// where the rank is short.
	Witness map[string]rat.Rat `json:"witness,omitempty"`
	Box     *Box               `json:"box,omitempty"`
	// Solver is the name and version of the solver that was asked. Without a
	// Witness the verdict rests on its word.
	Solver string `json:"solver,omitempty"`
}

// Growth shows that there is no positive steady state: the sum of the
// right-hand sides, each times its multiplier, equals a formula with a positive
// term and no negative one.
type Growth struct {
	Multipliers map[string]string `json:"multipliers"` // by variable
	Equals      string            `json:"equals"`
}

// A Determinant shows that a maximal minor of the Jacobian is zero at no
// positive steady state. The minor is a product of blocks.
type Determinant struct {
	// Blocks leaves out those whose determinant is a single term.
	Blocks []Block `json:"blocks"`
	// Pieces, unless 0, is the number of cases into which switches split the
	// equations. Each has a minor of its own, and Blocks is empty.
	Pieces int `json:"pieces,omitempty"`
	// Lumped says that the blocks appear only once some variables are replaced by
	// sums with equations of their own. In the last block each variable stands for its sum.
	Lumped bool `json:"lumped,omitempty"`
}

// A Block is a diagonal block of a minor in block-triangular form.
type Block struct {
	Variables []string `json:"variables"`
	// Expr is its determinant, up to a factor that cannot vanish, if that is short.
	Expr string `json:"expr,omitempty"`
}

// A Box shows that a degenerate steady state exists where no rational one was
// found. An exact test proves that, with some symbols at exact values, the
// others have a solution close to the numbers given.
type Box struct {
	Exact map[string]rat.Rat `json:"exact"`
	Near  map[string]float64 `json:"near"`
	// Implied names the variables whose equations follow from the others by the laws.
	Implied []string `json:"implied,omitempty"`
}

// A Region is a set of parameter values, on a solver's word.
type Region struct {
	Condition string `json:"condition"`
	Solver    string `json:"solver"`
}

// A RankCase gives the rank where all of Zero vanish and none of NonZero does.
type RankCase struct {
	Zero    []string `json:"zero"`
	NonZero []string `json:"non_zero"`
	// Doubtful says that the case may have no positive point.
	Doubtful bool `json:"doubtful,omitempty"`
	Rank     int  `json:"rank"`
}
