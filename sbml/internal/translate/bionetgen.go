package translate

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

var bioNetGenConstants = map[string]string{"_pi": "<pi/>", "_e": "<exponentiale/>"}

// A network is the state of reading a .net file, in which BioNetGen lists the species and reactions that rules generate.
type network struct {
	formulaReader
	*draft
	species map[string]*symbol // by their numbers
}

// A row is a line of a block, without its comment.
type row struct {
	line    int
	number  string // the first word, if that is one
	words   []string
	comment string
}

// BioNetGen translates a .net file. Errors give the file, the line and the cause.
func BioNetGen(file, text string) (Result, error) {
	if len(text) > maxTextSize {
		return Result{}, fmt.Errorf("%s: the file is larger than the limit of %d MB for BioNetGen's networks", file, maxTextSize>>20)
	}
	blocks, problem := blocksOf(text)
	if problem != nil {
		return Result{}, problem.in(file)
	}
	if blocks["reactions"] == nil {
		return Result{}, fmt.Errorf("%s: this BioNetGen file lists no reactions; run generate_network on its rules, and give moiety the .net file", file)
	}
	n := &network{draft: newDraft(""), species: map[string]*symbol{}}
	n.formulaReader = formulaReader{cursor: new(cursor), constants: bioNetGenConstants}
	// Species come last, so that they take no name that another has.
	for _, block := range []string{"parameters", "functions", "groups"} {
		for _, r := range blocks[block] {
			if block == "groups" { // which may have the name of a parameter
				r.words[0] = n.untaken(r.words[0])
			}
			n.declare(r, block)
		}
	}
	for _, step := range []struct {
		block string
		read  func(row)
	}{{"species", n.addSpecies}, {"parameters", n.addParameter}, {"functions", n.addFunction}, {"groups", n.addGroup}, {"reactions", n.addReaction}} {
		for _, r := range blocks[step.block] {
			n.line = r.line
			if n.fault == nil {
				step.read(r)
			}
		}
	}
	if n.fault != nil {
		return Result{}, n.fault.in(file)
	}
	return n.toSBML(nil), nil
}

func blocksOf(text string) (map[string][]row, *fault) {
	blocks, open, opened, number := map[string][]row{}, "", 0, 0
	for line := range strings.Lines(text) {
		number++
		content, comment, _ := strings.Cut(line, "#")
		r := row{line: number, words: strings.Fields(content), comment: strings.TrimSpace(comment)}
		switch {
		case len(r.words) == 0:
		case r.words[0] == "begin":
			open, opened = strings.TrimPrefix(strings.Join(r.words[1:], " "), "model"), number
		case r.words[0] == "end":
			open = ""
		default:
			if _, err := strconv.Atoi(r.words[0]); err == nil && len(r.words) > 1 {
				r.number, r.words = r.words[0], r.words[1:]
			}
			blocks[open] = append(blocks[open], r)
		}
	}
	if open != "" {
		return nil, &fault{opened, fmt.Sprintf("the file is cut off: the block %.40s has no end", open)}
	}
	return blocks, nil
}

var plainName = regexp.MustCompile(`^[A-Za-z_]\w*$`)

func (r row) id() string { return strings.TrimSuffix(r.words[0], "()") }

func (n *network) declare(r row, block string) {
	n.line = r.line
	switch {
	case block == "functions" && strings.Contains(r.id(), "("):
		n.fail("the function %.40s has arguments, which a network's functions do not have", r.words[0])
	case !plainName.MatchString(r.id()):
		n.fail("%.40q is not a name", r.id())
	case n.byID[r.id()] != nil:
		n.fail("%s is already given on line %d", r.id(), n.byID[r.id()].line)
	default:
		n.symbol(r.id(), r.line)
	}
}

// value reads words as one formula, in which a function is a rule that takes no arguments.
func (n *network) value(r row, words []string) formula {
	text := strings.NewReplacer("time()", "time()", "()", "").Replace(strings.TrimPrefix(strings.Join(words, " "), "="))
	tokens, problem := tokenise(text, r.line)
	n.tokens, n.fault = tokens, cmp.Or(n.fault, problem)
	f := n.formula()
	if n.peek().kind != endToken {
		n.unexpected("the end of the formula")
	}
	for _, id := range f.names {
		if n.byID[id] == nil {
			n.fail("%.40s is not defined", id)
		}
	}
	return f
}

func (n *network) addParameter(r row) { n.byID[r.id()].start = n.value(r, r.words[1:]) }
func (n *network) addFunction(r row)  { n.byID[r.id()].rule = n.value(r, r.words[1:]) }

var punctuation = regexp.MustCompile(`[^A-Za-z0-9]+`)

