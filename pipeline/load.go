package pipeline

import (
	"fmt"
	"io/fs"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/moiety-crn/moiety/engine/ode"
	"github.com/moiety-crn/moiety/sbml"
)

// Load reads a model from the contents of a file: SBML, Antimony, a network of
// BioNetGen or the text format, plain or in a gzip, bzip2, zip or COMBINE
// archive. The contents decide the format, unless the name ends in .ant.
func Load(name string, data []byte) (*ode.System, error) { return LoadIn(nil, name, data) }

// LoadIn is Load for a file that lies in a folder, where it finds the other files that the model names.
func LoadIn(folder fs.FS, name string, data []byte) (*ode.System, error) {
	files, err := sbml.Unpack(name, data)
	if err != nil {
		return nil, err
	}
	file, doubt, err := mainFile(name, files)
	if err != nil {
		return nil, err
	}
	if file.Name != "" {
		name, folder = name+"/"+file.Name, file.Archive
	}
	text, err := DecodeText(name, file.Data)
	if err != nil {
		return nil, err
	}
	system, err := parse(name, text, func(part string) ([]byte, error) { return readPart(folder, path.Join(path.Dir(file.Name), part)) })
	if err == nil && doubt != "" {
		system.Notes = append(system.Notes, ode.Note{Kind: ode.Warning, Text: doubt})
	}
	return system, err
}

// readPart reads a file that a model names. No such name leads out of the folder, or to a device.
func readPart(folder fs.FS, name string) ([]byte, error) {
	if folder == nil {
		return nil, fs.ErrNotExist
	}
	if !fs.ValidPath(name) {
		return nil, fs.ErrInvalid
	}
	info, err := fs.Stat(folder, name)
	if err != nil {
		return nil, err
	}
	if !info.Mode().IsRegular() {
		return nil, fs.ErrNotExist
	}
	file, err := folder.Open(name)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	return ReadAll(name, file)
}

var (
	storedReport   = regexp.MustCompile(`^\{\s*"schema"\s*:`)
	bioNetGenBlock = regexp.MustCompile(`(?m)^\s*begin\s+(?:model|parameters|species|reactions|reaction rules)\s*(?:#.*)?$`)
	// Signs that the text format never has, outside its comments.
	antimonySign = regexp.MustCompile(`(?m)^[^#\n]*(?:\$\w|:=|//|/\*|\bat\b[^=\n]*[<>])|^\s*(?:model\s+\*?\s*\w+|compartment\s+\w|end\s*$)`)
	wholeRate    = regexp.MustCompile(`[-=]>[^#\n]*;`)
)

func parse(name, text string, read func(path string) ([]byte, error)) (*ode.System, error) {
	start := strings.TrimSpace(text)
	kind := path.Ext(strings.TrimSuffix(strings.TrimSuffix(strings.ToLower(name), ".gz"), ".bz2"))
	switch {
	case start == "":
		return nil, fmt.Errorf("%s: the file is empty", name)
	case strings.HasPrefix(start, "<") && !strings.HasPrefix(start, "<-") && !strings.HasPrefix(start, "<="):
		return sbml.ParseWith(name, text, read)
	case isProblem(text):
		return parseProblem(name, text, read)
	case strings.HasPrefix(start, "version https://git-lfs"):
		return nil, fmt.Errorf("%s:1: this is a Git LFS pointer, not the model; run git lfs pull", name)
	case storedReport.MatchString(start):
		return nil, fmt.Errorf("%s:1: this is a stored report, not a model; moiety report draws it, and moiety verify checks it", name)
	case kind == ".ant" || kind == ".antimony":
		return sbml.ParseAntimony(name, text)
	}
	system, err := ode.Parse(name, text)
	if err == nil {
		return system, nil
	}
	if kind == ".yaml" || kind == ".yml" {
		return parseProblem(name, text, read)
	}
	if bioNetGenBlock.MatchString(text) {
		return sbml.ParseBioNetGen(name, text)
	}
	isText, signs := kind == ".ode" || kind == ".crn", antimonySign.MatchString(text)
	if signs || !isText && wholeRate.MatchString(text) {
		system, antimonyErr := sbml.ParseAntimony(name, text)
		if antimonyErr == nil && isText {
			// A stray sign must not give the rest of a text model Antimony's meaning in silence.
			system.Notes = append(system.Notes, ode.Note{Kind: ode.Warning, Text: "the file is read as Antimony; name it .ant, or mend it for the text format: " + err.Error()})
		}
		if antimonyErr == nil {
			return system, nil
		}
		if signs && !isText {
			err = antimonyErr
		}
	}
	if kind == ".xml" || kind == ".sbml" {
		return nil, fmt.Errorf("%s:1: this is not SBML: it starts with %.40q, not with an XML tag", name, start)
	}
	return nil, err
}

// mainFile returns the master, or else the one model that is no submodel of another. A doubt is for a warning.
func mainFile(name string, files []sbml.File) (main sbml.File, doubt string, err error) {
	masters := slices.DeleteFunc(slices.Clone(files), func(f sbml.File) bool { return !f.Master })
	if len(masters) > 1 {
		doubt = fmt.Sprintf("the manifest has %d master models, of which %.60q is read; unpack the archive to check the others", len(masters), masters[0].Name)
	}
	if len(masters) > 0 {
		return masters[0], doubt, nil
	}
	if len(files) == 1 {
		return files[0], "", nil
	}
	named := map[string]bool{}
	for _, f := range files {
		for _, match := range externalModel.FindAllSubmatch(f.Data, -1) {
			named[path.Join(path.Dir(f.Name), string(match[1]))] = true
		}
	}
	if outer := slices.DeleteFunc(slices.Clone(files), func(f sbml.File) bool { return named[f.Name] }); len(outer) == 1 {
		return outer[0], "", nil
	}
	return sbml.File{}, "", fmt.Errorf("%s: the archive holds %d models, such as %.60q and %.60q; moiety batch checks them all",
		name, len(files), files[0].Name, files[1].Name)
}

var externalModel = regexp.MustCompile(`externalModelDefinition\s[^>]*source\s*=\s*["']([^"']*)`)
