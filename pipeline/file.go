package pipeline

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/sbml"
)

// WriteFile saves what write produces. Readers see the old file or the whole
// new one, which has the old one's permissions, and a failure leaves the old one
// as it was. A file that is open as this process's output is added to.
func WriteFile(path string, write func(io.Writer) error) error {
	if err := writeFile(path, write); err != nil {
		return fmt.Errorf("cannot write %s: %w", path, withoutPath(err))
	}
	return nil
}

func writeFile(path string, write func(io.Writer) error) error {
	old, err := os.Stat(path)
	if err != nil {
		return replaceFile(path, nil, write)
	}
	for _, stream := range []*os.File{os.Stdout, os.Stderr} {
		if info, err := stream.Stat(); err == nil && os.SameFile(info, old) {
			return writeBuffered(stream, write)
		}
	}
	if old.Mode().IsRegular() && !descriptorPath.MatchString(path) {
		return replaceFile(path, old, write)
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0) // a device or a pipe cannot be replaced
	if err != nil {
		return err
	}
	return cmp.Or(writeBuffered(file, write), file.Close())
}

var descriptorPath = regexp.MustCompile(`^/(?:dev|proc/\w+)/fd/\d+$`)

// replaceFile writes a draft, and renames it. Old is nil if there is no such file yet.
func replaceFile(path string, old fs.FileInfo, write func(io.Writer) error) error {
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		path = resolved
	}
	draft := filepath.Join(filepath.Dir(path), fmt.Sprintf(".%s.%d.draft", filepath.Base(path), os.Getpid()))
	file, err := os.OpenFile(draft, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o666)
	if err != nil {
		return err
	}
	if old != nil {
		_ = file.Chmod(old.Mode().Perm()) // some file systems have no permissions
	}
	if err = cmp.Or(writeBuffered(file, write), file.Close()); err == nil {
		err = os.Rename(draft, path)
	}
	if err != nil {
		_ = os.Remove(draft)
	}
	return err
}

func writeBuffered(file *os.File, write func(io.Writer) error) error {
	buffer := bufio.NewWriter(file)
	return cmp.Or(write(buffer), buffer.Flush())
}

// maxFileSize lies far above any real model or report.
const maxFileSize = sbml.MaxFileSize

// ReadFile reads a file of at most 512 MB.
func ReadFile(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("%s: %w%s", path, withoutPath(err), nearestFile(path, err))
	}
	defer func() { _ = file.Close() }()
	info, err := file.Stat()
	switch {
	case err != nil || !info.Mode().IsRegular():
		return ReadAll(path, file)
	case info.Size() > maxFileSize:
		return nil, tooLong(path)
	}
	data := make([]byte, info.Size())
	if _, err := io.ReadFull(file, data); err != nil {
		return nil, fmt.Errorf("%s: %w", path, withoutPath(err))
	}
	return data, nil
}

// ReadAll is ReadFile for a stream, whose name appears in errors.
func ReadAll(name string, r io.Reader) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(r, maxFileSize+1))
	switch {
	case err != nil:
		return nil, fmt.Errorf("%s: %w", name, withoutPath(err))
	case len(data) > maxFileSize:
		return nil, tooLong(name)
	}
	return data, nil
}

func tooLong(name string) error {
	return fmt.Errorf("%s: the file is larger than the limit of %d MB", name, maxFileSize>>20)
}

// nearestFile suggests a neighbour of a file that does not exist.
func nearestFile(path string, err error) string {
	if !errors.Is(err, fs.ErrNotExist) {
		return ""
	}
	folder, err := os.Open(filepath.Dir(path))
	if err != nil {
		return ""
	}
	defer func() { _ = folder.Close() }()
	const mostCompared = 2000 // so that many missing files in a large folder cost little
	names, _ := folder.Readdirnames(mostCompared)
	slices.Sort(names)
	return expr.DidYouMean(filepath.Base(path), names)
}

// withoutPath drops the operation and path that the caller's message has already.
func withoutPath(err error) error {
	if pathErr := new(fs.PathError); errors.As(err, &pathErr) {
		return pathErr.Err
	}
	return err
}

// DecodeText forwards to [sbml.DecodeText].
func DecodeText(name string, data []byte) (string, error) { return sbml.DecodeText(name, data) }
