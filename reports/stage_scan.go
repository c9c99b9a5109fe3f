package reports

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/moiety-crn/moiety/pipeline"
	"github.com/moiety-crn/moiety/reports/internal/doc"
)

func init() { present(pipeline.Scan, "Scan", "Scan", presentScan) }

func presentScan(m *model, r *pipeline.ScanResult) finding {
	if len(r.Variables) == 0 {
		return presentRanking(m, r)
	}
	name := m.variedName(r.Vary)
	f := finding{Blocks: m.diagramBlocks(r)}
	var remarkable []string
	runs := behaviours(r)
	var last behaviour
	for _, run := range runs {
		switch run.words {
		case oneStable:
			continue
		case last.words:
			remarkable[len(remarkable)-1] += " and " + run.where(r)
		default:
			remarkable = append(remarkable, run.words+" for "+name+" "+run.where(r))
		}
		last, f.Tone, f.Cell = run, doc.Warning, run.cell
	}
	switch {
	case len(remarkable) > 3:
		f.Headline = fmt.Sprintf("%s; and %d more changes", strings.Join(remarkable[:2], "; "), len(remarkable)-2)
	case len(remarkable) > 0:
		f.Headline = strings.Join(remarkable, "; ")
	case len(runs) > 0:
		f.Headline, f.Cell = "Monostable: "+oneStable+" for "+name+" "+runs[0].where(r), "monostable"
		if at := slices.IndexFunc(r.Points, func(p pipeline.ScanPoint) bool { return p.Stable }); at >= 0 {
			f.Headline += ", but another one beyond " + digits(r.Points[at].At, 5)
		} else if r.Exhaustive {
			f.Tone = doc.Good
		}
	}
	if f.Cell == "unknown" {
		f.Tone = doc.Unknown
	}
	f.Meaning, f.Caveats = doc.Plain(scanMeaning(name, r, runs)), m.scanCaveats(r)
	if r.MoreTimeMayHelp {
		f.Step = m.longerTimeout()
	} else if !r.Exhaustive || f.Tone == doc.Unknown {
		f.Step = withFlags("To be sure of one value, give it with --set and look at the stage equilibria.")
	}
	if len(r.Points) > 0 {
		f.Blocks = append(f.Blocks, m.pointTable(name, r))
	}
	if len(r.Intervals) > 0 {
		table := doc.Table{Columns: []string{name + " from", "to", "Steady states", "Stable", "Stability unknown"}}
		for _, i := range r.Intervals {
			var undecided doc.Text
			if i.Undecided > 0 {
				undecided = doc.Plain(strconv.Itoa(i.Undecided))
			}
			table.Add(doc.Plain(digits(i.From, 7)), doc.Plain(digits(i.To, 7)), doc.Plain(strconv.Itoa(i.States)), doc.Plain(strconv.Itoa(i.Stable)), undecided)
		}
		f.Blocks = append(f.Blocks, table)
	}
	f.Blocks = append(f.Blocks, m.scanNotes(r)...)
	return f
}

// variedName is name for a parameter or an initial value.
func (m *model) variedName(varied string) string {
	if variable, initial := strings.CutSuffix(varied, "(0)"); initial {
		return m.name(variable) + "(0)"
	}
	return m.name(varied)
}

const oneStable = "one stable steady state"

// A behaviour is what the model does on some neighbouring intervals.
type behaviour struct {
	words, cell string
	from, to    float64
}

func behaviours(r *pipeline.ScanResult) (runs []behaviour) {
	found := " found"
	if r.Exhaustive {
		found = ""
	}
	for _, i := range r.Intervals {
		b := behaviour{from: i.From, to: i.To}
		switch {
		case i.Stable > 2:
			b.words, b.cell = fmt.Sprintf("multistable (%d stable states)", i.Stable), "multistable"
		case i.Stable == 2:
			b.words, b.cell = "bistable", "bistable"
		case i.Undecided > 0:
			b.words, b.cell = "stability unknown", "unknown"
		case i.Stable == 1:
			b.words = oneStable
		case r.Continuum:
			b.words, b.cell = "no isolated stable steady state"+found, "continuum"
		case i.States == 0:
			b.words, b.cell = "no steady state"+found, "none"
		default:
			b.words, b.cell = "only unstable steady states"+found, "unstable"
		}
		if last := len(runs) - 1; last >= 0 && runs[last].words == b.words {
			runs[last].to = b.to
		} else {
			runs = append(runs, b)
		}
	}
	return runs
}

