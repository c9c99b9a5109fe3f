// Package translate turns Antimony and BioNetGen's networks into SBML, so that
// one reader gives all three their meaning.
package translate

// A Result is a model as SBML Level 3 Version 2.
type Result struct {
	SBML     string
	Lines    []int    // for each line of the SBML, that of the source
	Warnings []string // each starts with its line
	// Compartment, if not empty, is one of size 1 that the source does not name.
	// The species in it are amounts, so that no formula has it.
	Compartment string
}

type kind int

const (
	parameter kind = iota // also whatever is not declared
	species
	compartment
	reaction
	event
)

func (k kind) String() string {
	return [...]string{"parameter", "species", "compartment", "reaction", "event"}[k]
}

// A symbol is anything with an id. Each kind uses some of the fields.
type symbol struct {
	id, label string
	kind      kind
	line      int

	start, rule formula // a reaction's rate, and an event's trigger, is its start
	isRate      bool    // of the rule
	home        string  // the compartment
	factor      string  // for conversion

	constant, variable, amount bool // as declared; a constant species is a boundary species
	switched                   bool // by an event
	defined                    bool // a reaction or an event has had its statement
	isCount                    bool // it is the id of a stoichiometry

	reactants, products []participant
	reversible          bool

	delay, priority formula
	assignments     []assignment
	options         map[string]bool // of an event, by SBML's names
}

type participant struct{ species, count, countID string }

type assignment struct {
	target string
	value  formula
}

type function struct {
	id        string
	arguments []string
	body      formula
}

// A draft is a model under way.
type draft struct {
	id, label, factor string
	symbols           []*symbol
	byID              map[string]*symbol
	labels            map[string]string // display names, by id
	algebraic         []formula
}

func newDraft(id string) *draft {
	return &draft{id: id, byID: map[string]*symbol{}, labels: map[string]string{}}
}

// symbol returns the symbol of an id, which it declares at first mention.
func (d *draft) symbol(id string, line int) *symbol {
	if d.byID[id] == nil {
		d.byID[id] = &symbol{id: id, line: line}
		d.symbols = append(d.symbols, d.byID[id])
	}
	return d.byID[id]
}

func (d *draft) untaken(stem string) string {
	for d.byID[stem] != nil {
		stem += "_"
	}
	return stem
}
