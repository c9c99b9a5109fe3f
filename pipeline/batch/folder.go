package batch

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/gofrs/flock"

	"github.com/moiety-crn/moiety/pipeline"
)

// claim makes the output folder and keeps other batches out of it until release
// is called, or the process ends. Different shards share the folder.
func claim(dir string, shard Shard) (release func(), err error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, fmt.Errorf("cannot make the output folder: %w", err)
	}
	whole := flock.New(filepath.Join(dir, ".moiety.lock"), flock.SetFlag(os.O_CREATE|os.O_RDWR), flock.SetPermissions(0o666))
	part := flock.New(filepath.Join(dir, fmt.Sprintf(".moiety.%d.lock", shard.Index)), flock.SetFlag(os.O_CREATE|os.O_RDWR), flock.SetPermissions(0o666))
	release = func() { _, _ = part.Close(), whole.Close() }
	attempts := []func() (bool, error){whole.TryLock}
	if shard.Count > 0 {
		attempts = []func() (bool, error){whole.TryRLock, part.TryLock}
	}
	for _, attempt := range attempts {
		// Some cluster file systems have no locks. Whole files are safe without them,
		// and an unwritable folder is reported with the first result.
		if locked, err := attempt(); err == nil && !locked {
			release()
			return nil, fmt.Errorf("%s: another batch is writing to this folder; wait for it, or choose another -o", dir)
		}
	}
	return release, nil
}

// removeDrafts removes the half-written reports of these inputs that killed workers
// have left, in this run or an earlier one. A failure of one worker kills the others.
func removeDrafts(dir string, inputs []input) {
	ours := map[string]bool{}
	for _, in := range inputs {
		ours["."+in.Name] = true
	}
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		name := entry.Name()
		if at := strings.LastIndex(name, ".json."); at > 0 && ours[name[:at]] && strings.HasSuffix(name, ".draft") {
			_ = os.Remove(filepath.Join(dir, name))
		}
	}
}

// A store is the reports in an output folder, as one run of a batch sees them.
type store struct {
	Dir           string
	Options       pipeline.Options
	Flags         string // the options as typed, for each report's command
	Program       string // tells this build from others
	Memory        int64
	RetryTimeouts bool
}

func (s store) path(in input) string { return filepath.Join(s.Dir, in.Name+".json") }

// fingerprint changes whenever the report on a model could. Parts are the other files that it names.
func (s store) fingerprint(m model, parts []string) string {
	options, _ := json.Marshal(s.Options)
	hash := sha256.New()
	fmt.Fprintf(hash, "%s\n%s\n", s.Program, options)
	hash.Write(m.data)
	for _, part := range parts {
		fmt.Fprintf(hash, "\n%q\n", part)
		m.copyPart(hash, part)
	}
	return fmt.Sprintf("%x", hash.Sum(nil)[:16])
}

// cutShort marks the fingerprint of a report that another memory limit could change.
func (s store) cutShort(fingerprint string) string { return fmt.Sprint(fingerprint, "-", s.Memory) }

// current returns the stored report if it is whole and need not be made again.
func (s store) current(in input, m model) *pipeline.Report {
	if _, err := os.Stat(s.path(in)); err != nil {
		return nil
	}
	data, err := pipeline.ReadFile(s.path(in))
	if err != nil {
		return nil
	}
	report, err := pipeline.ReadReport(s.path(in), data)
	if err != nil {
		return nil
	}
	if s.RetryTimeouts {
		if slices.ContainsFunc(pipeline.Stages(), func(stage pipeline.Node) bool { return report.Outcome(stage).Status == pipeline.Timeout }) {
			return nil
		}
		s.Options.Timeout = report.Options.Timeout
	}
	if fingerprint := s.fingerprint(m, report.Parts); report.Fingerprint != fingerprint && report.Fingerprint != s.cutShort(fingerprint) {
		return nil
	}
	return report
}

func (s store) upToDate(in input) bool {
	var reader inputReader
	defer reader.close()
	m, err := reader.open(in)
	return err == nil && s.current(in, m) != nil
}

// An identity says what a report was made from. With the zero value, the next run makes it again.
type identity struct {
	fingerprint string
	parts       []string
}

func (s store) save(in input, report *pipeline.Report, mark identity) error {
	report.Fingerprint, report.Parts = mark.fingerprint, mark.parts
	if report.Error != "" {
		report.Options = s.Options // which current needs
	}
	report.Command = strings.TrimSpace("moiety check " + Quote(in.source()) + " " + s.Flags)
	return pipeline.WriteFile(s.path(in), report.WriteJSON)
}

// programID is the version, and for a build that has none, the executable's hash.
func programID() string {
	version := pipeline.Version()
	path, err := os.Executable()
	if err != nil || version != "devel" && !strings.HasSuffix(version, "+dirty") {
		return version
	}
	file, err := os.Open(path)
	if err != nil {
		return version
	}
	defer func() { _ = file.Close() }()
	hash := sha256.New()
	_, _ = io.Copy(hash, file)
	return fmt.Sprintf("%s %x", version, hash.Sum(nil))
}

// Quote writes words so that a POSIX shell reads each back as it is.
func Quote(words ...string) string {
	const plain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=/.,:@%"
	quoted := make([]string, len(words))
	for i, word := range words {
		if quoted[i] = word; word == "" || strings.Trim(word, plain) != "" {
			quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}