func (b behaviour) where(r *pipeline.ScanResult) string {
	n := 5
	for _, other := range behaviours(r) {
		for n < 13 && digits(other.from, n) == digits(other.to, n) {
			n++
		}
	}
	from, to := digits(b.from, n), digits(b.to, n)
	switch first, last := b.from == r.Intervals[0].From, b.to == r.Intervals[len(r.Intervals)-1].To; {
	case first && !last:
		return "below " + to
	case last && !first:
		return "above " + from
	}
	return "from " + from + " to " + to
}

func scanMeaning(name string, r *pipeline.ScanResult, runs []behaviour) string {
	sentences := []string{fmt.Sprintf("The scan of %s runs from %s to %s.", name, digits(r.Low, 6), digits(r.High, 6))}
	for _, run := range runs {
		if r.Own != nil && run.from <= *r.Own && *r.Own <= run.to && len(runs) > 1 {
			sentences = append(sentences, fmt.Sprintf("At its own value, %s: %s.", digits(*r.Own, 6), run.words))
			break
		}
	}
	if r.Exhaustive {
		return "It is proved that the diagram misses nothing. " + strings.Join(sentences, " ")
	}
	return strings.Join(append(sentences, "The diagram may miss something: "+r.Why+"."), " ")
}

func (m *model) scanCaveats(r *pipeline.ScanResult) (sentences []doc.Text) {
	say := func(s string) { sentences = append(sentences, doc.Plain(s)) }
	if slices.ContainsFunc(r.Intervals, func(i pipeline.ScanInterval) bool { return i.Unfollowed > 0 }) {
		say("Some steady states could not be followed: they are counted, but neither drawn nor searched for special points.")
	}
	if slices.ContainsFunc(r.Points, func(p pipeline.ScanPoint) bool { return p.Lost }) {
		say("A branch was lost, so the counts beyond it may be too low.")
	}
	if r.Delayed {
		say("The model has delays, so stability and Hopf points are not examined.")
	}
	return append(sentences, m.shiftedTotals(r.Shifted), eventsLeftOut(r.Events))
}

var pointNames = map[string]string{"fold": "fold", "hopf": "Hopf point", "branch": "branch point", "boundary": "exit"}

// happening says what goes on at a point.
func (m *model) happening(p pipeline.ScanPoint) string {
	switch {
	case p.Kind == "fold" && p.Stable:
		return "a stable state meets an unstable one"
	case p.Kind == "fold":
		return "two states meet"
	case p.Kind == "hopf" && p.Criticality == "unknown":
		return "period " + digits(p.Period, 6) + ", criticality unknown"
	case p.Kind == "hopf":
		return p.Criticality + ", period " + digits(p.Period, 6)
	case p.Kind == "branch" && p.Stable:
		return "a state gains or loses stability"
	case p.Kind == "branch":
		return "an eigenvalue passes zero"
	case p.Lost:
		return "the branch could not be followed further"
	case len(p.Unbounded) > 0:
		return "no bound on " + m.fewNames(p.Unbounded)
	}
	return "a state leaves the region"
}

func (m *model) pointTable(name string, r *pipeline.ScanResult) doc.Table {
	table := doc.Table{Columns: []string{name, "Point", "What happens", "Proved"}}
	for _, p := range r.Points {
		at, proved := digits(p.At, 12), "yes"
		if !p.Proved {
			at, proved = digits(p.At, 10), "no"
		}
		table.Add(doc.Plain(at), doc.Plain(pointNames[p.Kind]), doc.Plain(m.happening(p)), doc.Plain(proved))
	}
	return table
}

func (m *model) scanNotes(r *pipeline.ScanResult) (blocks []doc.Block) {
	var notes []string
	for _, criticality := range []string{"supercritical", "subcritical"} {
		if slices.ContainsFunc(r.Points, func(p pipeline.ScanPoint) bool { return p.Criticality == criticality && p.Stable }) {
			notes = append(notes, "Where a stable state meets a "+criticality+" Hopf point, "+onsetOf[criticality])
		}
	}
	if r.Continuum {
		notes = append(notes, "There are also steady states that lie on a continuum, or may. They are neither counted nor drawn.")
	}
	if len(r.Intervals) > 0 && !r.Exhaustive {
		notes = append(notes, "The counts are of the states found at one value in each interval.")
	}
	if r.Modular {
		notes = append(notes, "The proof that nothing is missed uses Gröbner bases modulo primes, which are unlucky with a tiny chance.")
	}
	if r.Settled {
		notes = append(notes, settledInTime)
	}
	if aside := m.setAside(r.SetAside); aside != nil {
		notes = append(notes, aside.String())
	}
	if len(notes) == 0 {
		return nil
	}
	return []doc.Block{doc.Note(doc.Plain(strings.Join(notes, " ")))}
}
