package batch

import (
	"fmt"
	"path"
	"slices"
	"strings"
	"unicode"
)

// assignNames names each input after its file. Inputs whose names collide, even
// in case only, take the names of their folders in front, then their extension,
// and at last a number.
func assignNames(inputs []input) {
	choices := make([][]string, len(inputs))
	for i, in := range inputs {
		choices[i] = nameChoices(in.source())
	}
	for changed := true; changed; {
		changed = false
		users := reservedNames()
		for _, names := range choices {
			users[strings.ToLower(names[0])]++
		}
		for i, names := range choices {
			if users[strings.ToLower(names[0])] > 1 && len(names) > 1 {
				choices[i], changed = names[1:], true
			}
		}
	}
	users := reservedNames()
	for i, names := range choices {
		name := names[0]
		for n := 2; users[strings.ToLower(name)] > 0; n++ {
			name = fmt.Sprintf("%s_%d", names[0], n)
		}
		inputs[i].Name, users[strings.ToLower(name)] = name, 1
	}
}

// The index of a batch is index.html and index.md.
func reservedNames() map[string]int { return map[string]int{"index": 1} }

func nameChoices(source string) []string {
	parts := strings.FieldsFunc(source, func(r rune) bool { return r == '/' || r == '\\' })
	parts = slices.DeleteFunc(parts, func(part string) bool { return part == "." || part == ".." })
	if len(parts) == 0 {
		parts = []string{"model"}
	}
	file := parts[len(parts)-1]
	stem := file
	if packing := path.Ext(stem); strings.EqualFold(packing, ".gz") || strings.EqualFold(packing, ".bz2") {
		stem = strings.TrimSuffix(stem, packing)
	}
	stem = strings.TrimSuffix(stem, path.Ext(stem))
	choices := []string{stem}
	for _, folder := range slices.Backward(parts[:len(parts)-1]) {
		choices = append(choices, folder+"_"+choices[len(choices)-1])
	}
	choices = append(choices, strings.ReplaceAll(file, ".", "_"))
	for i, name := range choices {
		choices[i] = portableName(name)
	}
	return choices
}

// portableName returns a name that every file system takes, and that is not hidden.
func portableName(name string) string {
	const maxBytes = 200
	name = strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || strings.ContainsRune(`<>:"|?*`, r) {
			return '_'
		}
		return r
	}, name)
	name = strings.ToValidUTF8(name[max(0, len(name)-maxBytes):], "")
	if name == "" || name[0] == '.' {
		return "_" + name
	}
	return name
}
