package batch

import (
	"archive/zip"
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/moiety-crn/moiety/examples/testenv"
)

func zipOf(names ...string) string {
	var data bytes.Buffer
	w := zip.NewWriter(&data)
	for _, name := range names {
		member, _ := w.Create(name)
		fmt.Fprint(member, "A -> B")
	}
	_ = w.Close()
	return data.String()
}

func TestInputsAreFoundAndNamedApart(t *testing.T) {
	t.Chdir(t.TempDir())
	for file, content := range map[string]string{
		"in/a/m.xml": "", "in/b/M.XML": "", "in/a/twin.ode": "", "in/a/twin.crn": "", "in/packed.xml.gz": "", "in/index.xml": "",
		"in/bare": `<sbml xmlns="http://www.sbml.org/sbml/level2">`, "in/README": "text", "in/notes.txt": "", "in/.git/x.xml": "", "in/out/old.xml": "",
		"in/many.zip":    zipOf("../../up.crn", "/abs/root.crn", `..\..\win.crn`, "__MACOSX/._x.xml", "data.csv"),
		"in/combine.zip": zipOf("manifest.xml", "one.xml", "two.xml"),
	} {
		if os.MkdirAll(filepath.Dir(file), 0o777) != nil || os.WriteFile(file, []byte(content), 0o666) != nil {
			t.Fatal("cannot write", file)
		}
	}
	var names []string
	for _, in := range listInputs([]string{"in", "./in/bare", "missing.xml"}, "in/out") {
		names = append(names, in.Name)
	}
	want := []string{"a_m", "twin_crn", "twin_ode", "b_M", "bare", "combine", "in_index", "up", "win", "root", "packed", "missing"}
	if diff := cmp.Diff(want, names); diff != "" {
		t.Error(diff)
	}
}

func TestShardsPartitionEvenlyInAnyOrder(t *testing.T) {
	source := rand.New(rand.NewPCG(5, 6))
	const largest = 1000
	inputs := make([]input, 300)
	for i := range inputs {
		inputs[i] = input{Name: fmt.Sprint("m", i), size: source.Int64N(largest)}
	}
	shuffled := slices.Clone(inputs)
	source.Shuffle(len(shuffled), func(i, j int) { shuffled[i], shuffled[j] = shuffled[j], shuffled[i] })
	seen, loads := map[string]int{}, make([]int64, 7)
	for i := range loads {
		shard := Shard{i + 1, len(loads)}
		if !slices.Equal(shard.of(inputs), shard.of(shuffled)) {
			t.Fatalf("shard %v depends on the order of the inputs", shard)
		}
		for _, in := range shard.of(inputs) {
			seen[in.Name]++
			loads[i] += in.size
		}
	}
	if slices.ContainsFunc(inputs, func(in input) bool { return seen[in.Name] != 1 }) || slices.Max(loads)-slices.Min(loads) > largest {
		t.Errorf("not an even partition: loads %v", loads)
	}
}

func TestQuotedWordsSurviveTheShell(t *testing.T) {
	words := []string{"plain", "", "two words", "it's", `$(echo x) "q" \ *`, "a;b", "line\n#SBATCH --x"}
	out, err := exec.Command(testenv.Program(t, "sh"), "-c", `printf '%s|' `+Quote(words...)).Output()
	if want := strings.Join(words, "|") + "|"; err != nil || string(out) != want {
		t.Errorf("got %q (%v), want %q", out, err, want)
	}
}
