package petab

import (
	"fmt"
	"io/fs"
	"maps"
	"strings"
	"testing"

	"github.com/moiety-crn/moiety/engine/ode"
)

// The tables have | for a tab.
var sample = map[string]string{
	"p.yaml": "format_version: 1\nparameter_file: par.tsv\nproblems:\n- sbml_files: [m.ode]\n  condition_files:\n  - con.tsv\n" +
		"  observable_files: [obs.tsv]\n  measurement_files: [mea.tsv]\n",
	"m.ode":   "let total = A + B\nA' = -k*u*A + r*B\nB' = k*u*A - r*B\nA(0) = 1\nB(0) = 0\nk = 1\nr = 1\nu = 0\n",
	"par.tsv": "parameterId|nominalValue|estimate\nk|2E-01|1\nr|3|0\nscale||1\nsd|1|1\nstart|5|1\n",
	"con.tsv": "conditionId|conditionName|u|A\nrest||0.5|start\ndose|a \"high\" dose|10|NaN\n",
	"obs.tsv": "observableId|observableFormula|noiseFormula\nb|observableParameter1_b*B + observableParameter2_b|noiseParameter1_b*scale\n" +
		"all|log(total, 2) + log10(time + 1)|sd*all\n",
	"mea.tsv": "observableId|preequilibrationConditionId|simulationConditionId|time|observableParameters|noiseParameters\n" +
		"b|rest|dose|1|scale;0|sd\nb|rest|dose|7.5|scale; 0|sd\nb|rest|dose|inf|1;r|0.1\nall||rest|2||\n",
}

func read(files map[string]string) (*ode.System, error) {
	text := func(path, _ string) (string, error) {
		if text, ok := files[path]; ok {
			return strings.ReplaceAll(text, "|", "\t"), nil
		}
		return "", fs.ErrNotExist
	}
	return Read("p.yaml", files["p.yaml"], Files{Text: text, Model: func(path, name string) (*ode.System, error) { return ode.Parse(name, files[path]) }})
}

func summary(s *ode.System) string {
	study := s.Study
	return fmt.Sprintln(s.Parameters, study.Parameters, study.Estimated, study.Noise, study.Snapshots, study.Conditions, study.Runs)
}

const sampleSummary = "[{k  1/5} {u  0} {r  3}] [{scale  <nil>} {start  5}] [k scale start] [sd] [all] " +
	"[{rest [{u 1/2} {A start}]} {dose [{u 10}]}] " +
	"[{rest dose [{b scale*B 7.5 false} {b B + r 0 true}]} { rest [{all ln(A + B)/ln(2) + ln(t + 1)/ln(10) 2 false}]}]\n"

func TestTablesAsSpreadsheetsSaveThem(t *testing.T) {
	for name, change := range map[string]func(string) string{
		"as they are": func(s string) string { return s },
		"a mark":      func(s string) string { return "\ufeff" + s },
		"CRLF":        func(s string) string { return strings.ReplaceAll(s, "\n", "\r\n") },
		"empty rows":  func(s string) string { return "\n||\n" + strings.ReplaceAll(s, "\n", "\n|| \n\n") },
		"spaces":      func(s string) string { return strings.NewReplacer("|", " |\u00a0", "\n", "  \n").Replace(s) },
		"more tabs":   func(s string) string { return strings.ReplaceAll(s, "\n", "||\n") },
		"a title":     func(s string) string { return "Table 1\n\n" + s },
		"capitals": func(s string) string {
			header, rest, _ := strings.Cut(s, "\n")
			return strings.ReplaceAll(header, "Id", "ID") + "\n" + rest
		},
		"commas": func(s string) string {
			return `"` + strings.TrimSuffix(strings.NewReplacer(`"`, `""`, "|", `","`, "\n", "\"\n\"").Replace(s), `"`)
		},
	} {
		files := maps.Clone(sample)
		for file := range files {
			if strings.HasSuffix(file, ".tsv") {
				files[file] = change(files[file])
			}
		}
		if s, err := read(files); err != nil {
			t.Errorf("%s: %v", name, err)
		} else if summary(s) != sampleSummary {
			t.Errorf("%s:\n%swant\n%s", name, summary(s), sampleSummary)
		}
	}
}

