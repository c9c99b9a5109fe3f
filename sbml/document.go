package sbml

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"iter"
	"strconv"
	"strings"

	"github.com/beevik/etree"
)

// A source is the text of a file, with its name for messages.
type source struct {
	name, text string
	lines      []int // if the text is a translation, the user's line for each of its own
}

func (s source) line(offset int) int {
	line := strings.Count(s.text[:offset], "\n")
	if s.lines != nil {
		return s.lines[min(line, len(s.lines)-1)]
	}
	return line + 1
}

func (s source) errorAt(offset int, format string, args ...any) error {
	return fmt.Errorf("%s:%d: %s", s.name, s.line(offset), fmt.Sprintf(format, args...))
}

// A document is a parsed file that can tell where each element came from.
type document struct {
	source
	root        *etree.Element
	elements    int
	annotations map[int]string
	originals   map[*etree.Element]*etree.Element // of the elements that flattening copied
	whole       bool                              // it has its notes, annotations and units
	path        string                            // relative to the main file's folder
	models      map[string]*etree.Element         // see definitions
	parts       []*document                       // the files of submodels
}

func readDocument(s source, whole bool) (*document, error) {
	o, err := s.outline(whole)
	if err != nil {
		return nil, err
	}
	tree := etree.NewDocument()
	// With duplicates preserved, etree spares itself a map lookup for each attribute.
	tree.ReadSettings = etree.ReadSettings{Entity: xml.HTMLEntity, PreserveDuplicateAttrs: true, MaxDepth: maxNesting + 1}
	if err := tree.ReadFromBytes(o.xml); err != nil {
		return nil, s.syntaxError(err)
	}
	if whole {
		for e := range descendants(tree.Root()) {
			for kept := range keptWithin(e) {
				index, _ := strconv.Atoi(kept.Inst)
				kept.Inst = o.kept[index]
			}
		}
	}
	return &document{source: s, root: tree.Root(), elements: o.elements, annotations: o.annotations, whole: whole}, nil
}

// syntaxError finds in the source the fault that parsing its outline met.
func (s source) syntaxError(fault error) error {
	decoder := xml.NewDecoder(strings.NewReader(s.text))
	decoder.Entity = xml.HTMLEntity
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	var err error
	for err == nil {
		_, err = decoder.RawToken()
	}
	var syntax *xml.SyntaxError
	switch {
	case !errors.As(err, &syntax):
		return fmt.Errorf("%s: malformed XML: %w", s.name, fault)
	case strings.Contains(syntax.Msg, "entity"):
		return fmt.Errorf("%s:%d: malformed XML: %s; write & as &amp;, and note that declared entities are never expanded",
			s.name, syntax.Line, clip(syntax.Msg))
	}
	return fmt.Errorf("%s:%d: malformed XML: %s", s.name, syntax.Line, clip(syntax.Msg))
}

// annotated returns the annotation of each model and function that has one.
func (d *document) annotated() map[*etree.Element]string {
	found, i := map[*etree.Element]string{}, 0
	for e := range descendants(d.root) {
		if len(found) == len(d.annotations) {
			break
		}
		if text, ok := d.annotations[i]; ok {
			found[e] = text
		}
		i++
	}
	return found
}

// errorIn describes a fault by the line of e and the component that holds it.
func (d *document) errorIn(e *etree.Element, format string, args ...any) error {
	message := fmt.Sprintf(format, args...)
	if owner := describeOwner(e); owner != "" && d.lines == nil {
		message = "in " + owner + ": " + message
	}
	return fmt.Errorf("%s: %s", d.placeOf(e), message)
}

// placeOf returns the file and the line of an element.
func (d *document) placeOf(e *etree.Element) string {
	for d.originals[e] != nil {
		e = d.originals[e]
	}
	for _, file := range append([]*document{d}, d.parts...) {
		i := 0
		for other := range descendants(file.root) {
			if other == e {
				return file.name + ":" + strconv.Itoa(file.line(file.startOf(i, d.whole)))
			}
			i++
		}
	}
	return d.name
}

func describeOwner(e *etree.Element) string {
	for ; e != nil && e.Tag != "model"; e = e.Parent() {
		for _, key := range []string{"variable", "symbol", "id", "name"} {
			if id := attribute(e, key); id != "" && e.Tag != "speciesReference" {
				return fmt.Sprintf("<%s> %s", e.Tag, clip(id))
			}
		}
	}
	return ""
}

// clip shortens a piece of the input for a message, and keeps it on one line.
func clip(text string) string {
	const longest = 80
	if len(text) > longest {
		text = strings.ToValidUTF8(text[:longest], "") + "..."
	}
	return strings.Join(strings.Fields(text), " ")
}

// The helpers below ignore namespace prefixes, and accept a nil element as an empty one.

func children(e *etree.Element) iter.Seq[*etree.Element] {
	return func(yield func(*etree.Element) bool) {
		if e == nil {
			return
		}
		for _, token := range e.Child {
			if c, ok := token.(*etree.Element); ok && !yield(c) {
				return
			}
		}
	}
}

// descendants yields e and all within it, in document order.
func descendants(e *etree.Element) iter.Seq[*etree.Element] {
	return func(yield func(*etree.Element) bool) { walk(e, yield) }
}

func walk(e *etree.Element, visit func(*etree.Element) bool) bool {
	if !visit(e) {
		return false
	}
	for c := range children(e) {
		if !walk(c, visit) {
			return false
		}
	}
	return true
}

func child(e *etree.Element, tag string) *etree.Element {
	for c := range children(e) {
		if c.Tag == tag {
			return c
		}
	}
	return nil
}

func firstChild(e *etree.Element) *etree.Element {
	for c := range children(e) {
		return c
	}
	return nil
}

// listed yields the members of the list within e that has the given tag.
func listed(e *etree.Element, tag string) iter.Seq[*etree.Element] { return children(child(e, tag)) }

func attribute(e *etree.Element, key string) string {
	if e == nil {
		return ""
	}
	for i := range e.Attr {
		if a := &e.Attr[i]; a.Key == key && (a.Space == "" || a.Space == e.Space) {
			return strings.TrimSpace(a.Value)
		}
	}
	return ""
}

func isTrue(e *etree.Element, key string) bool {
	value := attribute(e, key)
	return value == "1" || strings.EqualFold(value, "true")
}

func isFalse(e *etree.Element, key string) bool {
	value := attribute(e, key)
	return value == "0" || strings.EqualFold(value, "false")
}
