package doc

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"
	"unicode"

	"github.com/olekukonko/tablewriter/pkg/twwidth"
	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/extension"
	goldhtml "github.com/yuin/goldmark/renderer/html"
	"golang.org/x/net/html"

	"github.com/moiety-crn/moiety/engine/typeset"
)

// everywhere puts s in every place where a model's text can stand.
func everywhere(s string) *Document {
	s = "a" + s + "z"
	m := Math{Names: typeset.Names{"x": s}}
	text := Textf("%s %s (%s) %s %s %s", s, Code(s), m.Equation("x^2", "x/2"), Link(s, "page.html"), m.Formula("?"+s), Badge(Good, s))
	table := Table{Columns: []string{s, "b"}}
	table.AddLit([]string{s}, text, Plain(s))
	return &Document{
		Title: s, Lead: text, Footer: text,
		Verdicts: []Verdict{{Headline: s, Meaning: text, Section: "one"}},
		Drawing:  &Figure{Caption: s, SVG: func() string { return "<svg></svg>" }},
		Sections: []Section{{ID: "one", Title: s, Blocks: []Block{
			Paragraph(Plain(s[1:])), Note(text), Heading(s), List{text}, Formulas{text}, table,
			Copy{Label: s, Text: s, TeX: []Text{m.Formula("x")}},
			Details{Summary: s, Blocks: []Block{Paragraph(text)}},
		}}},
	}
}

// skeleton lists a page's elements and attributes, apart from those of formulas and of where lines break.
func skeleton(t *testing.T, page []byte) string {
	root, err := html.Parse(bytes.NewReader(page))
	if err != nil {
		t.Fatal(err)
	}
	var b strings.Builder
	for n := range root.Descendants() {
		layout := n.Data == "wbr" || len(n.Attr) > 0 && slices.Contains([]string{"whole", "folded", "unfold"}, n.Attr[0].Val)
		if n.Type == html.ElementNode && n.Namespace != "math" && !layout {
			fmt.Fprint(&b, n.Data, len(n.Attr), " ")
		}
	}
	return b.String()
}

func pages(t *testing.T, d *Document) (page, fromMarkdown []byte) {
	var h, m, converted bytes.Buffer
	github := goldmark.New(goldmark.WithExtensions(extension.Table, extension.Strikethrough), goldmark.WithRendererOptions(goldhtml.WithUnsafe()))
	for _, err := range []error{WriteHTML(&h, d), WriteMarkdown(&m, d), github.Convert(m.Bytes(), &converted)} {
		if err != nil {
			t.Fatal(err)
		}
	}
	return h.Bytes(), converted.Bytes()
}

func drawn(t *testing.T, d *Document, width int) string {
	var b strings.Builder
	if err := (Terminal{Width: width}).Write(&b, d); err != nil {
		t.Fatal(err)
	}
	for line := range strings.SplitSeq(b.String(), "\n") {
		if twwidth.Width(line) > width || strings.ContainsFunc(line, func(r rune) bool { return !unicode.IsGraphic(r) }) {
			t.Fatalf("at width %d: %q", width, line)
		}
	}
	return b.String()
}

// FuzzTextStaysText checks that no text changes the structure of any drawing.
func FuzzTextStaysText(f *testing.F) {
	for _, s := range []string{`"><script>alert(1)</script>`, "\x1b[2J\a\u009b\u202e\xff", "|\n\n# x\n| `` ` ", "![x](y) **b** _i_ $x$ ~~s~~",
		`\|`, "</summary></title><!--", strings.Repeat("漢字", 60)} {
		f.Add(s)
	}
	f.Fuzz(func(t *testing.T, s string) {
		if len(s) > 400 {
			return
		}
		page, markdown := pages(t, everywhere(s))
		wantPage, wantMarkdown := pages(t, everywhere("-"))
		if got, want := skeleton(t, page), skeleton(t, wantPage); got != want {
			t.Errorf("HTML has\n%s\nwant\n%s", got, want)
		}
		if got, want := skeleton(t, markdown), skeleton(t, wantMarkdown); got != want {
			t.Errorf("Markdown has\n%s\nwant\n%s", got, want)
		}
		drawn(t, everywhere(s), 50)
	})
}

func TestTerminalFitsAndSaysWhatItCut(t *testing.T) {
	table := Table{Columns: []string{"Law", "Unused", "Total", "Third", "Fourth"}}
	for i := range 30 {
		table.Add(Math{}.Formula(strings.Repeat("k*Alpha + ", 4*i)+"z"), nil, Plain("1"), Plain("yes"), Plain("no"))
	}
	d := &Document{Title: "T", Sections: []Section{{Title: "Laws", Blocks: []Block{table}}, {Title: "Hidden", PagesOnly: true}}}
	for _, width := range []int{30, 47, 80, 200} {
		out := drawn(t, d, width)
		if !strings.Contains(out, "… and ") || !strings.Contains(out, "folded") || strings.Contains(out, "Unused") || strings.Contains(out, "Hidden") {
			t.Errorf("at width %d:\n%s", width, out)
		}
	}
}

func TestAWitnessIsSetSideBySideAndLosesNothing(t *testing.T) {
	table := Table{Abreast: true, Columns: []string{"Name", "Unused", "Value"}}
	for i := range 22 {
		table.Add(Textf("k%d", i), nil, Textf("%d", 100+i))
	}
	out := drawn(t, &Document{Sections: []Section{{Blocks: []Block{table}}}}, 80)
	for i := range 22 {
		if !strings.Contains(strings.Join(strings.Fields(out), " "), fmt.Sprintf("│ k%d │ %d │", i, 100+i)) || strings.Count(out, "\n") > 10 {
			t.Fatalf("k%d is missing, or the table is long:\n%s", i, out)
		}
	}
}

func TestLinesBreakOutsideBrackets(t *testing.T) {
	for text, want := range map[string]string{
		"alpha*x - beta*(k1 + k2)*y": "alpha*x", "y = alpha*x/(k1 + k2 + k3)": "y = alpha*x", "(alpha + beta + gamma + delta)": "(alpha + beta + gamma",
	} {
		if got := text[:lineEnd(text, 22)]; got != want {
			t.Errorf("the first line of %q is %q, want %q", text, got, want)
		}
	}
}

func TestTextf(t *testing.T) {
	got := Textf("%d%% of %s, %5.1f %q", 3, Math{}.Rate("x", "-x*3/10"), 2.25, "a")
	if want := `3% of x' = -0.3*x,   2.2 "a"`; got.String() != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestWhereAPageMayEndALine(t *testing.T) {
	for text, want := range map[string]string{
		"17/15, x-05": "17/15, x-05", "at 3.2e-05,": `at <span class="whole">3.2e-05</span>,`, "--at-time 3": `<span class="whole">--at-time</span> 3`,
		"1234567890123/1234567890124": "1234567890123/<wbr>1234567890124",
	} {
		if got := keepWhole(text); got != want {
			t.Errorf("%q becomes %q, want %q", text, got, want)
		}
	}
}

func TestShortenLeavesNoPartOfANumber(t *testing.T) {
	for text, want := range map[string]string{
		"x + 0.0215*y": "x + …", "xyz + 17/15*y": "xyz + …", "a + 3.2e-05*y": "a + …", "a + 0.02*y + z": "a + 0.02…", "species_12345": "species_…", "größer als": "größer a…",
	} {
		if got := Shorten(text, 9); got != want {
			t.Errorf("%q is cut to %q, want %q", text, got, want)
		}
	}
}
