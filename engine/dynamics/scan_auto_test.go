package dynamics_test

import (
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/engine/dynamics"
	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/examples/testenv"
)

// The models have no laws, and one branch that holds all their special points.
var autoCases = []struct{ name, model, vary string }{
	{"switch", "m' = p + 9/5*x^2/(1 + x^2) - m; x' = (m - x)/2", "p 0.01 1"},
	{"Goodwin", "x' = p/(1 + z^12) - x; y' = x - 9/10*y; z' = y - 11/10*z", "p 0.5 20"},
	{"glycolysis", "x' = -x + y/20 + x^2*y; y' = p - y/20 - x^2*y", "p 0.1 2"},
	{"Morris-Lecar", "v' = p - (v + 1/2)/2 - 2*w*(v + 7/10) - (1 + tanh((v + 1/100)/(3/20)))*(v - 1)/2; " +
		"w' = cosh((v - 1/10)/(29/100))*((1 + tanh((v - 1/10)/(29/200)))/2 - w)/3; v(0) = -1/2; w(0) = 1/100", "p -0.1 0.4"},
	{"toggle", toggle, "p 1 10"},
}

// An auto is AUTO-07p, linked with all the models. PAR(2) chooses one.
type auto struct{ program, folder string }

func newAuto(t testing.TB) auto {
	testenv.Program(t, "auto-07p")
	compiler := testenv.Program(t, "gfortran")
	home := os.Getenv("AUTO_DIR")
	if home == "" {
		home = "/usr/lib/auto-07p"
	}
	objects, _ := filepath.Glob(filepath.Join(home, "lib", "*.o"))
	if len(objects) == 0 {
		testenv.Missing(t, "the objects of AUTO-07p, which AUTO_DIR names")
	}
	var source strings.Builder
	source.WriteString("subroutine func(n, u, icp, par, ijac, f, dfdu, dfdp)\nimplicit double precision (a-h, o-z)\n" +
		"dimension u(n), icp(*), par(*), f(n), dfdu(*), dfdp(*)\np = par(1)\n")
	for k, c := range autoCases {
		sys, _ := scanInput(t, c.model, c.vary)
		fmt.Fprintf(&source, "if (nint(par(2)) == %d) then\n", k)
		names := map[string]*expr.Expr{}
		for j, name := range sys.VariableNames() {
			names[name] = expr.Sym("v" + name)
			fmt.Fprintf(&source, "v%s = u(%d)\n", name, j+1)
		}
		for j, rate := range sys.RHS() {
			text := regexp.MustCompile(`\d+`).ReplaceAllString(expr.Substitute(rate, names).String(), "${0}d0")
			fmt.Fprintf(&source, "f(%d) = %s\n", j+1, strings.ReplaceAll(text, "^", "**"))
		}
		source.WriteString("end if\n")
	}
	source.WriteString("end\n")
	for _, unused := range []string{"stpnt", "bcnd", "icnd", "fopt", "pvls"} {
		fmt.Fprintf(&source, "subroutine %s\nend\n", unused)
	}
	a := auto{folder: t.TempDir()}
	a.program = filepath.Join(a.folder, "models")
	if err := os.WriteFile(a.program+".f90", []byte(source.String()), 0o600); err != nil {
		t.Fatal(err)
	}
	flags := []string{"-O", "-fopenmp", "-ffree-line-length-none", "-o", a.program, a.program + ".f90"}
	if out, err := exec.CommandContext(t.Context(), compiler, append(flags, objects...)...).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	return a
}

// follow returns the special points that AUTO meets from the left end of a diagram.
func (a auto) follow(t testing.TB, model int, d *dynamics.Diagram) (points []dynamics.Point) {
	start := d.Arcs[slices.IndexFunc(d.Arcs, func(arc dynamics.Arc) bool { return arc.Points[0][len(d.Variables)] == d.Low })].Points[0]
	var values []string
	for j := range d.Variables {
		values = append(values, fmt.Sprintf("%d: %.15e", j+1, start[j]))
	}
	cmd := exec.CommandContext(t.Context(), a.program)
	cmd.Dir, cmd.Env = a.folder, append(os.Environ(), "OMP_NUM_THREADS=1")
	cmd.Stdin = strings.NewReader(fmt.Sprintf("NDIM=%d, IPS=1, IRS=0, ILP=1, ICP=[1], ISP=2, ISW=1, MXBF=0, JAC=0, IID=0\n"+
		"NMX=5000, NPR=5000, ITMX=30, ITNW=8, NWTN=4, EPSL=1e-10, EPSU=1e-10, EPSS=1e-9\nDS=0.001, DSMIN=1e-8, DSMAX=0.02, IADS=1\n"+
		"U={%s}\nPAR={1: %.15e, 2: %d}\nRL0=%.15e, RL1=%.15e, A0=0, A1=1e9\n",
		len(values), strings.Join(values, ", "), d.Low, model, d.Low-1, d.High))
	out, err := cmd.CombinedOutput()
	table, readErr := os.ReadFile(filepath.Join(a.folder, "fort.7"))
	if err != nil || readErr != nil {
		t.Fatalf("%v, %v: %s", err, readErr, out)
	}
	kinds := map[string]string{"1": "branch", "2": "fold", "3": "hopf"}
	for line := range strings.Lines(string(table)) {
		if fields := strings.Fields(line); len(fields) > 4 && fields[0] != "0" && kinds[fields[2]] != "" {
			at, _ := strconv.ParseFloat(fields[4], 64)
			points = append(points, dynamics.Point{Kind: kinds[fields[2]], At: at})
		}
	}
	slices.SortFunc(points, func(p, q dynamics.Point) int { return int(math.Copysign(1, p.At-q.At)) })
	return points
}

func TestPointsAgreeWithAUTO(t *testing.T) {
	a := newAuto(t)
	for k, c := range autoCases {
		d := scanOf(t, c.model, c.vary)
		// AUTO takes derivatives by differences, which limits its digits.
		theirs := a.follow(t, k, d)
		same := func(p, q dynamics.Point) bool { return p.Kind == q.Kind && math.Abs(p.At-q.At) <= 1e-6*math.Abs(p.At) }
		if len(theirs) == 0 || !slices.EqualFunc(d.Points, theirs, same) {
			t.Errorf("%s: %s, but AUTO has %+v", c.name, outline(d), theirs)
		}
	}
}

// AUTO is given a start, follows one branch and proves nothing. Its time is that
// of its process, without the compiler's.
func BenchmarkScanBesideAUTO(b *testing.B) {
	a := newAuto(b)
	for k, c := range autoCases {
		sys, sweep := scanInput(b, c.model, c.vary)
		d := scanOf(b, c.model, c.vary)
		b.Run(c.name+"/moiety", func(b *testing.B) {
			for b.Loop() {
				if _, err := dynamics.Scan(b.Context(), sys, sweep); err != nil {
					b.Fatal(err)
				}
			}
		})
		b.Run(c.name+"/AUTO", func(b *testing.B) {
			for b.Loop() {
				a.follow(b, k, d)
			}
		})
	}
}
