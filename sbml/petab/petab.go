// Package petab reads parameter estimation problems in format 1 of PEtab
// (Schmiester et al., "PEtab: Interoperable specification of parameter estimation
// problems in systems biology"): a model, and how it was measured.
//
// The measured numbers, the bounds and the priors play no part. Every error names
// the file, the line and the cause.
package petab

import (
	"fmt"
	"io/fs"
	"path"
	"path/filepath"
	"regexp"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/moiety-crn/moiety/engine/ode"
)

// Files opens what a problem refers to. The paths have slashes, and start from the
// folder of its YAML file. The names are for messages.
type Files struct {
	Text  func(path, name string) (string, error)
	Model func(path, name string) (*ode.System, error)
}

var topKey = regexp.MustCompile(`(?m)^["']?(format_version|parameter_files?|problems)["']?[ \t]*:[ \t]*(["'\w./\\\[#-]|$)`)

// IsProblem reports whether a text is meant as the YAML file of a problem.
func IsProblem(text string) bool {
	keys := map[string]bool{}
	for _, match := range topKey.FindAllStringSubmatch(text, -1) {
		keys[match[1]] = true
	}
	return len(keys) >= 2 || keys["format_version"]
}

// A reference is the name of a file in the YAML file.
type reference struct {
	path, name string
	line       int
}

// An index is the YAML file.
type index struct {
	name                                                      string
	models, parameters, conditions, observables, measurements []reference
}

var yamlLine = regexp.MustCompile(`^yaml: (?:line (\d+): )?`)

func readIndex(name, text string) (*index, error) {
	var document yaml.Node
	if err := yaml.Unmarshal([]byte(text), &document); err != nil {
		line, cause := "1", err.Error()
		if match := yamlLine.FindStringSubmatch(cause); match != nil {
			line, cause = max(line, match[1]), cause[len(match[0]):]
		}
		return nil, fmt.Errorf("%s:%s: this is not valid YAML: %s", name, line, cause)
	}
	if len(document.Content) == 0 || document.Content[0].Kind != yaml.MappingNode {
		return nil, fmt.Errorf("%s:1: this is not a PEtab problem, which has the keys format_version, parameter_file and problems", name)
	}
	x, top := &index{name: name}, document.Content[0]
	version, problems := child(top, "format_version"), child(top, "problems")
	switch {
	case version == nil:
		return nil, x.errorAt(top, "the key format_version is missing")
	case version.Value != "1" && !strings.HasPrefix(version.Value, "1."):
		return nil, x.errorAt(version, "the problem is in PEtab format %.20s, and only format 1 can be read; "+
			"its SBML file can still be given by itself, with --observe", version.Value)
	case problems == nil || problems.Kind != yaml.SequenceNode || len(problems.Content) == 0:
		return nil, x.errorAt(top, "the list problems is missing or empty")
	case len(problems.Content) > 1:
		return nil, x.errorAt(problems.Content[1], "only a problem with one model can be read; give each its own YAML file")
	}
	for _, part := range []struct {
		list   *[]reference
		parent *yaml.Node
		key    string
	}{
		{&x.parameters, top, "parameter_file"}, {&x.models, problems.Content[0], "sbml_files"},
		{&x.conditions, problems.Content[0], "condition_files"}, {&x.observables, problems.Content[0], "observable_files"},
		{&x.measurements, problems.Content[0], "measurement_files"},
	} {
		var err error
		if *part.list, err = x.references(part.parent, part.key); err != nil {
			return nil, err
		}
	}
	if len(x.models) > 1 {
		return nil, fmt.Errorf("%s:%d: only a problem with one model can be read", name, x.models[1].line)
	}
	return x, nil
}

func (x *index) errorAt(node *yaml.Node, format string, args ...any) error {
	return fmt.Errorf("%s:%d: %s", x.name, node.Line, fmt.Sprintf(format, args...))
}

func child(mapping *yaml.Node, key string) *yaml.Node {
	for i := 0; mapping.Kind == yaml.MappingNode && i+1 < len(mapping.Content); i += 2 {
		if mapping.Content[i].Value == key {
			return resolved(mapping.Content[i+1])
		}
	}
	return nil
}

func resolved(node *yaml.Node) *yaml.Node {
	if node.Kind == yaml.AliasNode {
		return node.Alias
	}
	return node
}

// references reads one file name, or a list of them.
func (x *index) references(parent *yaml.Node, key string) (list []reference, err error) {
	node := child(parent, key)
	if node == nil {
		return nil, x.errorAt(parent, "the key %s is missing", key)
	}
	items := []*yaml.Node{node}
	if node.Kind == yaml.SequenceNode && len(node.Content) > 0 {
		items = node.Content
	}
	for _, item := range items {
		file := strings.ReplaceAll(resolved(item).Value, `\`, "/")
		switch {
		case file == "":
			return nil, x.errorAt(item, "%s names no file", key)
		case strings.Contains(file, "://"):
			return nil, x.errorAt(item, "%.80s is an address; download the file, and name it by its path", file)
		case !fs.ValidPath(path.Clean(file)):
			return nil, x.errorAt(item, "%.80s leads out of the folder of this file; copy it there, and name it from there", file)
		}
		list = append(list, reference{path: path.Clean(file), name: filepath.Join(filepath.Dir(x.name), file), line: item.Line})
	}
	return list, nil
}

// Read reads the problem whose YAML file has the given name and text. It returns the
// model, with the nominal values of the parameter table and with a Study.
func Read(name, text string, files Files) (*ode.System, error) {
	x, err := readIndex(name, text)
	if err != nil {
		return nil, err
	}
	model, err := files.Model(x.models[0].path, x.models[0].name)
	if err != nil {
		return nil, fmt.Errorf("%s:%d: the model cannot be read: %w", name, x.models[0].line, err)
	}
	r := newReader(model)
	for _, part := range []struct {
		files  []reference
		layout layout
		read   func(row) error
	}{
		{x.parameters, parameterTable, r.parameter}, {x.conditions, conditionTable, r.condition},
		{x.observables, observableTable, r.observable}, {x.measurements, measurementTable, r.measurement},
	} {
		for _, file := range part.files {
			text, err := files.Text(file.path, file.name)
			if err != nil {
				return nil, fmt.Errorf("%s:%d: the %s table cannot be read: %w", name, file.line, part.layout.name, err)
			}
			if err := part.layout.eachRow(file.name, text, part.read); err != nil {
				return nil, err
			}
		}
	}
	if len(r.study.Runs) == 0 {
		return nil, fmt.Errorf("%s:1: the measurement table has no rows", x.measurements[0].name)
	}
	return r.finish(name)
}
