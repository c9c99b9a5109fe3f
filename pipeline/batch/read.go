package batch

import (
	"archive/zip"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/moiety-crn/moiety/pipeline"
	"github.com/moiety-crn/moiety/sbml"
)

// A model is the contents of an input, with the folder in which it lies.
type model struct {
	data   []byte
	folder fs.FS
}

// copyPart copies a file of the folder, if it is one that loading would read.
func (m model) copyPart(w io.Writer, name string) {
	if info, err := fs.Stat(m.folder, name); err != nil || !info.Mode().IsRegular() {
		return
	}
	if file, err := m.folder.Open(name); err == nil {
		_, _ = io.Copy(w, io.LimitReader(file, sbml.MaxFileSize))
		_ = file.Close()
	}
}

// A watchedFolder notes the files that are asked for, whether or not they exist.
type watchedFolder struct {
	fs.FS
	asked []string
}

func (f *watchedFolder) note(name string) {
	if !slices.Contains(f.asked, name) {
		f.asked = append(f.asked, name)
	}
}

func (f *watchedFolder) Open(name string) (fs.File, error) {
	f.note(name)
	return f.FS.Open(name)
}

func (f *watchedFolder) Stat(name string) (fs.FileInfo, error) {
	f.note(name)
	return fs.Stat(f.FS, name)
}

// An inputReader reads inputs, and keeps the last archive open.
type inputReader struct {
	path    string
	archive *zip.ReadCloser
	members map[string]*zip.File
}

func (r *inputReader) read(in input) ([]byte, error) {
	if in.Member == "" {
		return pipeline.ReadFile(in.Path)
	}
	if r.path != in.Path {
		r.close()
		archive, err := zip.OpenReader(in.Path)
		if archive == nil {
			return nil, fmt.Errorf("%s: %w", in.Path, err)
		}
		r.path, r.archive, r.members = in.Path, archive, map[string]*zip.File{}
		for _, member := range slices.Backward(archive.File) {
			r.members[member.Name] = member
		}
	}
	if r.members[in.Member] == nil {
		return nil, fmt.Errorf("%s: no longer in the archive", in.source())
	}
	member, err := r.members[in.Member].Open()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", in.source(), err)
	}
	defer func() { _ = member.Close() }()
	return pipeline.ReadAll(in.source(), member)
}

func (r *inputReader) close() {
	if r.archive != nil {
		_ = r.archive.Close()
	}
	*r = inputReader{}
}

func (r *inputReader) open(in input) (model, error) {
	data, err := r.read(in)
	if err != nil || in.Member == "" {
		return model{data, os.DirFS(filepath.Dir(in.Path))}, err
	}
	folder, err := fs.Sub(r.archive, path.Dir(path.Clean("/" + strings.ReplaceAll(in.Member, `\`, "/"))[1:]))
	return model{data, folder}, err
}
