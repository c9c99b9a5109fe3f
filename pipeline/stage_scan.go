package pipeline

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/moiety-crn/moiety/engine/dynamics"
	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/engine/rat"
)

// Scan follows the steady states along a parameter or a total.
var Scan = define(stageSpec[ScanResult]{
	Name:    "scan",
	Doc:     "find where the model switches or starts to oscillate, along the parameter of --vary",
	Default: func(o Options) bool { return o.Scan.Vary != "" },
	Run:     runScan,
	Verify:  verifyScan,
	Properties: map[string]func(*ScanResult) bool{
		"bistable-somewhere": func(r *ScanResult) bool {
			return slices.ContainsFunc(r.Intervals, func(i ScanInterval) bool { return i.Stable > 1 })
		},
		"no-bifurcation": func(r *ScanResult) bool { return r.Exhaustive && len(r.Points) == 0 },
	},
})

// A ScanResult has the isolated steady states along one parameter, or else a Ranking of all.
type ScanResult struct {
	Vary      string         `json:"vary"` // a parameter, an initial value such as x(0), or all
	Low       float64        `json:"low"`
	High      float64        `json:"high"`
	Own       *float64       `json:"own,omitempty"` // the model's value
	Points    []ScanPoint    `json:"points"`        // in rising order
	Intervals []ScanInterval `json:"intervals"`
	// Exhaustive says that there is proved to be no other point, and that the counts
	// of each interval hold throughout it. If not, Why says why.
	Exhaustive      bool   `json:"exhaustive"`
	Why             string `json:"why,omitempty"`
	MoreTimeMayHelp bool   `json:"more_time_may_help,omitempty"`
	Modular         bool   `json:"modular,omitempty"`   // Exhaustive rests on Gröbner bases modulo primes
	Continuum       bool   `json:"continuum,omitempty"` // there are also steady states that may not be isolated

	Variables []string  `json:"variables,omitempty"` // that can change
	Arcs      []ScanArc `json:"arcs,omitempty"`

	Ranking []ScanMargin `json:"ranking,omitempty"` // the smallest factor first
	Omitted []string     `json:"omitted,omitempty"` // from the ranking: names that are 0, or could not be scanned

	SetAside []string `json:"set_aside,omitempty"`
	Delayed  bool     `json:"delayed,omitempty"` // delays were dropped, so no stability is known
	Settled  bool     `json:"settled,omitempty"` // the equations were taken at their limit in time
	Events   []string `json:"events,omitempty"`  // that could change the result, and were left out
	Shifted  []string `json:"shifted,omitempty"` // see EquilibriaResult
}

// A ScanPoint is where the steady states change.
type ScanPoint struct {
	Kind   string             `json:"kind"` // fold, hopf, branch or boundary
	At     float64            `json:"at"`
	Values map[string]float64 `json:"values"`
	Proved bool               `json:"proved"`
	Stable bool               `json:"stable,omitempty"` // a stable steady state begins or ends here
	// A Hopf point has these two. Its criticality is supercritical, subcritical or unknown.
	Period      float64 `json:"period,omitempty"`
	Criticality string  `json:"criticality,omitempty"`
	// At a boundary point, these variables grow without bound, or the branch was lost.
	Unbounded []string `json:"unbounded,omitempty"`
	Lost      bool     `json:"lost,omitempty"`
}

// A ScanInterval lies between two neighbouring points, or ends of the range.
type ScanInterval struct {
	From   float64 `json:"from"`
	To     float64 `json:"to"`
	States int     `json:"states"`
	Stable int     `json:"stable"`
	// Undecided counts the states whose stability is not proved either way.
	Undecided int `json:"undecided,omitempty"`
	// Unfollowed counts the states that lie on no arc, since continuation failed.
	Unfollowed int `json:"unfollowed,omitempty"`
	// Proved are the states at the value Sample that are proved to exist.
	Sample rat.Rat     `json:"sample"`
	Proved []ScanState `json:"proved"`
}

// A ScanState is a steady state.
type ScanState struct {
	Values    map[string]float64 `json:"values"`
	Stability string             `json:"stability"` // stable, unstable or unknown
}

// A ScanArc is a part of a branch with one stability. It is numerical.
type ScanArc struct {
	Branch    int         `json:"branch"`
	Stability string      `json:"stability"`
	At        []float64   `json:"at"`     // rising
	Values    [][]float64 `json:"values"` // for each of Variables, as many as At
}

// A ScanMargin says by what factor one value must change to reach the nearest point
// found at which a stable steady state begins or ends. Without one, Factor is absent.
type ScanMargin struct {
	Name    string     `json:"name"`
	Own     float64    `json:"own"`
	Factor  float64    `json:"factor,omitempty"`
	Nearest *ScanPoint `json:"nearest,omitempty"`
}

