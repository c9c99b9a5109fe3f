package reports

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"encoding/xml"
	"fmt"
	"html"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/extension"
	goldhtml "github.com/yuin/goldmark/renderer/html"
	xhtml "golang.org/x/net/html"

	"github.com/moiety-crn/moiety/engine/pde"
	"github.com/moiety-crn/moiety/pipeline"
)

// hostileText tries to become an element, an attribute, a link, a spreadsheet
// formula and a terminal's command. XML cannot carry the escape character.
const hostileText = "=1+1;@x\"><evil evil=1>' evil='1 `$|\n\n[x](evil:) \u009b2J\u202e"

var hostileSBML = strings.ReplaceAll(`<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">
<model id="m" name="TEXT">
<listOfCompartments><compartment id="c" name="TEXT" size="1" constant="true"/></listOfCompartments>
<listOfSpecies><species id="s1" name="TEXT" compartment="c" initialAmount="1"/><species id="s2" name="TEXT" compartment="c" initialAmount="0"/></listOfSpecies>
<listOfReactions><reaction id="r" name="TEXT" fast="true">
 <listOfReactants><speciesReference species="s1"/></listOfReactants><listOfProducts><speciesReference species="s2"/></listOfProducts>
 <kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><ci>s1</ci></math></kineticLaw></reaction></listOfReactions>
<listOfEvents><event name="TEXT"><trigger><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><lt/><ci>s1</ci><cn>0.5</cn></apply></math></trigger>
 <listOfEventAssignments><eventAssignment variable="s1"><math xmlns="http://www.w3.org/1998/Math/MathML"><cn>1</cn></math></eventAssignment></listOfEventAssignments>
</event></listOfEvents></model></sbml>`, "TEXT", html.EscapeString(hostileText))

var github = goldmark.New(goldmark.WithExtensions(extension.GFM), goldmark.WithRendererOptions(goldhtml.WithUnsafe()))

// escaped says what has become of hostileText in a file, other than text.
func escaped(extension, content string) error {
	if at := strings.IndexFunc(content, func(r rune) bool {
		return r != '\n' && r != '\t' && unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r)
	}); at >= 0 {
		return fmt.Errorf("a control code at %.40q", content[at:])
	}
	switch extension {
	case ".md":
		var page strings.Builder
		if err := github.Convert([]byte(content), &page); err != nil {
			return err
		}
		return injectedMarkup(page.String())
	case ".html":
		return injectedMarkup(content)
	case ".svg":
		if err := xml.Unmarshal([]byte(content), new(struct{})); err != nil {
			return err
		}
		return injectedMarkup(content)
	case ".csv":
		return spreadsheetFormula(content)
	}
	return nil
}

func injectedMarkup(page string) error {
	for tokens := xhtml.NewTokenizer(strings.NewReader(page)); tokens.Next() != xhtml.ErrorToken; {
		name, more := tokens.TagName()
		injected := string(name) == "evil"
		for more {
			var key, value []byte
			key, value, more = tokens.TagAttr()
			injected = injected || string(key) == "evil" || string(key) == "href" && bytes.HasPrefix(value, []byte("evil:"))
		}
		if injected {
			return fmt.Errorf("the markup %s", tokens.Raw())
		}
	}
	return nil
}

func spreadsheetFormula(table string) error {
	for _, separator := range ",;" {
		reader := csv.NewReader(strings.NewReader(table))
		reader.Comma, reader.LazyQuotes, reader.FieldsPerRecord = separator, true, -1
		records, err := reader.ReadAll()
		if err != nil {
			return err
		}
		for _, field := range slices.Concat(records...) {
			if strings.IndexAny(strings.TrimSpace(field), "=+-@") == 0 {
				return fmt.Errorf("the formula %q", field)
			}
		}
	}
	return nil
}

func TestTheJudgeOfTextSeesAnEscape(t *testing.T) {
	for extension, content := range map[string]string{".txt": "\x1b[2J", ".md": "[x](evil:)", ".html": "<p evil=1>", ".svg": "<svg><evil/></svg>", ".csv": "a,b;=1"} {
		if escaped(extension, content) == nil {
			t.Errorf("%q passes in a %s file", content, extension)
		}
	}
}

func TestAModelsTextStaysTextInEveryFileOfASite(t *testing.T) {
	dir := t.TempDir()
	site := NewSite(dir, drawnFormats...)
	readable := check(hostileText+"\x1b[2J.xml", hostileSBML, pipeline.Options{})
	if readable.Error != "" {
		t.Fatal(readable.Error)
	}
	readable.Command, readable.System.BioModelsID = hostileText, hostileText
	for name, r := range map[string]*pipeline.Report{"=a) [x](y 'q' #&": readable, "-b": check("@\x1b[2J.xml", hostileText, pipeline.Options{})} {
		if err := site.Add(name, r); err != nil {
			t.Fatal(err)
		}
	}
	var summary strings.Builder
	for _, err := range []error{site.WriteIndex(), site.WriteSummary(&summary), escaped(".txt", summary.String())} {
		if err != nil {
			t.Fatal(err)
		}
	}
	kinds := map[string]bool{}
	for _, file := range must(os.ReadDir(dir)) {
		extension, content := filepath.Ext(file.Name()), string(must(os.ReadFile(filepath.Join(dir, file.Name()))))
		if kinds[extension] = true; extension != ".svg" && !strings.Contains(content, "evil") {
			t.Errorf("%s has lost the text", file.Name())
		}
		if err := escaped(extension, content); err != nil {
			t.Errorf("%s has %v", file.Name(), err)
		}
	}
	if len(kinds) != 5 {
		t.Errorf("the site has only %v", kinds)
	}
}

