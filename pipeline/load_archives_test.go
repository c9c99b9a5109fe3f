package pipeline

import (
	"encoding/base64"
	"strings"
	"testing"
	"testing/fstest"

	"golang.org/x/text/encoding/unicode"

	"github.com/moiety-crn/moiety/sbml"
)

func manifestOf(master string) string {
	return `<?xml version="1.0" encoding="utf-16"?><omexManifest><content location="a.xml" format="sbml"/>
		<content location="` + master + `" format="sbml" master="true"/></omexManifest>`
}

func TestTheMasterOfAnArchiveIsReadOrMissed(t *testing.T) {
	const other = `<sbml level="3"><model/></sbml>`
	for _, location := range []string{"./my%20dir/b.xml", `.\my dir\b.xml`, "/My Dir/B.xml"} {
		for _, top := range []string{"", "folder/"} {
			manifest := encodedAs(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM))(manifestOf(location))
			if got := meaningOfFile("m.omex", zipped(top+"a.xml", other, top+"manifest.xml", manifest, top+"my dir/b.xml", savedSBML)); got != savedSBMLMeans {
				t.Errorf("%s in %q: got %s", location, top, got)
			}
		}
	}
	if got := meaningOfFile("m.omex", zipped("manifest.xml", manifestOf("b.xml"), "a.xml", savedSBML)); !strings.Contains(got, `names "b.xml" as the main model`) {
		t.Errorf("without its master: got %s", got)
	}
}

func composedOf(source string) string {
	return `<sbml level="3" xmlns:c="http://www.sbml.org/sbml/level3/version1/comp/version1"><model>
		<c:listOfSubmodels><c:submodel c:id="m" c:modelRef="part"/></c:listOfSubmodels></model>
		<c:listOfExternalModelDefinitions><c:externalModelDefinition c:id="part" c:source="` + source + `"/></c:listOfExternalModelDefinitions></sbml>`
}

func TestSubmodelsComeFromTheArchiveOrTheFolderAlone(t *testing.T) {
	if got := meaningOfFile("m.zip", zipped("lib/part.xml", savedSBML, "top/m.xml", composedOf("../lib/part.xml"))); got != "m__x Größe: -5*m__k*m__x/2" {
		t.Errorf("in an archive: got %s", got)
	}
	folder := fstest.MapFS{"part.xml": {Data: []byte(savedSBML)}}
	for source, want := range map[string]string{"part.xml": "are merged", "../part.xml": "outside the model's own folder", ".": "not beside"} {
		if s, err := LoadIn(folder, "m.xml", []byte(composedOf(source))); err != nil || !strings.Contains(s.Notes[0].Text, want) {
			t.Errorf("%s: got %+v, %v", source, s, err)
		}
	}
}

// packedWithBzip2 is the text "x' = 1".
func packedWithBzip2() string {
	data, _ := base64.StdEncoding.DecodeString("QlpoOTFBWSZTWd6ccGkAAAKYgECAIAIAQCAAMM0Aw0FwtxdyRThQkN6ccGk=")
	return string(data)
}

func TestTheContentsTellTheLanguage(t *testing.T) {
	for _, c := range []struct{ name, text, want string }{
		{"m.ode.bz2", packedWithBzip2(), "x : 1"},
		{"m.ode.bz2", packedWithBzip2()[:20], "m.ode.bz2: the compressed data is damaged"},
		{"m.ant", "A -> ; k", "A : -k"},
		{"m.txt", "A -> ; k*A\nA = 2", "A : -k*A"},
		{"m.crn", "A -> ; k*A\nA = 2", "m.crn:2:1: A is a variable"},
		{"standard input", "model m\n$X -> A; k\nend", "A : k"},
		{"standard input", "model m\nA: sub()\nend", "standard input:2: submodels"},
		{"m", "begin species\n1 A() 1\nend species\nbegin reactions\n1 1 0 2\nend reactions", "A A(): -2*A"},
		{"m.bngl", "begin model\nend model", "m.bngl: this BioNetGen file lists no reactions"},
	} {
		if got := meaningOfFile(c.name, c.text); !strings.HasPrefix(got, c.want) {
			t.Errorf("%s, %q: got %s, want %s", c.name, c.text, got, c.want)
		}
	}
}

func FuzzArchives(f *testing.F) {
	f.Add(packedWithBzip2(), manifestOf("b%20c.xml"))
	f.Add(zipped("m.xml", composedOf("p.xml"), "p.xml", savedSBML), manifestOf(`.\a.xml`))
	f.Fuzz(func(t *testing.T, data, manifest string) {
		for _, archive := range []string{data, zipped("manifest.xml", manifest, "a.xml", savedSBML, "b c.xml", data)} {
			if files, err := sbml.Unpack("m", []byte(archive)); err == nil && len(files) == 0 {
				t.Fatal("no file and no error")
			}
			if _, err := Load("m", []byte(archive)); err != nil && !strings.HasPrefix(err.Error(), "m") {
				t.Fatalf("the error names no file: %v", err)
			}
		}
	})
}
