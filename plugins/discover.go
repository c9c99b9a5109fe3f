package plugins

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
)

var pluginFile = regexp.MustCompile(`^moiety-plugin-([A-Za-z0-9][A-Za-z0-9_-]*)$`)

// Folders returns the folders that are searched for plugins before PATH: those
// of MOIETY_PLUGIN_PATH, then moiety/plugins in the user's configuration folder.
func Folders() []string {
	folders := filepath.SplitList(os.Getenv("MOIETY_PLUGIN_PATH"))
	if config, err := os.UserConfigDir(); err == nil {
		folders = append(folders, filepath.Join(config, "moiety", "plugins"))
	}
	return absoluteOnly(folders)
}

// absoluteOnly drops folders that depend on the current one, so that checking
// a downloaded model never runs a program that came with it.
func absoluteOnly(folders []string) []string {
	return slices.DeleteFunc(folders, func(folder string) bool { return !filepath.IsAbs(folder) })
}

// discover returns all back ends in the order of preference, starting none:
// the strongest bundled one, other people's, and the other bundled ones. The
// first of a name hides the rest, and bundled names cannot be taken.
func discover() []*backend {
	own := bundledBackends()
	var others []*backend
	for _, folder := range slices.Concat(Folders(), absoluteOnly(filepath.SplitList(os.Getenv("PATH")))) {
		entries, _ := os.ReadDir(folder) // PATH often names folders that do not exist.
		for _, entry := range entries {
			name := pluginName(entry.Name())
			if name == "" || name == None || find(own, name) != nil || find(others, name) != nil {
				continue
			}
			if path, err := exec.LookPath(filepath.Join(folder, entry.Name())); err == nil {
				others = append(others, &backend{name: name, path: path})
			}
		}
	}
	return slices.Insert(own, 1, others...)
}

func pluginName(file string) string {
	if runtime.GOOS == "windows" {
		file = strings.TrimSuffix(file, filepath.Ext(file))
	}
	if match := pluginFile.FindStringSubmatch(file); match != nil {
		return match[1]
	}
	return ""
}

func find(backends []*backend, name string) *backend {
	if i := slices.IndexFunc(backends, func(b *backend) bool { return b.name == name }); i >= 0 {
		return backends[i]
	}
	return nil
}