// damage calls try with each of several faults in turn at every place of a JSON
// document, but passes over the places in seen. Elements of arrays count as one
// place, and so do the entries of a map from names to values.
func damage(data []byte, seen map[string]bool, try func(place string, damaged []byte)) {
	var root any
	if err := json.Unmarshal(data, &root); err != nil {
		panic(err)
	}
	var visit func(place string, value any, set func(any))
	visit = func(place string, value any, set func(any)) {
		faults := []any{nil}
		switch value := value.(type) {
		case map[string]any:
			for _, key := range slices.Sorted(maps.Keys(value)) {
				inner := place + "." + key
				if bytes.Contains(data, []byte(`"name":"`+key+`"`)) {
					inner = place + ".NAME"
				}
				visit(inner, value[key], func(v any) { value[key] = v })
			}
		case []any:
			for i := range value {
				visit(place+"[]", value[i], func(v any) { value[i] = v })
			}
			if len(value) == 0 {
				return
			}
			faults = append(faults, value[1:], slices.Concat(value, value))
		case string:
			faults = append(faults, "\x1b[2J"+hostileText)
		case float64:
			faults = append(faults, -7, 1<<40)
		case bool:
			faults = []any{!value}
		default:
			return
		}
		if seen[place] {
			return
		}
		seen[place] = true
		for _, fault := range faults {
			set(fault)
			try(fmt.Sprintf("%s = %.20q", place, fmt.Sprint(fault)), must(json.Marshal(root)))
		}
		set(value)
	}
	visit("", root, func(v any) { root = v })
}

// expectText fails if writing panics, or lets text escape.
func expectText(t *testing.T, what string, write func(io.Writer, Format) error) {
	defer func() {
		if cause := recover(); cause != nil {
			t.Errorf("%s: panic: %v", what, cause)
		}
	}()
	for _, f := range drawnFormats {
		var b strings.Builder
		err := write(&b, f)
		if err == nil {
			err = escaped(f.Extension(), b.String())
		}
		if err != nil {
			t.Errorf("%s as %s: %v", what, f, err)
		}
	}
}

// drawStored reads a report and draws it, unless it is refused by name.
func drawStored(t *testing.T, what string, data []byte, site *Site) {
	laws, err := ReadPDEReport("stored.json", data)
	if laws != nil {
		expectText(t, what, laws.Write)
		return
	}
	var r *pipeline.Report
	if err == nil {
		r, err = pipeline.ReadReport("stored.json", data)
	}
	if err != nil {
		if !strings.HasPrefix(err.Error(), "stored.json") {
			t.Errorf("%s: the message %q names no file", what, err)
		}
		return
	}
	expectText(t, what, func(w io.Writer, f Format) error {
		if f == Text {
			_ = site.Add("model", r) // it writes no file
		}
		return Write(w, r, f)
	})
}

func TestADamagedReportIsRefusedOrDrawnAsText(t *testing.T) {
	site, seen := NewSite(t.TempDir()), map[string]bool{}
	var documents [][]byte
	for _, r := range samples() {
		documents = append(documents, must(r.MarshalJSON()))
	}
	for _, equations := range []string{"constant a\nu_t = a*u*u_x", "u_t^2 + u_x^2 = 1", "dependent u, v\nu_t = u*v\nu_x = u"} {
		documents = append(documents, must(json.Marshal(pdeReport("independent t, x\n"+equations, pde.Ansatz{Order: 1, Degree: 2}).stored)))
	}
	for _, data := range documents {
		damage(data, seen, func(place string, damaged []byte) { drawStored(t, place, damaged, site) })
	}
	if len(site.entries) < 100 {
		t.Errorf("only %d damaged reports were drawn", len(site.entries))
	}
	v := site.survey()
	charts := must(v.charts())
	expectText(t, "the index", func(w io.Writer, f Format) error { return writeDocument(w, v.index(f, charts), f) })
}

func FuzzStoredReport(f *testing.F) {
	f.Add([]byte(`{"independent": ["t"], "laws": [{"fluxes": ["9^9^9^9"], "essential": true}]}`))
	f.Add([]byte(`{"schema": 1, "system": {"variables": [{"name": "x", "rhs": "1e999999999*d"}], "definitions": [{"name": "d", "expr": "d + x"}]}}`))
	f.Add(must(samples()[0].MarshalJSON()))
	f.Fuzz(func(t *testing.T, data []byte) { drawStored(t, "the input", data, NewSite("")) })
}
