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

	"github.com/moiety-crn/moiety/engine/expr"
	"github.com/moiety-crn/moiety/sbml"
)

// WriteFile saves what write produces. Readers see the old file or the whole
// new one, and a failure leaves the old one as it was.
func WriteFile(path string, write func(io.Writer) error) error {
	target := path
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		target = resolved
	}
	var err error
	if info, statErr := os.Stat(target); statErr == nil && !info.Mode().IsRegular() {
		err = writeTo(target, write) // a device or a pipe cannot be replaced
	} else {
		draft := filepath.Join(filepath.Dir(target), fmt.Sprintf(".%s.%d.draft", filepath.Base(target), os.Getpid()))
		if err = writeTo(draft, write); err == nil {
			err = os.Rename(draft, target)
		}
		if err != nil {
			_ = os.Remove(draft)
		}
	}
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, withoutPath(err))
	}
	return nil
}

func writeTo(path string, write func(io.Writer) error) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o666)
	if err != nil {
		return err
	}
	buffer := bufio.NewWriter(file)
	return cmp.Or(write(buffer), buffer.Flush(), file.Close())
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
	entries, _ := os.ReadDir(filepath.Dir(path))
	names := make([]string, len(entries))
	for i, entry := range entries {
		names[i] = entry.Name()
	}
	return expr.DidYouMean(filepath.Base(path), names)
}

// withoutPath drops the operation and path that the caller's message has already.
func withoutPath(err error) error {
	if pathErr := new(fs.PathError); errors.As(err, &pathErr) {
		return pathErr.Err
	}
	return err
}
