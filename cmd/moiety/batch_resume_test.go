package main

import (
	"os"
	"strings"
	"testing"
)

func TestABatchRetriesJustItsTimeouts(t *testing.T) {
	w := newWorkspace(t)
	args := []string{"batch", "-o", "out", "--format", "json", "--stages", "linear"}
	w.expect(0, append(args, "models/plain.crn", "--timeout", "5m")...)
	w.expect(0, append(args, "models/last.crn", "--timeout", "1ns")...)
	finished := w.read("out/plain.json")
	if !strings.Contains(w.read("out/last.json"), `"status": "timeout"`) {
		t.Fatal(w.read("out/last.json"))
	}
	w.expect(0, append(args, "models", "--retry-timeouts")...)
	if w.read("out/plain.json") != finished || strings.Contains(w.read("out/last.json"), `"status": "timeout"`) {
		t.Errorf("got %v", w.reports("out"))
	}
}

func TestABatchRedoesAModelWhoseSubmodelChanged(t *testing.T) {
	w := workspace{t, t.TempDir()}
	w.write("top.xml", `<sbml level="3" xmlns:c="http://www.sbml.org/sbml/level3/version1/comp/version1"><model>
		<c:listOfSubmodels><c:submodel c:id="m" c:modelRef="part"/></c:listOfSubmodels></model>
		<c:listOfExternalModelDefinitions><c:externalModelDefinition c:id="part" c:source="part.xml"/></c:listOfExternalModelDefinitions></sbml>`)
	args := []string{"batch", "top.xml", "-o", "out", "--format", "json", "--stages", "linear"}
	w.expect(0, args...)
	for _, id := range []string{"first", "second"} {
		w.write("part.xml", `<sbml level="3"><model><listOfParameters><parameter id="`+id+`"/></listOfParameters></model></sbml>`)
		w.expect(0, args...)
		if report := w.read("out/top.json"); !strings.Contains(report, "m__"+id) {
			t.Fatal(report)
		}
	}
	before, _ := os.Stat(w.path("out/top.json"))
	w.expect(0, args...)
	if after, _ := os.Stat(w.path("out/top.json")); !os.SameFile(before, after) {
		t.Error("the report was made again")
	}
}
