package sbml

import (
	"cmp"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/beevik/etree"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/ode"
)

// Parse reads an SBML model from its decoded text. What the equations cannot
// capture becomes an unknown function of time, and a note says so. Errors give
// the name, the line and the cause.
func Parse(name, text string) (*ode.System, error) { return ParseWith(name, text, nil) }

// ParseWith is Parse for a model whose submodels may be in other files. It gets
// those from read, by a path with slashes that is relative to the model's folder.
// The path may start with "../": read decides what is within reach.
func ParseWith(name, text string, read func(path string) ([]byte, error)) (*ode.System, error) {
	return parse(&origin{source: source{name: name, text: text}, parts: map[string][]byte{}, read: read})
}

func parse(o *origin) (*ode.System, error) {
	_, system, err := o.load(false)
	if err != nil {
		return nil, err
	}
	o.read, system.Origin = nil, o
	return system, nil
}

// load reads the model. To be written again it must be whole, with its notes, annotations and units.
func (o *origin) load(whole bool) (*importer, *ode.System, error) {
	doc, err := readDocument(o.source, whole)
	if err != nil {
		return nil, nil, err
	}
	m := &importer{
		document: doc, origin: o, model: child(doc.root, "model"), annotationOf: doc.annotated(),
		entities: map[string]*entity{}, functions: map[string]*function{}, suffixes: map[string]int{},
		room: expansionAllowance + 10*doc.elements,
	}
	if m.model == nil {
		return nil, nil, doc.errorIn(doc.root, "the file has no <model>")
	}
	if m.level, err = levelOf(doc); err != nil {
		return nil, nil, err
	}
	for _, step := range []func(){
		m.checkStructure, m.readPackages, m.declareAll, m.readRules, m.isolate, m.solveAlgebraicRules, m.addReactions, m.addSymbols, m.keepVaryingDivisors, m.addEvents, m.checkFunctions,
	} {
		if step(); m.err != nil {
			return nil, nil, m.err
		}
	}
	system, err := m.finish()
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w", o.name, err)
	}
	return m, system, nil
}

// An importer turns a document into a System. It keeps its first error, after which its results mean nothing.
type importer struct {
	*document
	origin       *origin
	model        *etree.Element
	level        int
	annotationOf map[*etree.Element]string
	system       ode.System
	err          error
	tolerated    *etree.Element // the kinetic law being read
	senseless    []string       // the reactions whose laws make no sense

	entities  map[string]*entity
	byKind    [kinds][]*entity
	functions map[string]*function
	suffixes  map[string]int // for each name that fresh made or tried, the last suffix
	time      *expr.Expr
	algebraic []*etree.Element
	locals    []ode.Parameter
	uncounted []string // species whose stoichiometry a reaction leaves out

	// standInKind is Remark while a formula only says when an event acts, which no equation depends on.
	standInKind ode.NoteKind

	pending []string // the rules and functions being expanded, outermost first
	depth   int
	room    int // how many more parts formulas may expand to
	delayed bool
	inRate  bool // whether the formula being read is always part of a rate
	partial bool // whether submodels were left out
	merged  bool // whether the model is a copy with its submodels merged
}

func levelOf(doc *document) (int, error) {
	level := attribute(doc.root, "level")
	if _, rest, found := strings.Cut(doc.root.NamespaceURI(), "/level"); level == "" && found && rest != "" {
		level = rest[:1]
	}
	n, err := strconv.Atoi(level)
	if err != nil || n < 1 || n > 3 {
		return 0, doc.errorIn(doc.root, "the SBML level is %q, not 1, 2 or 3", clip(level))
	}
	return n, nil
}

// fail records an error, and returns a formula to go on with.
func (m *importer) fail(e *etree.Element, format string, args ...any) *expr.Expr {
	if m.err == nil {
		m.err = m.errorIn(e, format, args...)
	}
	return expr.Int(1)
}

// failInFormula is fail for a fault that leaves the rest of the model clear.
func (m *importer) failInFormula(e *etree.Element, format string, args ...any) *expr.Expr {
	if m.err == nil && m.tolerated != nil && isWithin(e, m.tolerated) {
		m.err = nonsense{at: e, cause: fmt.Sprintf(format, args...)}
	}
	return m.fail(e, format, args...)
}

// A nonsense is a fault within a kinetic law, which costs only that rate.
type nonsense struct {
	at    *etree.Element
	cause string
}

func (n nonsense) Error() string { return n.cause }

func isWithin(e, outer *etree.Element) bool {
	for e != nil && e != outer {
		e = e.Parent()
	}
	return e != nil
}

func (m *importer) note(kind ode.NoteKind, format string, args ...any) {
	m.system.Notes = append(m.system.Notes, ode.Note{Kind: kind, Text: fmt.Sprintf(format, args...)})
}

// noteAll adds a note about names, if there are any; the format has one %s for them.
func (m *importer) noteAll(kind ode.NoteKind, format string, names []string) {
	const shown = 8
	switch {
	case len(names) > shown:
		m.note(kind, format, fmt.Sprintf("%s and %d more", strings.Join(names[:shown], ", "), len(names)-shown))
	case len(names) > 0:
		m.note(kind, format, strings.Join(names, ", "))
	}
}

// fresh returns a name that nothing in the model has: the stem, with a suffix if need be.
func (m *importer) fresh(stem string) string {
	name := stem
	for m.entities[name] != nil || m.functions[name] != nil || m.suffixes[name] > 0 {
		m.suffixes[stem] = max(m.suffixes[stem], 1) + 1
		name = stem + "_" + strconv.Itoa(m.suffixes[stem])
	}
	m.suffixes[name] = 1
	return name
}

// unknown returns an unknown function of time, about which no law can assume anything.
func (m *importer) unknown(stem string) *expr.Expr { return expr.Call(m.fresh(stem), m.time) }

func (m *importer) finish() (*ode.System, error) {
	if m.delayed {
		m.note(ode.Omission, "the model has delays; each delayed value counts as an unknown function")
	}
	m.system.Name = cmp.Or(attribute(m.model, "name"), attribute(m.model, "id"))
	m.system.BioModelsID = m.bioModelsID()
	s, err := m.system.Assemble()
	if err != nil {
		return nil, err
	}
	atStart := expr.Substituter(map[string]*expr.Expr{s.Time: expr.Int(0)})
	for i, v := range s.Variables {
		if v.Initial != nil {
			s.Variables[i].Initial = atStart(v.Initial)
		}
	}
	for i, p := range s.Parameters {
		if p.Value != nil {
			s.Parameters[i].Value = atStart(p.Value)
		}
	}
	return s, s.Validate()
}

var (
	// An annotation also names the models that this one derives from; only the qualifier "is" gives its own id.
	identity        = regexp.MustCompile(`(?s)^:is[\s>].*?:is\s*>`)
	bioModelsNumber = regexp.MustCompile(`BIOMD\d{10}`)
)

func (m *importer) bioModelsID() string {
	text := m.annotationOf[m.model]
	for {
		_, rest, found := strings.Cut(text, "<bqmodel")
		if !found {
			return bioModelsNumber.FindString(attribute(m.model, "id"))
		}
		if id := bioModelsNumber.FindString(identity.FindString(rest)); id != "" {
			return id
		}
		text = rest
	}
}
