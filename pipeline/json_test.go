package pipeline

import (
	"bytes"
	"context"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
)

// everyStage lists models on which, between them, every stage has a result.
var everyStage = []struct {
	example string
	options Options
}{
	{"michaelis-menten.crn", Options{Stages: []string{allStages}, Measure: []string{"S", "P"}, Identify: IdentifyOptions{Observe: []string{"S"}}}},
	{"lotka-volterra.ode", Options{Stages: []string{allStages}, Domain: Complex}},
	{"two-compartments.xml", Options{Stages: []string{allStages}}},
	{"epidemic.xml", Options{}},
	{"switch.ode", Options{Stages: []string{"scan"}, Scan: ScanOptions{Vary: "signal=0:0.3"}}},
	{"outbreak.ode", Options{Infected: []string{"E", "I"}, Conserved: []string{"S + E + I + R"}}},
	{"pump.crn", Options{Stages: []string{"positivity", "leaks", "persistence"}}},
	{"mapk.xml", Options{Stages: []string{"completeness", "core", "binomiality", "multistationarity"}}},
	{"michaelis-menten.crn", Options{Approximate: ApproximateOptions{Small: []string{"kcat"}}}},
}

func exampleReport(t testing.TB, example string, options Options) *Report {
	text, err := os.ReadFile(filepath.Join("..", "examples", example))
	if err != nil {
		t.Fatal(err)
	}
	options.Solvers = []string{"none"}
	return checkText(t, example, string(text), options)
}

func stored(t testing.TB, report *Report) []byte {
	var buffer bytes.Buffer
	if err := report.WriteJSON(&buffer); err != nil {
		t.Fatal(err)
	}
	return buffer.Bytes()
}

var examplesOnce struct {
	sync.Once
	reports [][]byte
}

func storedExamples(t testing.TB) [][]byte {
	examplesOnce.Do(func() {
		for _, c := range everyStage {
			examplesOnce.reports = append(examplesOnce.reports, stored(t, exampleReport(t, c.example, c.options)))
		}
	})
	return examplesOnce.reports
}

func TestStoredReportsOpenWholeAndVerify(t *testing.T) {
	seen := map[Node]bool{}
	for _, data := range storedExamples(t) {
		report, err := ReadReport("stored.json", data)
		if err != nil {
			t.Fatal(err)
		}
		if diff := cmp.Diff(string(data), string(stored(t, report))); diff != "" {
			t.Errorf("%s changes when read and written:\n%s", report.Source, diff)
		}
		findings, err := Verify(t.Context(), report, time.Minute)
		if err != nil || report.Fault() != nil {
			t.Fatal(err, report.Fault())
		}
		for _, finding := range findings {
			if finding.Standing == Refuted {
				t.Errorf("%s: %+v", report.Source, finding)
			}
		}
		for _, stage := range Stages() {
			seen[stage] = seen[stage] || report.Outcome(stage).Status == OK
		}
	}
	for stage, ok := range seen {
		if !ok {
			t.Errorf("no example has a result of %s", stage.Name())
		}
	}
}

func TestTheSameInputGivesTheSameBytes(t *testing.T) {
	timings := regexp.MustCompile(`"seconds": [^,\n]+`)
	for i, c := range everyStage {
		first, second := storedExamples(t)[i], stored(t, exampleReport(t, c.example, c.options))
		if diff := cmp.Diff(string(timings.ReplaceAll(first, nil)), string(timings.ReplaceAll(second, nil))); diff != "" {
			t.Errorf("%s:\n%s", c.example, diff)
		}
	}
}

func TestADamagedReportIsNamed(t *testing.T) {
	whole := string(storedExamples(t)[0])
	for text, want := range map[string]string{
		whole[:strings.Index(whole, `"version"`)]:                  "r.json:4: ",
		strings.Replace(whole, `"schema": 1`, `"schema": 99`, 1):   "needs a newer moiety",
		strings.Replace(whole, `"status": "ok"`, `"status": 7`, 1): "stage equilibria",
		`{"name": "some other JSON"}`:                              `lacks "schema"`,
	} {
		if _, err := ReadReport("r.json", []byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v, want %q", err, want)
		}
	}
}

func TestAReportOpensAsWindowsSavesIt(t *testing.T) {
	plain := storedExamples(t)[0]
	for _, saved := range []encoding.Encoding{unicode.UTF8BOM, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)} {
		data, _ := saved.NewEncoder().Bytes(bytes.ReplaceAll(plain, []byte("\n"), []byte("\r\n")))
		if report, err := ReadReport("r.json", data); err != nil || !bytes.Equal(stored(t, report), plain) {
			t.Errorf("%v: another report, or %v", saved, err)
		}
	}
}

// FuzzReadReport wants what is read to be written again, and verified without a panic.
func FuzzReadReport(f *testing.F) {
	for _, data := range storedExamples(f) {
		report, _ := ReadReport("seed", data)
		// A seed for each stage keeps inputs short, and mutations near the results.
		for _, stage := range Stages() {
			if outcome := report.Outcome(stage); outcome.Status == OK {
				one := *report
				one.outcomes = map[string]Outcome{stage.Name(): outcome}
				f.Add(stored(f, &one))
			}
		}
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		report, err := ReadReport("fuzz.json", data)
		if err != nil {
			return
		}
		if _, err := ReadReport("again.json", stored(t, report)); err != nil {
			t.Fatal(err)
		}
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		findings, _ := Verify(ctx, report, time.Second)
		for _, finding := range findings {
			if strings.Contains(finding.Text, "internal fault") {
				t.Fatalf("%+v", finding)
			}
		}
	})
}
