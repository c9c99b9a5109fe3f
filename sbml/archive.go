package sbml

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/beevik/etree"
)

// MaxFileSize is the largest file that is read, in bytes, and the most that an archive may unpack to.
const MaxFileSize = 512 << 20

// A File is a model's file, perhaps out of an archive.
type File struct {
	Name   string // the path within a zip archive, or empty; not safe to use as a path on disk
	Data   []byte
	Master bool // whether the manifest of a COMBINE archive names it as the main file
}

// Unpack returns the models in data, which it recognises by content as a gzip
// file, a zip or COMBINE archive, or a plain file. It returns at least one.
func Unpack(name string, data []byte) ([]File, error) {
	u := unpacker{room: MaxFileSize}
	files, err := u.unpack(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return files, nil
}

var errTooLarge = fmt.Errorf("it holds more than %d MB, which is the limit", MaxFileSize>>20)

type unpacker struct{ room int64 }

func (u *unpacker) unpack(data []byte) ([]File, error) {
	if len(data) > MaxFileSize {
		return nil, errTooLarge
	}
	data, err := u.gunzip(data)
	if err != nil {
		return nil, err
	}
	if len(data) > 262 && string(data[257:262]) == "ustar" {
		return nil, fmt.Errorf("this is a tar archive; unpack it, or pack it as a zip archive")
	}
	if !bytes.HasPrefix(data, []byte("PK\x03\x04")) && !bytes.HasPrefix(data, []byte("PK\x05\x06")) {
		return []File{{Data: data}}, nil
	}
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, fmt.Errorf("the archive is damaged or cut off: %w", err)
	}
	return u.models(archive)
}

func (u *unpacker) gunzip(data []byte) ([]byte, error) {
	if !bytes.HasPrefix(data, []byte{0x1f, 0x8b}) {
		return data, nil
	}
	return u.read(func() (io.ReadCloser, error) { return gzip.NewReader(bytes.NewReader(data)) })
}

// read unpacks a stream twice: first to measure it, so that one that is too large costs no memory.
func (u *unpacker) read(open func() (io.ReadCloser, error)) ([]byte, error) {
	copyTo := func(w io.Writer) (int64, error) {
		r, err := open()
		if err != nil {
			return 0, err
		}
		defer func() { _ = r.Close() }()
		return io.Copy(w, io.LimitReader(r, u.room+1))
	}
	size, err := copyTo(io.Discard)
	if size > u.room {
		return nil, errTooLarge
	}
	if err != nil {
		return nil, fmt.Errorf("the compressed data is damaged or cut off: %w", err)
	}
	data := bytes.NewBuffer(make([]byte, 0, size+bytes.MinRead))
	_, err = copyTo(data)
	u.room -= size
	return data.Bytes(), err
}

func (u *unpacker) models(archive *zip.Reader) ([]File, error) {
	declared, err := u.manifest(archive)
	if err != nil {
		return nil, err
	}
	var files []File
	for _, entry := range archive.File {
		name := path.Clean(strings.ReplaceAll(entry.Name, `\`, "/"))
		master, isDeclared := declared[name]
		if !isDeclared && (len(declared) > 0 || !mayBeModel(name) || entry.FileInfo().IsDir()) {
			continue
		}
		data, err := u.read(entry.Open)
		if err == nil {
			data, err = u.gunzip(data)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", clip(name), err)
		}
		if isDeclared || isModel(name, data) {
			files = append(files, File{Name: name, Data: data, Master: master})
		}
	}
	if len(files) == 0 {
		return nil, fmt.Errorf("the archive holds no SBML, .ode or .crn file")
	}
	slices.SortStableFunc(files, func(a, b File) int { return strings.Compare(a.Name, b.Name) })
	return files, nil
}

// manifest returns the SBML files that a COMBINE archive declares, each with whether it is the master.
func (u *unpacker) manifest(archive *zip.Reader) (map[string]bool, error) {
	i := slices.IndexFunc(archive.File, func(f *zip.File) bool { return path.Clean(f.Name) == "manifest.xml" })
	if i < 0 || archive.File[i].UncompressedSize64 > maxManifestSize {
		return nil, nil
	}
	data, err := u.read(archive.File[i].Open)
	if err != nil {
		return nil, fmt.Errorf("manifest.xml: %w", err)
	}
	manifest := etree.NewDocument()
	if err := manifest.ReadFromBytes(data); err != nil {
		return nil, fmt.Errorf("manifest.xml: %w", err)
	}
	declared := map[string]bool{}
	for content := range children(manifest.Root()) {
		if strings.Contains(attribute(content, "format"), "sbml") {
			declared[path.Clean(strings.TrimPrefix(attribute(content, "location"), "/"))] = isTrue(content, "master")
		}
	}
	return declared, nil
}

func extension(name string) string {
	return path.Ext(strings.TrimSuffix(strings.ToLower(name), ".gz"))
}

func mayBeModel(name string) bool {
	return !strings.HasPrefix(path.Base(name), "._") && // macOS keeps a file's attributes under such a name
		slices.Contains([]string{".xml", ".sbml", ".ode", ".crn", ""}, extension(name))
}

// isModel counts an HTML page saved as .xml among the models, so that the user hears of it.
func isModel(name string, data []byte) bool {
	head := bytes.ToLower(bytes.ReplaceAll(data[:min(len(data), 1<<16)], []byte{0}, nil))
	has := func(text string) bool { return bytes.Contains(head, []byte(text)) }
	switch extension(name) {
	case ".xml":
		return has("<sbml") || has(":sbml ") || has("<html")
	case "":
		return has("<sbml")
	}
	return true
}
