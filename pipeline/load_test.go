package pipeline

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"fmt"
	"regexp"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const (
	savedSBML = `<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">
<model><listOfParameters>
<parameter id="x" name="Größe" value="0.5"/><parameter id="k"/>
</listOfParameters><listOfRules><rateRule variable="x"><math xmlns="http://www.w3.org/1998/Math/MathML">
<apply><times/><ci>k</ci><ci>x</ci><cn>-2.5</cn></apply>
</math></rateRule></listOfRules></model></sbml>
`
	savedSBMLMeans = "x Größe: -5*k*x/2"
	savedText      = "# Größe\né -> 0 [µ]\nx' = é\n"
	savedTextMeans = "é : -µ*é; x : é"
)

func meaningOfFile(name, data string) string {
	s, err := Load(name, []byte(data))
	if err != nil {
		return err.Error()
	}
	var parts []string
	for _, v := range s.Variables {
		parts = append(parts, fmt.Sprintf("%s %s: %s", v.Name, v.Label, v.RHS))
	}
	return strings.Join(parts, "; ")
}

func encodedAs(enc encoding.Encoding) func(string) string {
	return func(text string) string {
		data, _ := enc.NewEncoder().String(text)
		return data
	}
}

func gzipped(text string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, _ = w.Write([]byte(text))
	_ = w.Close()
	return out.String()
}

// zipped takes names and contents in turn.
func zipped(members ...string) string {
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for i := 0; i < len(members); i += 2 {
		member, _ := w.Create(members[i])
		_, _ = member.Write([]byte(members[i+1]))
	}
	_ = w.Close()
	return out.String()
}

func TestLoadReadsFilesAsPeopleSaveThem(t *testing.T) {
	for way, save := range map[string]func(string) string{
		"UTF-8 with a mark":   encodedAs(unicode.UTF8BOM),
		"UTF-16LE":            encodedAs(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
		"UTF-16BE":            encodedAs(unicode.UTF16(unicode.BigEndian, unicode.UseBOM)),
		"UTF-16LE, no mark":   encodedAs(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)),
		"UTF-16BE, no mark":   encodedAs(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)),
		"UTF-32":              encodedAs(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)),
		"Latin-1":             encodedAs(charmap.ISO8859_1),
		"CRLF":                strings.NewReplacer("\n", "\r\n").Replace,
		"CR":                  strings.NewReplacer("\n", "\r").Replace,
		"no last line end":    strings.TrimSpace,
		"blank lines first":   func(text string) string { return "\n \n" + text },
		"Ctrl-Z and NUL last": func(text string) string { return text + "\x1a\x00\x00" },
		"gzip":                gzipped,
		"zip from macOS": func(text string) string {
			return zipped("__MACOSX/._m.ode", "\x00\x05", "m.ode", text, "notes.txt", "hello")
		},
	} {
		for text, want := range map[string]string{savedSBML: savedSBMLMeans, savedText: savedTextMeans} {
			for _, name := range []string{"mon modèle", "M.XML", "m.crn"} {
				if got := meaningOfFile(name, save(text)); got != want {
					t.Errorf("%s, as %s: got %s, want %s", way, name, got, want)
				}
			}
		}
	}
}

func TestLoadReadsXMLAsProgramsWriteIt(t *testing.T) {
	const manifest = `<omexManifest><content location="./a.xml" format="http://identifiers.org/combine.specifications/sbml"/>
		<content location="./dir/b.xml" format="http://identifiers.org/combine.specifications/sbml" master="true"/></omexManifest>`
	replaced := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(savedSBML) }
	for way, text := range map[string]string{
		"prefixes":          strings.ReplaceAll(regexp.MustCompile(`<(/?)(\w)`).ReplaceAllString(savedSBML, "<${1}s:$2"), "xmlns=", "xmlns:s="),
		"comments":          replaced("<sbml", "<!-- <html> --><sbml", "<ci>k", "<ci><!-- </ci> -->k", "</sbml>", "</sbml><!-- <sbml> -->"),
		"CDATA":             replaced("<ci>k", "<ci> <![CDATA[k]]> ", "-2.5", "<![CDATA[-2]]>.5"),
		"references":        replaced("ö", "&#xF6;", "<ci>k", "<ci>&#107;"),
		"quotes and spaces": replaced(`="`, " = '", `"`, "'", "</ci>", "\n</ci >"),
		"document type":     replaced("<sbml", `<!DOCTYPE sbml SYSTEM "sbml.dtd"><sbml`),
		"declared encoding": encodedAs(charmap.Macintosh)(replaced("UTF-8", "macintosh")),
		"COMBINE archive":   zipped("manifest.xml", manifest, "a.xml", "<sbml/>", `dir\b.xml`, savedSBML),
	} {
		if got := meaningOfFile("m.xml", text); got != savedSBMLMeans {
			t.Errorf("%s: got %s", way, got)
		}
	}
}

func TestLoadSaysWhatAFileIsInstead(t *testing.T) {
	for want, data := range map[string]string{
		"m.xml: the file is empty":                  " \n",
		"m.xml:1: this is not SBML: it starts with": `{"error": 404}`,
		"m.xml:1: this is a Git LFS pointer":        "version https://git-lfs.github.com/spec/v1\n",
		"m.xml:2: this is not a text file":          "%PDF-1.7\n\x00\x01 \x02",
		"m.xml: the compressed data is damaged":     gzipped(savedSBML)[:40],
		"m.xml: the archive is damaged":             zipped("a.xml", savedSBML)[:40],
		"m.xml: the archive holds no SBML":          zipped("a.txt", "hello"),
		"m.xml: the archive holds 2 models":         zipped("a.xml", savedSBML, "b.crn", savedText),
		"m.xml/a.xml:1: this is an HTML page":       zipped("a.xml", "<html>"),
		"m.xml:9: a second <sbml>":                  savedSBML + savedSBML,
	} {
		if got := meaningOfFile("m.xml", data); !strings.HasPrefix(got, want) {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
