package reports

import (
	"encoding/csv"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/moiety-crn/moiety/examples/testenv"
	"github.com/moiety-crn/moiety/pipeline"
)

// chain is a network of n species in a row, with ids as modelling tools make them up.
func chain(n int) string {
	var b strings.Builder
	for i := range n - 1 {
		fmt.Fprintf(&b, "species_%d <-> species_%d\n", i, i+1)
	}
	return b.String()
}

// buildSite draws reports, each under its source's name, and returns the files.
func buildSite(t *testing.T, reports []*pipeline.Report, formats ...Format) map[string]string {
	dir := t.TempDir()
	site := NewSite(dir, formats...)
	for _, r := range reports {
		if err := site.Add(strings.TrimSuffix(r.Source, filepath.Ext(r.Source)), r); err != nil {
			t.Fatal(err)
		}
	}
	if err := site.WriteIndex(); err != nil {
		t.Fatal(err)
	}
	files := map[string]string{}
	for _, file := range must(os.ReadDir(dir)) {
		files[file.Name()] = string(must(os.ReadFile(filepath.Join(dir, file.Name()))))
	}
	return files
}

func TestTheOrderOfAddingDoesNotShow(t *testing.T) {
	backward := slices.Clone(samples())
	slices.Reverse(backward)
	if diff := cmp.Diff(buildSite(t, samples(), HTML, Markdown), buildSite(t, backward, HTML, Markdown)); diff != "" {
		t.Error(diff)
	}
}

func TestReleasedColumnsKeepTheirPlaces(t *testing.T) {
	files := buildSite(t, []*pipeline.Report{check("binding.crn", "A + B <-> C", pipeline.Options{Solvers: []string{"none"}, Timeout: testenv.Patience})}, Markdown)
	const released = "model,source,title,biomodels_id,class,variables,parameters,reactions,linear,semipositive,monomial,loglinear,completeness,binomiality,"
	if header, _, _ := strings.Cut(files["summary.csv"], "\n"); !strings.HasPrefix(header, released) || !strings.HasSuffix(header, ",seconds,error") {
		t.Errorf("the header is %s", header)
	}
}

func TestTheIndexAndItsCSV(t *testing.T) {
	options := stages("linear", "completeness")
	files := buildSite(t, []*pipeline.Report{
		check("binding.crn", "A + B <-> C", options), check("decay.ode", "time t\nx' = sin(t) - x", options), check("empty.ode", "", options),
	}, Markdown)
	records := must(csv.NewReader(strings.NewReader(files["summary.csv"])).ReadAll())
	for column, want := range map[string][]string{
		"model": {"binding", "decay", "empty"}, "class": {"polynomial", "other", "unreadable"}, "variables": {"3", "1", ""},
		"linear": {"2", "0", ""}, "completeness": {"complete", "skipped", ""}, "error": {"", "", "empty.ode: the file is empty"},
	} {
		var got []string
		for _, record := range records[1:] {
			got = append(got, record[slices.Index(records[0], column)])
		}
		if !slices.Equal(got, want) {
			t.Errorf("the column %s has %q, want %q", column, got, want)
		}
	}
	expectAll(t, files["index.md"], "[binding](./binding.md)", "(index-completeness.svg)", "2 found, in 1 of 2 models", "**Complete.** "+verdictOf("completeness", "complete").means, "**Other.** ", "**Skipped.** ")
	expectAll(t, files["index-completeness.svg"], ">skipped<")
	expectAll(t, files["empty.md"], "the file is empty", "(index.md)")
}

func TestNoPageLeavesItsFolderOrReplacesTheIndex(t *testing.T) {
	site := NewSite(t.TempDir(), HTML)
	for _, name := range []string{"../up", "a/b", "/root", "Index"} {
		if site.Add(name, samples()[0]) == nil {
			t.Errorf("%q was taken as a name", name)
		}
	}
}