// addSpecies names a species after its pattern if that is short, and otherwise by its number.
func (n *network) addSpecies(r row) {
	const longest = 24
	if r.number == "" || n.species[r.number] != nil {
		n.fail("a species needs a number of its own, as in: 1 A(b) 100")
		return
	}
	pattern := strings.Replace(r.words[0], "$", "", 1)
	id := strings.Trim(punctuation.ReplaceAllString(pattern, "_"), "_")
	if len(id) > longest || !plainName.MatchString(id) || n.byID[id] != nil {
		id = n.untaken("S" + strings.TrimLeft(r.number, "+-"))
	}
	start := n.value(r, r.words[1:])
	s := n.symbol(id, r.line)
	s.kind, s.label, s.constant, s.start = species, pattern, pattern != r.words[0], start
	n.species[r.number] = s
}

// members reads a list such as 1,2*3, in which 0 is nothing.
func (n *network) members(list string) (members []participant) {
	for item := range strings.SplitSeq(list, ",") {
		count, index, counted := strings.Cut(item, "*")
		if !counted {
			count, index = "1", item
		}
		switch {
		case index == "0":
		case n.species[index] == nil || count == "" || numberLength(count) != len(count):
			n.fail("%.40q is not the number of a species", item)
		default:
			members = append(members, participant{species: n.species[index].id, count: count})
		}
	}
	return members
}

func (n *network) addGroup(r row) {
	var terms []string
	for _, p := range n.members(cmp.Or(strings.Join(r.words[1:], ""), "0")) {
		terms = append(terms, apply("times", number(p.count), name(p.species)))
	}
	n.byID[r.id()].rule = formula{mathML: join("plus", append(terms, number("0"))...), line: r.line}
}

func (n *network) addReaction(r row) {
	if r.number == "" || len(r.words) < 3 {
		n.fail("expected a number, reactants, products and a rate constant, as in: 1 1,2 3 kon")
		return
	}
	reactants, products := n.members(r.words[0]), n.members(r.words[1])
	var amounts []string
	for _, p := range reactants {
		amount := name(p.species)
		if p.count != "1" {
			amount = apply("power", amount, number(p.count))
		}
		amounts = append(amounts, amount)
	}
	rate := formula{mathML: n.rate(r, r.words[2:], amounts), line: r.line}
	s := n.symbol(n.untaken("R"+strings.TrimLeft(r.number, "+-")), r.line)
	s.kind, s.reactants, s.products, s.start = reaction, reactants, products, rate
	if !strings.Contains(r.comment, " ") {
		s.label = r.comment // the rule's name
	}
}

// rate follows BioNetGen's integrator: mass action, unless the words are [FACTOR*]Sat, MM or Hill and that law's constants.
func (n *network) rate(r row, words, amounts []string) string {
	cut := strings.LastIndex(words[0], "*")
	law := words[0][cut+1:]
	if len(words) == 1 || !slices.Contains([]string{"Ele", "Sat", "MM", "Hill"}, law) {
		return join("times", append([]string{n.value(r, words).mathML}, amounts...)...)
	}
	var factors, k []string
	if cut >= 0 {
		factors = append(factors, n.value(r, []string{words[0][:cut]}).mathML)
	}
	for _, word := range words[1:] {
		k = append(k, n.value(r, []string{word}).mathML)
	}
	factors = append(factors, k[0])
	switch {
	case law == "Ele" && len(k) == 1:
		factors = append(factors, amounts...)
	case law == "Sat" && len(k) == 1:
	case law == "Sat" && len(k) <= len(amounts)+1:
		for i, half := range k[1:] {
			factors = append(factors, apply("divide", amounts[i], apply("plus", half, amounts[i])))
		}
		factors = append(factors, amounts[len(k)-1:]...)
	case law == "Hill" && len(k) == 3 && len(amounts) > 0:
		factors = append(append(factors, hill(amounts[0], k[1], k[2])), amounts[1:]...)
	case law == "MM" && len(k) == 2 && len(amounts) == 2:
		// The free substrate is the positive root of S^2 - b*S - Km*total.
		total, enzyme := amounts[0], amounts[1]
		b := apply("minus", total, apply("plus", k[1], enzyme))
		root := apply("root", apply("plus", apply("power", b, number("2")), apply("times", number("4"), total, k[1])))
		free := apply("divide", apply("plus", b, root), number("2"))
		factors = append(factors, enzyme, apply("divide", free, apply("plus", k[1], free)))
	default:
		n.fail("the rate law %s cannot take %d constants and %d reactants", law, len(k), len(amounts))
	}
	return join("times", factors...)
}
