package pipeline

import (
	"encoding/json"
	"errors"
	"flag"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/google/jsonschema-go/jsonschema"

	"github.com/moiety-crn/moiety/engine/rat"
)

const schemaPath = "../docs/report.schema.json"

var updateSchema = flag.Bool("update-schema", false, "write "+schemaPath+" from the types of the results")

func enumOf(values ...any) *jsonschema.Schema {
	return &jsonschema.Schema{Type: "string", Enum: values}
}

// opened lets objects have further fields, as those of later releases may.
func opened(s *jsonschema.Schema) *jsonschema.Schema {
	if s == nil || s.Not != nil {
		return nil
	}
	s.Items, s.AdditionalProperties = opened(s.Items), opened(s.AdditionalProperties)
	for _, property := range s.Properties {
		opened(property)
	}
	return s
}

func schemaOf(t *testing.T, of reflect.Type) *jsonschema.Schema {
	schema, err := jsonschema.ForType(of, &jsonschema.ForOptions{TypeSchemas: map[reflect.Type]*jsonschema.Schema{
		reflect.TypeFor[rat.Rat](): {Type: "string"},
		reflect.TypeFor[Status]():  enumOf(OK, Skipped, Timeout, Failed),
	}})
	if err != nil {
		t.Fatal(err)
	}
	return opened(schema)
}

func reportSchema(t *testing.T) *jsonschema.Schema {
	verdicts := map[string]*jsonschema.Schema{
		"completeness":      enumOf("complete", "incomplete", "vacuous", "unknown"),
		"independence":      enumOf("independent", "dependent", "vacuous", "unknown"),
		"multistationarity": enumOf("yes", "no", "unknown"),
		"positivity":        enumOf("yes", "no", "unknown"),
		"persistence":       enumOf("yes", "no", "unknown"),
	}
	stages := &jsonschema.Schema{Type: "object", Properties: map[string]*jsonschema.Schema{}}
	for _, stage := range Stages() {
		s := schemaOf(t, stage.resultType())
		if verdict := verdicts[stage.Name()]; verdict != nil {
			s.Properties["verdict"] = verdict
		}
		s.Description, s.Ref = stage.Doc(), "#/$defs/outcome"
		s.If = &jsonschema.Schema{Ref: "#/$defs/ok"}
		s.Then, s.Required = &jsonschema.Schema{Required: s.Required}, nil
		stages.Properties[stage.Name()], stages.PropertyOrder = s, append(stages.PropertyOrder, stage.Name())
	}
	outcome := schemaOf(t, reflect.TypeFor[Outcome]())
	outcome.If, outcome.Else = &jsonschema.Schema{Ref: "#/$defs/ok"}, &jsonschema.Schema{Required: []string{"reason"}}

	report := schemaOf(t, reflect.TypeFor[reportHead]())
	report.Schema, report.Title = "https://json-schema.org/draft/2020-12/schema", "A report of moiety"
	report.Properties["schema"].Const = jsonschema.Ptr[any](schemaVersion)
	report.Properties["system"].Properties["class"] = enumOf("polynomial", "rational", "other")
	report.Properties["stages"] = stages
	report.OneOf = []*jsonschema.Schema{{Required: []string{"error"}}, {Required: []string{"system", "stages"}}}
	report.Defs = map[string]*jsonschema.Schema{"outcome": outcome, "ok": {Properties: map[string]*jsonschema.Schema{"status": enumOf(OK)}}}
	return report
}

func TestTheSchemaIsThatOfTheResults(t *testing.T) {
	want, err := json.MarshalIndent(reportSchema(t), "", " ")
	if err == nil && *updateSchema {
		err = os.WriteFile(schemaPath, append(want, '\n'), 0o666)
	}
	got, readErr := os.ReadFile(schemaPath)
	if err = errors.Join(err, readErr); err != nil {
		t.Fatal(err)
	}
	if !slices.Equal(strings.Fields(string(got)), strings.Fields(string(want))) {
		t.Error("the schema is out of date; if the change only adds fields, run go test ./pipeline -run Schema -update-schema")
	}
}

func TestReportsMeetTheSchema(t *testing.T) {
	var schema jsonschema.Schema
	text, err := os.ReadFile(schemaPath)
	if err = errors.Join(err, json.Unmarshal(text, &schema)); err != nil {
		t.Fatal(err)
	}
	resolved, err := schema.Resolve(nil)
	if err != nil {
		t.Fatal(err)
	}
	validate := func(data []byte) error {
		var value map[string]any
		if err := json.Unmarshal(data, &value); err != nil {
			t.Fatal(err)
		}
		return resolved.Validate(value)
	}
	for i, data := range append([][]byte{stored(t, Unreadable("a.xml", errors.New("no model")))}, storedExamples(t)...) {
		if err := validate(data); err != nil {
			t.Errorf("report %d: %v", i, err)
		}
	}
	for _, damage := range [][2]string{{`"status": "ok"`, `"status": "skipped"`}, {`"laws"`, `"rules"`}, {`"verdict": "`, `"verdict": "in-`}, {`"rhs"`, `"f"`}} {
		if validate([]byte(strings.Replace(string(storedExamples(t)[0]), damage[0], damage[1], 1))) == nil {
			t.Errorf("the schema accepts %s for %s", damage[1], damage[0])
		}
	}
}
