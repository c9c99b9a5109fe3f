package sbml

import (
	"archive/zip"
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/url"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/beevik/etree"
	"golang.org/x/text/unicode/norm"
)

// MaxFileSize is the largest file that is read, in bytes, and the most that an archive may unpack to.
const MaxFileSize = 512 << 20

// A File is a model's file, perhaps out of an archive.
type File struct {
	Name   string // the path within a zip archive, or empty; not safe to use as a path on disk
	Data   []byte
	Master bool // whether the manifest of a COMBINE archive names it as the main file
	// Archive is the zip archive that holds the file, or nil.
	Archive fs.FS
}

// Unpack returns the models in data, which it recognises by content as a gzip or
// bzip2 file, a zip or COMBINE archive, or a plain file. It returns at least one.
func Unpack(name string, data []byte) ([]File, error) {
	u := unpacker{room: MaxFileSize}
	files, err := u.unpack(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return files, nil
}

// ErrNoModel is wrapped by the error for an archive that is intact, but holds only other files.
var ErrNoModel = errors.New("the archive holds no SBML, .ode, .crn, .ant or .net file")

var errTooLarge = fmt.Errorf("it holds more than %d MB, which is the limit", MaxFileSize>>20)

type unpacker struct{ room int64 }

func (u *unpacker) unpack(data []byte) ([]File, error) {
	if len(data) > MaxFileSize {
		return nil, errTooLarge
	}
	data, err := u.decompress(data)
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

var bzip2Start = regexp.MustCompile(`^BZh[1-9](?:1AY&SY|\x17rE8P)`)

func (u *unpacker) decompress(data []byte) ([]byte, error) {
	switch {
	case bytes.HasPrefix(data, []byte{0x1f, 0x8b}):
		return u.read(func() (io.ReadCloser, error) { return gzip.NewReader(bytes.NewReader(data)) })
	case bzip2Start.Match(data[:min(len(data), 10)]):
		return u.read(func() (io.ReadCloser, error) { return io.NopCloser(bzip2.NewReader(bytes.NewReader(data))), nil })
	}
	return data, nil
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
		name := memberPath(entry.Name)
		master, isDeclared := declared[name]
		if !isDeclared && (len(declared) > 0 || !mayBeModel(name) || entry.FileInfo().IsDir()) {
			continue
		}
		data, err := u.read(entry.Open)
		if err == nil {
			data, err = u.decompress(data)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", clip(name), err)
		}
		if isDeclared || isModel(name, data) {
			files = append(files, File{Name: name, Data: data, Master: master, Archive: archive})
		}
	}
	if len(files) == 0 {
		return nil, ErrNoModel
	}
	slices.SortStableFunc(files, func(a, b File) int { return strings.Compare(a.Name, b.Name) })
	return files, nil
}

func memberPath(name string) string {
	return path.Clean(strings.TrimLeft(strings.ReplaceAll(name, `\`, "/"), "/"))
}

// manifest returns the members that a COMBINE archive declares as SBML, each with whether it is a master.
func (u *unpacker) manifest(archive *zip.Reader) (map[string]bool, error) {
	members, folded := map[string]*zip.File{}, map[string]string{}
	for _, entry := range archive.File {
		name := memberPath(entry.Name)
		members[name], folded[foldedPath(name)] = entry, name
	}
	// Zipping a folder puts its name in front of every member.
	var top string
	if len(archive.File) > 0 && members["manifest.xml"] == nil {
		top, _, _ = strings.Cut(memberPath(archive.File[0].Name), "/")
	}
	entry := members[path.Join(top, "manifest.xml")]
	if entry == nil {
		return nil, nil
	}
	manifest, err := u.readManifest(entry)
	if err != nil {
		return nil, err
	}
	declared := map[string]bool{}
	for content := range children(manifest) {
		if !strings.Contains(strings.ToLower(attribute(content, "format")), "sbml") {
			continue
		}
		location := attribute(content, "location")
		name := path.Join(top, memberPath(location))
		if members[name] == nil {
			name = folded[foldedPath(name)]
		}
		if name != "" {
			declared[name] = declared[name] || isTrue(content, "master")
		} else if isTrue(content, "master") {
			return nil, fmt.Errorf("the manifest names %q as the main model, but the archive has no such file", clip(location))
		}
	}
	return declared, nil
}

// foldedPath is the same for the ways in which programs spell one location.
func foldedPath(name string) string {
	if unescaped, err := url.PathUnescape(name); err == nil {
		name = memberPath(unescaped)
	}
	return strings.ToLower(norm.NFC.String(name))
}

func (u *unpacker) readManifest(entry *zip.File) (*etree.Element, error) {
	if entry.UncompressedSize64 > maxManifestSize {
		return nil, fmt.Errorf("manifest.xml: it is larger than the limit of %d MB", maxManifestSize>>20)
	}
	data, err := u.read(entry.Open)
	if err != nil {
		return nil, fmt.Errorf("manifest.xml: %w", err)
	}
	text, err := DecodeText("manifest.xml", data)
	if err != nil {
		return nil, err
	}
	manifest := etree.NewDocument()
	manifest.ReadSettings.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	if err := manifest.ReadFromString(text); err != nil {
		return nil, fmt.Errorf("manifest.xml: %w", err)
	}
	return manifest.Root(), nil
}

func extension(name string) string {
	return path.Ext(strings.TrimSuffix(strings.TrimSuffix(strings.ToLower(name), ".gz"), ".bz2"))
}

func mayBeModel(name string) bool {
	return !strings.HasPrefix(path.Base(name), "._") && // macOS keeps a file's attributes under such a name
		slices.Contains([]string{".xml", ".sbml", ".ode", ".crn", ".ant", ".net", ""}, extension(name))
}

// isModel counts an HTML page saved as .xml among the models, so that the user hears of it.
func isModel(name string, data []byte) bool {
	head := bytes.ToLower(bytes.ReplaceAll(data[:min(len(data), 1<<16)], []byte{0}, nil))
	has := func(text string) bool { return bytes.Contains(head, []byte(text)) }
	switch extension(name) {
	case ".xml":
		return has("<sbml") || has(":sbml ") || has("<html")
	case ".net": // also the extension of graphs and circuits
		return has("begin ")
	case "":
		return has("<sbml")
	}
	return true
}
