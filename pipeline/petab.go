package pipeline

import (
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/sbml/petab"
)

// isProblem reports whether a text is meant as a PEtab problem, however faulty.
func isProblem(text string) bool {
	return strings.Contains(text, "format_version") && petab.IsProblem(text)
}

// parseProblem reads a PEtab problem. The files that it names come from read.
func parseProblem(name, text string, read func(path string) ([]byte, error)) (*ode.System, error) {
	readText := func(path, name string) (string, error) {
		data, err := read(path)
		if errors.Is(err, fs.ErrNotExist) {
			return "", fmt.Errorf("there is no file %s", name)
		} else if err != nil {
			return "", err
		}
		return DecodeText(name, data)
	}
	return petab.Read(name, text, petab.Files{
		Text: readText,
		Model: func(path, name string) (*ode.System, error) {
			text, err := readText(path, name)
			if err != nil {
				return nil, err
			} else if isProblem(text) {
				return nil, fmt.Errorf("%s:1: this is YAML, not SBML", name)
			}
			return Load(name, []byte(text))
		},
	})
}

// withStudyParameters gives a system the parameters of its study too, if a stage will use them.
func (c *Checker) withStudyParameters(system *ode.System) *ode.System {
	if system.Study == nil || !slices.Contains(c.plan, Node(Identifiability)) {
		return system
	}
	extended := *system
	extended.Parameters = slices.Concat(system.Parameters, system.Study.Parameters)
	return &extended
}
