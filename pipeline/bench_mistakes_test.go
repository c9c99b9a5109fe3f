package pipeline

import (
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/examples/testenv"
)

// eachBioModel visits the models of the corpus that can be read, with a checker of some stages.
func eachBioModel(b *testing.B, stages []string, visit func(check func(*ode.System) *Report, name string, s *ode.System)) {
	checker, err := NewChecker(Options{Stages: stages, Solvers: []string{"none"}, Timeout: testenv.Patience})
	if err != nil {
		b.Fatal(err)
	}
	defer checker.Close()
	paths, _ := filepath.Glob(filepath.Join(testenv.Corpus(b, "biomodels"), "*.xml"))
	for _, path := range paths {
		data, err := ReadFile(path)
		if err != nil {
			b.Fatal(err)
		}
		if s, err := Load(path, data); err == nil {
			visit(func(s *ode.System) *Report { return checker.Check(b.Context(), path, s) }, filepath.Base(path), s)
		}
	}
}

// tallyVerdicts counts a stage's verdicts on the corpus, and verifies each.
func tallyVerdicts(b *testing.B, stage Node) {
	for b.Loop() {
		tally := map[string]float64{}
		eachBioModel(b, []string{stage.Name()}, func(check func(*ode.System) *Report, name string, s *ode.System) {
			report := check(s)
			outcome := report.Outcome(stage)
			tally["stage-s"] += outcome.Seconds
			if outcome.Status != OK {
				tally[string(outcome.Status)]++
				return
			}
			tally[commonVerdicts(outcome.result)[""]]++
			if claims := falseClaims(b, report); claims != "" {
				b.Errorf("%s: %s", name, claims)
			}
		})
		for unit, count := range tally {
			b.ReportMetric(count, unit)
		}
	}
}

func BenchmarkPositivity(b *testing.B)  { tallyVerdicts(b, Positivity) }
func BenchmarkPersistence(b *testing.B) { tallyVerdicts(b, Persistence) }

// plantLeak drops, at random, a product that is in a moiety. It returns a nil system if there is none.
func plantLeak(s *ode.System, found []Law, seed uint64) (planted *ode.System, reaction string, err error) {
	inMoiety := map[string]bool{}
	for _, law := range found {
		e, err := expr.Parse(law.Expr)
		if err != nil {
			return nil, "", err
		}
		for _, name := range expr.Symbols(e) {
			inMoiety[name] = inMoiety[name] || law.Unconditional && e.Kind() == expr.KindSum && !strings.Contains(law.Expr, "-")
		}
	}
	var places [][2]int
	for j, r := range s.Reactions {
		for k, p := range r.Products {
			i := slices.Index(s.VariableNames(), p.Species)
			if i >= 0 && inMoiety[p.Species] && s.Variables[i].Conversion != nil && !s.Variables[i].Conversion.IsZero() && !r.Rate.IsZero() {
				places = append(places, [2]int{j, k})
			}
		}
	}
	if len(places) == 0 {
		return nil, "", nil
	}
	place, changed := places[rand.New(rand.NewPCG(seed, 2)).IntN(len(places))], *s
	changed.Reactions = slices.Clone(s.Reactions)
	r := &changed.Reactions[place[0]]
	r.Products = slices.Delete(slices.Clone(r.Products), place[1], place[1]+1)
	planted, err = changed.Assemble()
	return planted, r.Name, err
}

// BenchmarkPlantedLeaks counts how often diff and the stage leaks name a reaction that has lost a product.
func BenchmarkPlantedLeaks(b *testing.B) {
	for b.Loop() {
		tally := map[string]float64{}
		eachBioModel(b, []string{"linear", "leaks"}, func(check func(*ode.System) *Report, name string, s *ode.System) {
			before := check(s)
			if Linear.Result(before) == nil || Leaks.Result(before) == nil {
				return
			}
			planted, reaction, err := plantLeak(s, Linear.Result(before).Laws, expr.Sym(name).Hash())
			if planted == nil {
				if err != nil {
					b.Fatal(err)
				}
				return
			}
			after := check(planted)
			d, err := Diff(b.Context(), before, after)
			if err != nil {
				b.Fatal(err)
			}
			names := func(changes []Change) bool {
				return slices.ContainsFunc(changes, func(c Change) bool { return c.Name == reaction })
			}
			rank := slices.IndexFunc(Leaks.Result(after).Leaks, func(l Leak) bool { return names(l.Changes) })
			byDiff := slices.ContainsFunc(d.Lost, func(law LawChange) bool { return names(law.Changes) })
			if !byDiff {
				b.Errorf("%s: diff does not name %s", name, reaction)
			}
			for unit, counts := range map[string]bool{
				"planted": true, "by-diff": byDiff, "first": rank == 0, "first-three": rank >= 0 && rank < 3,
				"suspicious-before": !Leaks.holds("no-suspicious-leak", Leaks.Result(before)),
				"suspicious-after":  !Leaks.holds("no-suspicious-leak", Leaks.Result(after)),
			} {
				if counts {
					tally[unit]++
				}
			}
			tally["leaks-s"] += after.Outcome(Leaks).Seconds
		})
		for unit, count := range tally {
			b.ReportMetric(count, unit)
		}
	}
}
