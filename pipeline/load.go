package pipeline

import (
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/sbml"
)

// Load reads a model from the contents of a file: SBML or the text format,
// plain or in a gzip, zip or COMBINE archive. The contents decide the format,
// and the name is for messages.
func Load(name string, data []byte) (*ode.System, error) {
	files, err := sbml.Unpack(name, data)
	if err != nil {
		return nil, err
	}
	file, err := mainFile(name, files)
	if err != nil {
		return nil, err
	}
	if file.Name != "" {
		name += "/" + file.Name
	}
	text, err := DecodeText(name, file.Data)
	if err != nil {
		return nil, err
	}
	start := strings.TrimSpace(text)
	switch {
	case start == "":
		return nil, fmt.Errorf("%s: the file is empty", name)
	case strings.HasPrefix(start, "<") && !strings.HasPrefix(start, "<-") && !strings.HasPrefix(start, "<="):
		return sbml.Parse(name, text)
	case strings.HasPrefix(start, "version https://git-lfs"):
		return nil, fmt.Errorf("%s:1: this is a Git LFS pointer, not the model; run git lfs pull", name)
	}
	system, err := ode.Parse(name, text)
	if kind := strings.ToLower(path.Ext(name)); err != nil && (kind == ".xml" || kind == ".sbml") {
		return nil, fmt.Errorf("%s:1: this is not SBML: it starts with %.40q, not with an XML tag", name, start)
	}
	return system, err
}

func mainFile(name string, files []sbml.File) (sbml.File, error) {
	if i := slices.IndexFunc(files, func(f sbml.File) bool { return f.Master }); i >= 0 {
		return files[i], nil
	}
	if len(files) > 1 {
		return sbml.File{}, fmt.Errorf("%s: the archive holds %d models, such as %.60q and %.60q; moiety batch checks them all",
			name, len(files), files[0].Name, files[1].Name)
	}
	return files[0], nil
}
