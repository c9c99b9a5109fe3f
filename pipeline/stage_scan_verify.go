package pipeline

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/moiety-crn/moiety/engine/dynamics"
)

func verifyScan(ctx context.Context, a *audit, r *ScanResult) error {
	if len(r.Variables) == 0 {
		return verifyRanking(ctx, a, r)
	}
	sweep, err := a.Report.Options.Scan.sweep()
	if err != nil {
		return err
	}
	if sweep.Name != r.Vary {
		return fmt.Errorf("the scan is of %s, but the options vary %s", r.Vary, sweep.Name)
	}
	stretches, err := r.stretches()
	if err != nil {
		return err
	}
	var points []dynamics.Point
	proved := 0
	for _, point := range r.Points {
		if points = append(points, point.claim()); point.Proved {
			proved++
		}
	}
	if err := dynamics.CheckScan(ctx, a.System, sweep, points, stretches); err != nil {
		return err
	}
	if proved > 0 {
		a.confirmed("%d of %d special points are proved again", proved, len(points))
	}
	if proved < len(points) {
		a.unchecked("%d special points were located numerically, without a proof", len(points)-proved)
	}
	if len(stretches) > 0 {
		a.confirmed("at one value in each interval, the listed steady states and their stability are proved again")
	}
	if !r.Exhaustive {
		a.unchecked("the curves between those values are numerical")
		return nil
	}
	return verifyExhaustive(ctx, a, sweep, r)
}

// verifyExhaustive repeats the proof, which has no shorter certificate.
func verifyExhaustive(ctx context.Context, a *audit, sweep dynamics.Sweep, r *ScanResult) error {
	sweep.Work = (&pass{Options: a.Report.Options.withDefaults()}).work(dynamics.DefaultWork)
	d, err := dynamics.Scan(ctx, a.System, sweep)
	if err != nil {
		return err
	}
	if !d.Exhaustive {
		a.unchecked("that the diagram is complete could not be proved again: %s", d.Reason)
		return nil
	}
	own := storeDiagram(d)
	near := func(x, y float64) bool { return math.Abs(x-y) <= 1e-9*math.Abs(x) }
	samePoint := func(p, q ScanPoint) bool { return p.Kind == q.Kind && near(p.At, q.At) }
	sameInterval := func(i, k ScanInterval) bool {
		return near(i.From, k.From) && near(i.To, k.To) && i.States == k.States && i.Stable == k.Stable
	}
	if !slices.EqualFunc(own.Points, r.Points, samePoint) || !slices.EqualFunc(own.Intervals, r.Intervals, sameInterval) {
		return errors.New("the diagram is called complete, but the complete one has other points or counts")
	}
	a.confirmed("the diagram is complete: the proof was made again")
	return nil
}

func (p ScanPoint) claim() dynamics.Point {
	point := dynamics.Point{Kind: p.Kind, At: p.At, Values: p.Values, Proved: p.Proved, Period: p.Period}
	if sign := slices.Index(criticalities, p.Criticality); sign >= 0 {
		point.Lyapunov = sign - 1
	}
	return point
}

// stretches returns the intervals as claims, if their counts are those of their states.
func (r *ScanResult) stretches() (stretches []dynamics.Stretch, err error) {
	for _, i := range r.Intervals {
		stretch, counts := dynamics.Stretch{From: i.From, To: i.To, Sample: i.Sample}, map[dynamics.Stability]int{}
		for _, state := range i.Proved {
			counts[dynamics.Stability(state.Stability)]++
			stretch.States = append(stretch.States, dynamics.State{Values: state.Values, Stability: dynamics.Stability(state.Stability)})
		}
		if i.Stable != counts[dynamics.Stable] || i.States != i.Stable+counts[dynamics.Unstable]+i.Undecided || i.States < len(i.Proved) {
			return nil, fmt.Errorf("the counts from %.10g to %.10g are not those of the listed states", i.From, i.To)
		}
		stretches = append(stretches, stretch)
	}
	return stretches, nil
}

func verifyRanking(ctx context.Context, a *audit, r *ScanResult) error {
	proved := 0
	for _, m := range r.Ranking {
		if m.Nearest == nil || !m.Nearest.Proved {
			continue
		}
		if err := dynamics.CheckScan(ctx, a.System, dynamics.Sweep{Name: m.Name}, []dynamics.Point{m.Nearest.claim()}, nil); err != nil {
			return err
		}
		if factor := max(m.Own/m.Nearest.At, m.Nearest.At/m.Own); math.Abs(factor-m.Factor) > 1e-9*factor {
			return fmt.Errorf("the factor of %s is %.10g", m.Name, factor)
		}
		proved++
	}
	if proved > 0 {
		a.confirmed("%d of the ranking's points are proved again", proved)
	}
	a.unchecked("that no point is nearer rests on the search, which is not repeated")
	return nil
}
