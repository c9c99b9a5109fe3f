package main

import (
	"flag"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/examples/testenv"
)

var msolveFactor = flag.Float64("msolve-factor", 0, "stop msolve on a basis after so many times moiety's processor time (default: let it finish)")

// katsura writes Katsura's system in n variables, in msolve's format.
func katsura(n, characteristic int) string {
	names, sum := make([]string, n), "x0"
	for i := range names {
		names[i] = "x" + strconv.Itoa(i)
		if i > 0 {
			sum += "+2*" + names[i]
		}
	}
	equations := []string{sum + "-1"}
	for m := range n - 1 {
		// The sum of x|i|·x|m−i| over all i, with like terms collected, as msolve needs.
		var terms []string
		for i := (m + 1) / 2; i < n; i++ {
			if 2*i == m {
				terms = append(terms, names[i]+"^2")
			} else if m == 0 {
				terms = append(terms, "2*"+names[i]+"^2")
			} else {
				terms = append(terms, "2*"+names[max(m-i, i-m)]+"*"+names[i])
			}
		}
		equations = append(equations, strings.Join(terms, "+")+"-"+names[m])
	}
	return fmt.Sprintf("%s\n%d\n%s\n", strings.Join(names, ","), characteristic, strings.Join(equations, ",\n"))
}

// besideMsolve runs both programs on a system, on one thread, and returns moiety's share
// of the time and memory. If msolve was stopped, the true shares are no larger.
func besideMsolve(b *testing.B, moiety, text string, msolveFlags ...string) (cpu, memory float64) {
	const limit = 1200
	system := filepath.Join(b.TempDir(), "system.ms")
	if err := os.WriteFile(system, []byte(text), 0o666); err != nil {
		b.Fatal(err)
	}
	msolve := append([]string{testenv.Program(b, *msolvePath), "-g", "2", "-t", "1", "-f", system, "-o", os.DevNull}, msolveFlags...)
	own := reportGroebner(b, limit, moiety, "groebner", system, "--threads", "1", "-o", os.DevNull)
	msolveLimit := limit
	if *msolveFactor > 0 {
		msolveLimit = 1 + int(*msolveFactor*own.cpu)
	}
	peer, _, finished := timeGroebner(b, msolveLimit, msolve...)
	if !finished {
		b.ReportMetric(1, "msolve-stopped")
	}
	b.ReportMetric(peer.cpu, "msolve-cpu-s")
	b.ReportMetric(peer.megabytes, "msolve-MB")
	b.ReportMetric(own.cpu/peer.cpu, "moiety/cpu")
	b.ReportMetric(own.megabytes/peer.megabytes, "moiety/memory")
	return own.cpu / peer.cpu, own.megabytes / peer.megabytes
}

func BenchmarkBasesOverQ(b *testing.B) {
	moiety := buildMoiety(b)
	systems := map[string]string{"katsura9": katsura(9, 0), "katsura10": katsura(10, 0)}
	cpuProduct, memoryProduct, count := 1.0, 1.0, 0.0
	for _, name := range []string{"katsura9", "katsura10", "cyclic7", "cyclic8", "noon8", "reimer7"} {
		b.Run(name, func(b *testing.B) {
			if systems[name] == "" {
				text, err := os.ReadFile(testenv.Corpus(b, "groebner", name+".ms"))
				if err != nil {
					b.Fatal(err)
				}
				parts := strings.SplitN(string(text), "\n", 3)
				systems[name] = parts[0] + "\n0\n" + parts[2]
			}
			cpu, memory := besideMsolve(b, moiety, systems[name])
			cpuProduct, memoryProduct, count = cpuProduct*cpu, memoryProduct*memory, count+1
			b.ReportMetric(math.Pow(cpuProduct, 1/count), "cpu-geomean-so-far")
			b.ReportMetric(math.Pow(memoryProduct, 1/count), "memory-geomean-so-far")
		})
	}
}

// BenchmarkKatsuraModuloAPrime gives msolve its fastest mode. Each size takes six or seven
// times as long as the one before, nearly all of it in msolve. For a quick bound on one
// size, use -bench KatsuraModuloAPrime/14 -msolve-factor 2.
func BenchmarkKatsuraModuloAPrime(b *testing.B) {
	moiety := buildMoiety(b)
	for n := 11; n <= 14; n++ {
		b.Run(strconv.Itoa(n), func(b *testing.B) { besideMsolve(b, moiety, katsura(n, 1073741827), "-l", "44") })
	}
}
