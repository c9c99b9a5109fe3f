package pipeline

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"reflect"
	"slices"
	"strings"
)

// reportHead is a Report without its methods, which encoding/json would call.
type reportHead Report

// MarshalJSON returns the report as JSON on one line.
func (r *Report) MarshalJSON() ([]byte, error) {
	var w objectWriter
	w.WriteByte('{')
	w.fields((*reportHead)(r))
	if r.Error == "" {
		w.WriteString(`,"stages":{`)
		for _, stage := range Stages() {
			if outcome := r.Outcome(stage); outcome.Status != "" {
				w.separate()
				fmt.Fprintf(&w, "%q:{", stage.Name())
				w.fields(outcome)
				w.fields(outcome.result)
				w.WriteByte('}')
			}
		}
		w.WriteByte('}')
	}
	w.WriteByte('}')
	return w.Bytes(), w.err
}

// An objectWriter joins the fields of several structs into one JSON object.
type objectWriter struct {
	bytes.Buffer
	err error
}

func (w *objectWriter) separate() {
	if !bytes.HasSuffix(w.Bytes(), []byte("{")) {
		w.WriteByte(',')
	}
}

func (w *objectWriter) fields(value any) {
	var object bytes.Buffer
	encoder := json.NewEncoder(&object)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(value); err != nil {
		w.err = err
	} else if text := object.Bytes(); text[0] == '{' && text[1] != '}' {
		w.separate()
		w.Write(text[1 : len(text)-len("}\n")])
	}
}

// WriteJSON writes the report with a line for each variable, law and the like.
func (r *Report) WriteJSON(w io.Writer) error {
	compact, err := r.MarshalJSON()
	if err != nil {
		return fmt.Errorf("%s: %w", r.Source, err)
	}
	_, err = w.Write(breakLines(compact))
	return err
}

// breakLines indents compact JSON, but keeps each element of an array on one line.
func breakLines(compact []byte) []byte {
	out := make([]byte, 0, len(compact)+len(compact)/8)
	depth, flatBelow := 0, len(compact) // flatBelow is the depth of the outermost open array
	newLine := func() { out = append(append(out, '\n'), strings.Repeat(" ", depth)...) }
	for i := 0; i < len(compact); i++ {
		c, broken := compact[i], depth <= flatBelow
		switch {
		case c == '"':
			end := i + 1
			for ; compact[end] != '"'; end++ {
				if compact[end] == '\\' {
					end++
				}
			}
			out, i = append(out, compact[i:end+1]...), end
		case (c == '{' || c == '[') && compact[i+1] == c+2: // empty
			out, i = append(out, c, c+2), i+1
		case c == '{' || c == '[':
			if depth++; c == '[' {
				flatBelow = min(flatBelow, depth)
			}
			if out = append(out, c); depth <= flatBelow {
				newLine()
			}
		case c == '}' || c == ']':
			if depth == flatBelow {
				flatBelow = len(compact)
			}
			if depth--; broken {
				newLine()
			}
			out = append(out, c)
		case c == ',' && broken:
			out = append(out, c)
			newLine()
		case c == ':' && broken:
			out = append(out, c, ' ')
		default:
			out = append(out, c)
		}
	}
	return append(out, '\n')
}

// UnmarshalJSON reads what MarshalJSON wrote. It passes over stages that this
// version does not have.
func (r *Report) UnmarshalJSON(data []byte) error {
	*r = Report{}
	stored := struct {
		*reportHead
		Stages map[string]json.RawMessage `json:"stages"`
	}{reportHead: (*reportHead)(r)}
	err := json.Unmarshal(data, &stored)
	switch {
	case r.Schema > schemaVersion:
		return fmt.Errorf("it has schema %d, which needs a newer moiety", r.Schema)
	case err != nil:
		return err
	case r.Schema < 1 || (r.System == nil) == (r.Error == ""):
		return errors.New(`it lacks "schema", or one of "system" and "error"`)
	}
	for _, stage := range Stages() {
		if text, ok := stored.Stages[stage.Name()]; ok && r.System != nil {
			outcome, err := readOutcome(stage, text)
			if err != nil {
				return fmt.Errorf("stage %s: %w", stage.Name(), err)
			}
			r.setOutcome(stage, outcome)
		}
	}
	return nil
}

func readOutcome(stage Node, text []byte) (Outcome, error) {
	var outcome Outcome
	if err := json.Unmarshal(text, &outcome); err != nil {
		return outcome, err
	}
	if !slices.Contains([]Status{OK, Skipped, Timeout, Failed}, outcome.Status) {
		return outcome, fmt.Errorf("%q is no status", outcome.Status)
	}
	if outcome.Status == OK || outcome.Status != Failed && hasResultFields(text) {
		outcome.result = reflect.New(stage.resultType()).Interface()
		return outcome, json.Unmarshal(text, outcome.result)
	}
	return outcome, nil
}

func hasResultFields(text []byte) bool {
	var fields map[string]json.RawMessage
	if json.Unmarshal(text, &fields) != nil {
		return false
	}
	for _, name := range []string{"status", "reason", "seconds"} {
		delete(fields, name)
	}
	return len(fields) > 0
}

// ReadReport reads a stored report. Its errors name the file and the line.
func ReadReport(name string, data []byte) (*Report, error) {
	data, isObject := jsonObject(name, data)
	if !isObject {
		return nil, fmt.Errorf("%s:1: not a readable moiety report: a report is JSON, and begins with {; to get one for a model, run moiety check MODEL -o report.json", name)
	}
	report := new(Report)
	err := report.UnmarshalJSON(data)
	if syntax := new(json.SyntaxError); errors.As(err, &syntax) {
		name = fmt.Sprintf("%s:%d", name, 1+bytes.Count(data[:max(0, min(int(syntax.Offset), len(data))-1)], []byte("\n")))
	}
	if err != nil {
		return nil, fmt.Errorf("%s: not a readable moiety report: %w", name, err)
	}
	return report, nil
}

// jsonObject returns stored JSON in plain UTF-8, and whether it begins as an object.
// Editors add a byte order mark, and the > of Windows PowerShell writes UTF-16.
func jsonObject(name string, data []byte) ([]byte, bool) {
	if !bytes.HasPrefix(data, []byte("{\n")) { // as moiety writes it, which needs no copy
		if text, err := DecodeText(name, data); err == nil {
			data = []byte(text)
		}
	}
	return data, bytes.HasPrefix(bytes.TrimSpace(data), []byte("{"))
}
