package batch

import (
	"archive/zip"
	"bytes"
	"cmp"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/moiety-crn/moiety/pipeline"
	"github.com/moiety-crn/moiety/sbml/petab"
)

// An input is one model: a file, or a member of a zip archive.
type input struct {
	Path   string
	Member string
	Name   string // of its report, without extension
	size   int64
}

func (in input) source() string {
	if in.Member == "" {
		return in.Path
	}
	return in.Path + "/" + in.Member
}

var modelExtensions = []string{".xml", ".sbml", ".ode", ".crn", ".ant", ".net", ".gz", ".bz2", ".zip", ".omex"}

func hasModelExtension(name string) bool {
	return slices.Contains(modelExtensions, strings.ToLower(path.Ext(name)))
}

// listInputs finds and names the models, the same way on every machine. A path
// that cannot be read is an input too, and gets a report that says why.
func listInputs(paths []string, outDir string) []input {
	out, _ := os.Stat(outDir)
	var inputs []input
	seen := map[string]bool{}
	for _, root := range paths {
		for _, file := range filesUnder(root, out) {
			if full, _ := filepath.Abs(file); !seen[full] {
				seen[full] = true
				inputs = append(inputs, modelsIn(file)...)
			}
		}
	}
	slices.SortFunc(inputs, func(a, b input) int { return cmp.Compare(a.source(), b.source()) })
	assignNames(inputs)
	return inputs
}

// filesUnder passes over hidden entries and the output folder.
func filesUnder(root string, out fs.FileInfo) []string {
	entries, err := os.ReadDir(root)
	if err != nil {
		return []string{root}
	}
	var files []string
	for _, entry := range entries {
		file := filepath.Join(root, entry.Name())
		switch info, _ := entry.Info(); {
		case strings.HasPrefix(entry.Name(), "."):
		case entry.IsDir():
			if !os.SameFile(info, out) {
				files = append(files, filesUnder(file, out)...)
			}
		case hasModelExtension(file), filepath.Ext(file) == "" && entry.Type().IsRegular() && startsAsSBML(file):
			files = append(files, file)
		case entry.Type().IsRegular() && isProblem(file):
			files = append(files, file)
		}
	}
	return files
}

// isProblem tells the file of a PEtab problem from other YAML.
func isProblem(file string) bool {
	if kind := strings.ToLower(filepath.Ext(file)); kind != ".yaml" && kind != ".yml" {
		return false
	}
	data, _ := pipeline.ReadFile(file)
	text, _ := pipeline.DecodeText(file, data)
	return petab.IsProblem(text) && strings.Contains(text, "_file")
}

func startsAsSBML(file string) bool {
	f, err := os.Open(file)
	if err != nil {
		return false
	}
	defer func() { _ = f.Close() }()
	head, _ := io.ReadAll(io.LimitReader(f, 4096))
	return bytes.Contains(bytes.ReplaceAll(head, []byte{0}, nil), []byte("www.sbml.org/sbml/"))
}

// modelsIn splits a zip archive of several models. A COMBINE archive is one model.
func modelsIn(file string) []input {
	whole := []input{{Path: file}}
	if info, err := os.Stat(file); err == nil {
		whole[0].size = info.Size()
	}
	if !strings.EqualFold(filepath.Ext(file), ".zip") {
		return whole
	}
	archive, _ := zip.OpenReader(file) // a member's name never becomes a path, so none is insecure
	if archive == nil {
		return whole
	}
	defer func() { _ = archive.Close() }()
	var members []input
	for _, member := range archive.File {
		switch base := path.Base(strings.ReplaceAll(member.Name, `\`, "/")); {
		case path.Clean(member.Name) == "manifest.xml":
			return whole
		case hasModelExtension(base) && !strings.HasPrefix(base, ".") && !member.FileInfo().IsDir():
			members = append(members, input{Path: file, Member: member.Name, size: int64(member.UncompressedSize64)})
		}
	}
	if len(members) < 2 {
		return whole
	}
	return members
}