func TestFaultsHaveTheirFileLineAndCause(t *testing.T) {
	for _, c := range []struct{ file, old, new, want string }{
		{"p.yaml", ": 1", ": 2.0.0", "p.yaml:1: the problem is in PEtab format 2.0.0, and only format 1"},
		{"p.yaml", "con.tsv", "gone.tsv", "p.yaml:6: the condition table cannot be read"},
		{"p.yaml", "con.tsv", "../con.tsv", "p.yaml:6: ../con.tsv leads out of the folder"},
		{"p.yaml", "con.tsv", "https://host.invalid/con.tsv", "p.yaml:6: https://host.invalid/con.tsv is an address"},
		{"p.yaml", "observable_files", "observables", "p.yaml:4: the key observable_files is missing"},
		{"p.yaml", "[m.ode]", "[m.ode, n.ode]", "p.yaml:4: only a problem with one model"},
		{"p.yaml", "  - con", "\t- con", "p.yaml:6: this is not valid YAML"},
		{"par.tsv", "estimate", "fit", "par.tsv:1: the parameter table has no column estimate"},
		{"par.tsv", "r|3|0", "r|3|maybe", `par.tsv:3: estimate is "maybe"`},
		{"par.tsv", "r|3|0", "r|3,5|0", "par.tsv:3: nominalValue is \"3,5\": a decimal comma"},
		{"par.tsv", "r|3|0", "r||0", "par.tsv:3: r is not estimated, and so needs a nominalValue"},
		{"par.tsv", "r|3|0", "k|3|0", "par.tsv:3: the parameterId k occurs twice"},
		{"par.tsv", "r|3|0", "A|3|0", "par.tsv:3: A is no parameter"},
		{"par.tsv", "r|3|0", "r|3|0|9", `par.tsv:3: the cell "9" has no column`},
		{"con.tsv", "|u|", "|uu|", `con.tsv:1: the column "uu" is no id of the model; did you mean u?`},
		{"con.tsv", "|u|", "|total|", "con.tsv:1: a rule of the model sets total"},
		{"con.tsv", "|u|", "|A|", "con.tsv:1: the column A occurs twice"},
		{"con.tsv", "start", "stort", "con.tsv:2: A names stort, which is no parameter of the table or of the model; did you mean start?"},
		{"con.tsv", "rest||", "rest|\"open|", "con.tsv:2: the quotation mark"},
		{"obs.tsv", "*B", "*C", "obs.tsv:2: observableFormula has the name C"},
		{"obs.tsv", "*B", "*)", "obs.tsv:2: in observableFormula, column"},
		{"obs.tsv", "log10", "lg", "obs.tsv:3: in observableFormula, lg(time + 1) calls no known function"},
		{"mea.tsv", "preequilibration", "preequilibraton", "mea.tsv:1: the measurement table has a column \"preequilibratonConditionId\"; did you mean"},
		{"mea.tsv", "all|", "al|", `mea.tsv:5: the observable table has no "al"; did you mean all?`},
		{"mea.tsv", "dose|1|", "dos|1|", `mea.tsv:2: the condition table has no "dos"`},
		{"mea.tsv", "7.5", "noon", `mea.tsv:3: time is "noon", which is not a number`},
		{"mea.tsv", "7.5", "-1", "mea.tsv:3: the time -1 is negative"},
		{"mea.tsv", "1;r", "1", "mea.tsv:4: observableParameters has 1 values, but the formula of b has 2"},
		{"mea.tsv", sample["mea.tsv"], "\n", "mea.tsv:1: the measurement table is empty"},
	} {
		files := maps.Clone(sample)
		files[c.file] = strings.Replace(files[c.file], c.old, c.new, 1)
		if _, err := read(files); err == nil || !strings.HasPrefix(err.Error(), c.want) {
			t.Errorf("%s for %s: %v; want %s", c.new, c.old, err, c.want)
		}
	}
}

func TestATablesParameterMayHaveTheNameOfTheTime(t *testing.T) {
	files := maps.Clone(sample)
	for name, text := range files {
		files[name] = strings.ReplaceAll(text, "start", "t")
	}
	s, err := read(files)
	if err != nil || s.Time == "t" || !strings.Contains(summary(s), "ln("+s.Time+" + 1)") {
		t.Errorf("%+v, %v", s, err)
	}
}

func FuzzRead(f *testing.F) {
	names := []string{"p.yaml", "par.tsv", "con.tsv", "obs.tsv", "mea.tsv"}
	for i, name := range names {
		f.Add(uint(i), sample[name])
	}
	f.Fuzz(func(t *testing.T, which uint, text string) {
		files := maps.Clone(sample)
		files[names[which%uint(len(names))]] = text
		if s, err := read(files); err == nil && len(s.Study.Runs) == 0 {
			t.Error("a problem without runs")
		}
	})
}
