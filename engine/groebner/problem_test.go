package groebner

import (
	"context"
	"errors"
	"io"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/moiety-crn/moiety/engine/poly"
)

func TestSolveWritesTheBasis(t *testing.T) {
	for text, want := range map[string]string{
		"x,y\n0\n2*x^2 - y,\nx*y\n - 1/3,\n":          "y^2-2/3*x\nx*y-1/3\nx^2-1/2*y\n",
		"\ufeffx, y\r\n7\r\n(x + 1)^2 - y, 1/2*y - 1": "y+5\nx^2+2*x+6\n",
		"x\n5\nx, x + 1": "1\n",
		"x\n5\n5*x":      "",
	} {
		var got strings.Builder
		solution := must(must(ParseMsolve(t.Context(), "f.ms", text)).Solve(t.Context(), Options{}))
		if n := must(solution.WriteTo(&got)); got.String() != want || int(n) != len(want) {
			t.Errorf("%q gives %q, want %q", text, got.String(), want)
		}
	}
}

func TestThreadsWriteInOrderAndStopAtAFault(t *testing.T) {
	problem := Problem{strings.Fields("a b c d e f g h"), Ring{Variables: 8, Characteristic: 32003}, katsura(7)}
	var got, want strings.Builder
	must(must(problem.Solve(t.Context(), Options{})).WriteTo(&want))
	solution := must(problem.Solve(t.Context(), Options{Threads: 3}))
	if must(solution.WriteTo(&got)); got.String() != want.String() || strings.Count(got.String(), "\n") != 74 {
		t.Errorf("three threads write %.200s", got.String())
	}
	reader, writer := io.Pipe()
	_ = reader.Close()
	if _, err := solution.WriteTo(writer); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("a closed pipe gives %v", err)
	}
}

func TestParseMsolveNamesThePlace(t *testing.T) {
	for text, want := range map[string]string{
		"":                          "f.ms:1:1: expected the name of a variable",
		"x,2y\n0\nx":                "f.ms:1:3: expected the name of a variable",
		"x,y,x\n0\nx":               "f.ms:1:5: the variable x is listed twice",
		"x,y\n12\nx":                "f.ms:2:1: expected the characteristic",
		"x,y\nx+y":                  "f.ms:2:1: expected the characteristic",
		"x,y\n0\n":                  "f.ms:3:1: expected a polynomial",
		"x,y\n0\nx,,y":              "f.ms:3:3: expected a polynomial",
		"x,y\n0\nx,\ny+\n x^*2":     "f.ms:5:4: ",
		"x,y\n0\nx+1\ny+1":          "f.ms:4:1: ",
		"x,yz\n0\nx,\nyz + z":       "f.ms:4:6: z is not among the variables",
		"x,y\n0\nx, 1/y":            "f.ms:3:4: 1/y: not a polynomial",
		"x,y\n0\nexp(y)":            "f.ms:3:1: exp(y): not a polynomial",
		"x,y\n7\n1/14*x":            "f.ms:3:1: this polynomial divides by the characteristic",
		"x,y\n0\nx^99999999999 - y": "f.ms:3:1: ",
		"x,y\n0\n(x + y)^1000000":   "f.ms:3:1: (x + y)^1000000: too large",
		"x,y\n0\nx - 1e999999999":   "f.ms:3:5: ",
		"x,y\n0\nx - 9^9^9^9":       "f.ms:3:",
		"x,y\n0\ny, x - " + strings.Repeat("9", 50_000):                                        "f.ms:3:8: ",
		"x,y\n0\n" + strings.Repeat("(", 50_000):                                               "f.ms:3:",
		"x,y\n0\n" + strings.Repeat("x^1000000*(1 + ", 2200) + "0" + strings.Repeat(")", 2200): "f.ms:3:",
	} {
		if _, err := ParseMsolve(t.Context(), "f.ms", text); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%.80q: got %.200v, want %s", text, err, want)
		}
	}
}

func FuzzParseMsolve(f *testing.F) {
	f.Add("x,y\n0\n2*x^2 - y,\nx*y\n - 1/3,\n")
	f.Add("a,e\n7\n(a + 1)^2 - 2e-1, -a*e^0+ 3*a*a")
	f.Add("x,y\n2147483647\nx^65535*y^65536 - 99999999999999999999/7*x^1000001")
	place := regexp.MustCompile(`^f:\d+:\d+: `)
	f.Fuzz(func(t *testing.T, text string) {
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		problem, err := ParseMsolve(ctx, "f", text)
		if err != nil {
			if ctx.Err() == nil && !place.MatchString(err.Error()) {
				t.Fatalf("the error %q names no place", err)
			}
			return
		}
		r := msolveReader{Problem: *problem, text: text, ring: poly.NewRing(problem.Names...), monomials: map[string]poly.Monomial{}}
		for item := range strings.FieldsFuncSeq(text, func(c rune) bool { return c == ',' || c == '\n' }) {
			if quick, ok := r.expanded(item); ok {
				if slow, err := r.formula(ctx, item, 0); ctx.Err() == nil && (err != nil || !slow.Equal(quick)) {
					t.Fatalf("%q reads as %v, and as %v (%v)", item, quick, slow, err)
				}
			}
		}
	})
}

func BenchmarkWriteKatsura10(b *testing.B) {
	problem := Problem{strings.Fields("a b c d e f g h i j k"), Ring{Variables: 11, Characteristic: 1<<30 + 3}, katsura(10)}
	solution := must(problem.Solve(b.Context(), Options{}))
	for b.Loop() {
		b.SetBytes(must(solution.WriteTo(io.Discard)))
	}
}

func TestIndexedNamesAreReadLikePlainOnes(t *testing.T) {
	const text = "a,b,c\n0\na^2 - b*c,\n(a + c)*(b - 1)"
	plain := must(ParseMsolve(t.Context(), "plain.ms", text))
	indexed := must(ParseMsolve(t.Context(), "indexed.ms", strings.NewReplacer("a", "x[1]", "b", "x[1][20]", "c", "y(3)").Replace(text)))
	if !samePolys(plain.Generators, indexed.Generators) || indexed.Names[1] != "x[1][20]" {
		t.Errorf("got %v in %v", indexed.Generators, indexed.Names)
	}
	if _, err := ParseMsolve(t.Context(), "m.ms", "x[1]\n0\nx[2]"); err == nil {
		t.Error("x[2] is read, though it is not listed")
	}
}

func TestALiftedSolutionIsWrittenAsTheExactOne(t *testing.T) {
	// The denominators have high powers of small primes, and large primes that cancel in some terms.
	const text = "x,y,z\n0\n2^70*3*1000003*x^2 + 1000003*y*z - 6*x + (2^89 - 1)*z - 5,\n(2^89 - 1)*y^2 - 7*x*z + 4*y - 1,\n9*z^2 - x*y - z + 2^70\n"
	ctx := t.Context()
	p := must(ParseMsolve(ctx, "system", text))
	l := must(liftElements(ctx, p.Ring, p.Generators, newPrimeSource(p.Generators), 1))
	var lifted, exact strings.Builder
	must((&Solution{names: p.Names, image: l.first.System, lifted: l.elements}).WriteTo(&lifted))
	must((&Solution{names: p.Names, basis: must(exactBasis(ctx, p.Ring, p.Generators, 0))}).WriteTo(&exact))
	if lifted.String() != exact.String() {
		t.Errorf("got\n%s\nwant\n%s", &lifted, &exact)
	}
}
