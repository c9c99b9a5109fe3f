package integrate

import "math"

// RODAS is a Rosenbrock method of order 4, L-stable and stiffly accurate (Hairer
// and Wanner, "Solving Ordinary Differential Equations II"). Stage i solves
//
//	(I/(γh) − J)·k_i = f(t + node_i·h, x + Σ a_ij·k_j) + Σ c_ij·k_j/h + d_i·h·∂f/∂t.
//
// The last stage starts from a solution of order 3, so k_6 estimates the error.
const (
	stages = 6
	gamma  = 0.25
)

var (
	nodes  = [stages]float64{0, 0.386, 0.21, 0.63, 1, 1}
	rodasD = [stages]float64{0.25, -0.1043, 0.1035, -0.0362, 0, 0}
	rodasA = [stages][]float64{
		{},
		{1.544},
		{0.9466785280815826, 0.2557011698983284},
		{3.314825187068521, 2.896124015972201, 0.9986419139977817},
		{1.221224509226641, 6.019134481288629, 12.53708332932087, -0.6878860361058950},
		{1.221224509226641, 6.019134481288629, 12.53708332932087, -0.6878860361058950, 1},
	}
	rodasC = [stages][]float64{
		{},
		{-5.6688},
		{-2.430093356833875, -0.2063599157091915},
		{-0.1073529058151375, -9.594562251023355, -20.47028614809616},
		{7.496443313967647, -10.24680431464352, -33.99990352819905, 11.70890893206160},
		{8.083246795921522, -7.981132988064893, -31.52159432874371, 16.31930543123136, -6.058818238834054},
	}
	// The weights of the stages in the two coefficients of the cubic within a step.
	denseWeights = [2][]float64{
		{10.12623508344586, -7.487995877610167, -34.80091861555747, -7.992771707568823, 1.025137723295662},
		{-0.6762803392801253, 6.087714651680015, 16.43084320892478, 24.76722511418386, -6.594389125716872},
	}
)

// rodas is the room for one step.
type rodas struct {
	to      []float64
	k       [stages][]float64
	allowed []float64 // the error, by variable
	jump    []float64
}

func newRodas(n int) rodas {
	var r rodas
	for _, vector := range []*[]float64{&r.to, &r.allowed, &r.jump} {
		*vector = make([]float64, n)
	}
	for i := range r.k {
		r.k[i] = make([]float64, n)
	}
	return r
}

// addStages adds factor·Σ weights_j·k_j to sum.
func (r *rodas) addStages(sum, weights []float64, factor float64) {
	for j, weight := range weights {
		weight *= factor
		for i, k := range r.k[j] {
			sum[i] += weight * k
		}
	}
}

// attempt computes the step to the time end. It returns the error as a multiple
// of what is allowed, or NaN if a rate is undefined on the way.
func (s *Solver) attempt(end float64) float64 {
	r, h := &s.step, end-s.t
	s.Work += s.overhead()
	if h == 0 {
		copy(r.to, s.x)
		for _, k := range r.k {
			clear(k)
		}
		return 0
	}
	if !s.factor(h) {
		return math.Inf(1)
	}
	for stage, k := range r.k {
		copy(r.to, s.x)
		r.addStages(r.to, rodasA[stage], 1)
		if stage == 0 {
			copy(k, s.f)
		} else if !s.rates(s.values, min(s.t+nodes[stage]*h, end), r.to, k) {
			return math.NaN()
		}
		r.addStages(k, rodasC[stage], 1/h)
		for i, drift := range s.drift {
			k[i] += rodasD[stage] * h * drift
		}
		s.linear.solve(k, &s.Work)
	}
	estimate := r.k[stages-1]
	for i := range r.to {
		r.to[i] += estimate[i]
	}
	s.allow(h)
	misfit := r.misfit(estimate)
	if s.timed {
		// A stiff variable that follows a forcing is right at the end of any step, but not within it.
		clear(r.jump)
		r.addStages(r.jump, denseWeights[1], 1e-3)
		misfit = max(misfit, r.misfit(r.jump))
	}
	if misfit > 1 {
		return misfit
	}
	s.keepSigns()
	if !s.rates(s.values, end, r.to, r.jump) {
		return math.NaN()
	}
	if s.switches.differ(s.slopes.Floats, s.values.Floats) {
		// The estimate takes the rates to be smooth. Across a switch, all of their change may be error.
		for i, rate := range s.f {
			r.jump[i] -= rate
		}
		s.linear.solve(r.jump, &s.Work)
		misfit = max(misfit, r.misfit(r.jump))
	}
	return misfit
}

func (s *Solver) factor(h float64) bool {
	for i, value := range s.x {
		s.step.allowed[i] = max(math.Abs(value), s.floors[i])
	}
	return s.linear.factor(1/(gamma*h), s.jacobian, s.step.allowed, &s.Work)
}

// allow sets the error that each variable may have. It is never less than what
// rounding does to a rate whose terms cancel.
func (s *Solver) allow(h float64) {
	const rounding = 1e-14
	for i, gradient := range s.gradients {
		row, turnover := s.jacobian[i*s.n:(i+1)*s.n], 0.0
		for _, partial := range gradient {
			if partial.Input < s.n {
				turnover += math.Abs(row[partial.Input] * s.x[partial.Input])
			}
		}
		size := max(math.Abs(s.x[i]), math.Abs(s.step.to[i]), s.floors[i])
		s.step.allowed[i] = s.Tolerance*size + rounding*turnover/(1/h+math.Abs(row[i]))
	}
}

func (r *rodas) misfit(errors []float64) float64 {
	worst := 0.0
	for i, e := range errors {
		worst = max(worst, math.Abs(e)/r.allowed[i])
	}
	if math.IsNaN(worst) {
		return math.Inf(1)
	}
	return worst
}

// keepSigns takes back a fall below zero that is within the error: an autocatalytic variable would run away from there.
func (s *Solver) keepSigns() {
	for i, value := range s.step.to {
		if value < 0 && s.x[i] >= 0 && -value < s.Tolerance*s.floors[i] {
			s.step.to[i] = min(-value, s.x[i])
		}
		// Products of such numbers are subnormal, and slow.
		if math.Abs(value) < 1e-100*s.floors[i] {
			s.step.to[i] = 0
		}
	}
}