func runScan(ctx context.Context, p *pass) (*ScanResult, error) {
	o := p.Options.Scan
	sweep, _ := o.sweep()
	sweep.Work = p.work(dynamics.DefaultWork)
	if o.Vary == "" {
		return nil, refuse("needs --vary with a parameter, as in --vary k=1/10:10, or --vary all")
	}
	if o.Vary == varyAll && !slices.Contains(p.System.ParameterNames(), varyAll) {
		ranking, err := dynamics.Rank(ctx, p.System, sweep.Work)
		if ranking == nil {
			return nil, err
		}
		return storeRanking(ranking), err
	}
	if variables := p.System.VariableNames(); o.Show != "" && !slices.Contains(variables, o.Show) {
		return nil, refuse("--show: the model has no variable %s%s", o.Show, expr.DidYouMean(o.Show, variables))
	}
	d, err := dynamics.Scan(ctx, p.System, sweep)
	switch {
	case errors.Is(err, dynamics.ErrBadScan):
		return nil, refuse("--vary: %v", err)
	case errors.Is(err, ode.ErrNotApplicable):
		return nil, refuse("%v", err)
	case d == nil:
		return nil, err
	case o.Show != "" && !slices.Contains(d.Variables, o.Show):
		return nil, refuse("--show: %s is constant or set aside, so it has no diagram", o.Show)
	}
	return storeDiagram(d), err
}

func newScanResult(vary string, reading *ode.Reading) *ScanResult {
	return &ScanResult{Vary: vary, Points: []ScanPoint{}, Intervals: []ScanInterval{},
		SetAside: setAsideIn(reading), Delayed: reading.Delayed, Settled: reading.Settled, Events: reading.Events, Shifted: shiftedIn(reading)}
}

func storeDiagram(d *dynamics.Diagram) *ScanResult {
	const arcDigits = 7
	r := newScanResult(d.Parameter, d.Reading)
	r.Low, r.High, r.Variables, r.Continuum = d.Low, d.High, d.Variables, d.Continuum
	r.Exhaustive, r.Why, r.MoreTimeMayHelp, r.Modular = d.Exhaustive, d.Reason, d.MoreWorkMayHelp, d.Modular
	if !math.IsNaN(d.Own) {
		r.Own = &d.Own
	}
	for _, point := range d.Points {
		r.Points = append(r.Points, storePoint(point))
	}
	for _, s := range d.Stretches {
		interval := ScanInterval{From: significant(s.From, valueDigits), To: significant(s.To, valueDigits),
			States: len(s.States) + s.Unproved, Undecided: s.Unproved, Unfollowed: s.Unfollowed, Sample: s.Sample, Proved: []ScanState{}}
		for _, state := range s.States {
			interval.Proved = append(interval.Proved, ScanState{Values: rounded(state.Values, valueDigits), Stability: string(state.Stability)})
			switch state.Stability {
			case dynamics.Stable:
				interval.Stable++
			case dynamics.Unknown:
				interval.Undecided++
			}
		}
		r.Intervals = append(r.Intervals, interval)
	}
	for _, arc := range d.Arcs {
		stored := ScanArc{Branch: arc.Branch + 1, Stability: string(arc.Stability), Values: make([][]float64, len(d.Variables))}
		for _, point := range arc.Points {
			stored.At = append(stored.At, significant(point[len(d.Variables)], arcDigits+3))
			for j := range stored.Values {
				stored.Values[j] = append(stored.Values[j], significant(point[j], arcDigits))
			}
		}
		r.Arcs = append(r.Arcs, stored)
	}
	return r
}

func storePoint(p dynamics.Point) ScanPoint {
	stored := ScanPoint{Kind: p.Kind, At: significant(p.At, valueDigits), Values: rounded(p.Values, valueDigits), Proved: p.Proved,
		Stable: p.Stable, Period: significant(p.Period, valueDigits), Unbounded: p.Unbounded, Lost: p.Lost}
	if p.Kind == "hopf" {
		stored.Criticality = criticalities[p.Lyapunov+1]
	}
	return stored
}

func storeRanking(ranking *dynamics.Ranking) *ScanResult {
	r := newScanResult(varyAll, ranking.Reading)
	r.Omitted, r.Why = ranking.Omitted, "a ranking seeks no proof that there is no nearer point"
	for _, m := range ranking.Margins {
		margin := ScanMargin{Name: m.Name, Own: m.Own}
		if m.Nearest != nil {
			margin.Factor, margin.Nearest = significant(m.Factor, valueDigits), new(storePoint(*m.Nearest))
		}
		r.Ranking = append(r.Ranking, margin)
	}
	return r
}
