package sbml

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"net/url"
	"path"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"github.com/moiety-crn/moiety/engine/expr"
)

// definitionOf returns the model that a <submodel> of a file instantiates, with
// the file that defines it. It returns nil after an error or an obstacle.
func (f *flattener) definitionOf(submodel *etree.Element, file *document) (*etree.Element, *document) {
	at, wanted := submodel, attribute(submodel, "modelRef")
	for range maxSubmodelDepth {
		definitions := file.definitions()
		found := definitions[wanted]
		if wanted == "" && at != submodel {
			found = child(file.root, "model")
		}
		if found == nil {
			f.m.fail(at, "the model %s is not defined%s", clip(wanted), expr.DidYouMean(wanted, slices.Sorted(maps.Keys(definitions))))
			return nil, nil
		}
		if found.Tag != "externalModelDefinition" {
			return found, file
		}
		at, wanted, file = found, attribute(found, "modelRef"), f.open(attribute(found, "source"), file)
		if file == nil {
			return nil, nil
		}
	}
	f.m.fail(submodel, "the files refer to each other in a circle")
	return nil, nil
}

// definitions returns the models of a file by id, and its references to those of others.
func (d *document) definitions() map[string]*etree.Element {
	if d.models == nil {
		d.models = map[string]*etree.Element{attribute(child(d.root, "model"), "id"): child(d.root, "model")}
		for _, list := range []string{"listOfModelDefinitions", "listOfExternalModelDefinitions"} {
			for definition := range listed(d.root, list) {
				d.models[attribute(definition, "id")] = definition
			}
		}
	}
	return d.models
}

// open returns the file that another names, or nil after an error or an obstacle.
func (f *flattener) open(location string, from *document) *document {
	relative := strings.TrimPrefix(strings.ReplaceAll(location, `\`, "/"), "file:")
	if unescaped, err := url.PathUnescape(relative); err == nil {
		relative = unescaped
	}
	if strings.Contains(relative, ":") || path.IsAbs(relative) {
		f.obstacle = fmt.Sprintf("one is at %q, and only files in the model's own folder or archive are read", clip(location))
		return nil
	}
	m, name := f.m, path.Join(path.Dir(from.path), relative)
	if i := slices.IndexFunc(m.parts, func(d *document) bool { return d.path == name }); i >= 0 {
		return m.parts[i]
	}
	data, err := m.origin.part(name)
	if err != nil {
		f.obstacle = fmt.Sprintf("one is in the file %q, which %s", clip(location), whyUnread(err))
		return nil
	}
	part := source{name: m.origin.name + ": " + clip(name)}
	var file *document
	if part.text, m.err = DecodeText(part.name, data); m.err == nil {
		file, m.err = readDocument(part, m.whole)
	}
	if m.err != nil {
		return nil
	}
	if level, _ := levelOf(file); level != 3 {
		f.obstacle = fmt.Sprintf("one is in the file %q, which is not SBML Level 3", clip(location))
		return nil
	}
	file.path, m.parts, m.room = name, append(m.parts, file), m.room+10*file.elements
	maps.Copy(m.annotationOf, file.annotated())
	m.checkFile(file)
	return file
}

func whyUnread(err error) string {
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return "is not beside the model"
	case errors.Is(err, fs.ErrInvalid):
		return "is outside the model's own folder or archive"
	}
	return "cannot be read: " + clip(err.Error())
}
