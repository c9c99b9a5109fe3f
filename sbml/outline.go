package sbml

import (
	"fmt"
	"math"
	"strings"
)

// An outline is an XML text without the parts that say nothing about the
// equations. Notes, annotations and indentation make up three quarters of a
// typical file, and stepping over them is far cheaper than parsing them.
type outline struct {
	xml         []byte
	elements    int            // how many were kept
	annotations map[int]string // of models and functions, by the index of their owner in document order
	kept        []string       // in a whole outline, the text of each part that was stepped over
}

type openTag struct {
	name  string
	index int // among the kept elements
	start int // in the source
}

type outliner struct {
	outline
	source
	whole bool
	at    int
	open  []openTag
	last  int // where the latest kept element starts
}

// outline leaves an instruction in the place of what it steps over, if it is to be whole.
func (s source) outline(whole bool) (*outline, error) {
	o := outliner{source: s, whole: whole}
	if err := o.read(math.MaxInt); err != nil {
		return nil, err
	}
	return &o.outline, o.refuseSecondModel()
}

// startOf returns where the kept element of an index starts. Only a message needs that, so it reads the text again.
func (s source) startOf(index int, whole bool) int {
	o := outliner{source: s, whole: whole}
	_ = o.read(index + 1)
	return o.last
}

// read goes to the end of the outermost element, or until it has kept the given number.
func (o *outliner) read(elements int) error {
	o.xml = make([]byte, 0, len(o.text)/3)
	o.annotations = map[int]string{}
	for o.elements == 0 || len(o.open) > 0 && o.elements < elements {
		gap := strings.IndexByte(o.text[o.at:], '<')
		if gap < 0 {
			return o.cutOff()
		}
		if len(o.open) > 0 {
			o.xml = append(o.xml, strings.TrimSpace(o.text[o.at:o.at+gap])...)
		}
		o.at += gap
		if err := o.markup(); err != nil {
			return err
		}
	}
	return nil
}

// refuseSecondModel looks at what follows the model. Anything else there, such as a server's footer, is passed over.
func (o *outliner) refuseSecondModel() error {
	for {
		gap := strings.IndexByte(o.text[o.at:], '<')
		if gap < 0 {
			return nil
		}
		o.at += gap
		if localName(tagName(o.text[o.at+1:])) == "sbml" {
			return o.errorAt(o.at, "a second <sbml> starts here; give each model a file of its own")
		}
		n := markupLength(o.text[o.at:])
		if n < 0 {
			return nil
		}
		o.at += n
	}
}

// markup steps over the tag, comment or declaration at o.at.
func (o *outliner) markup() error {
	rest := o.text[o.at:]
	n := markupLength(rest)
	if n < 0 {
		return o.cutOff()
	}
	tag := rest[:n]
	switch {
	case strings.HasPrefix(tag, "<![CDATA[") && len(o.open) > 0:
		o.xml = append(o.xml, tag...)
	case strings.HasPrefix(tag, "<!--") && len(o.open) > 0:
		o.keep(tag)
	case tag[1] == '!' || tag[1] == '?':
	case tag[1] == '/':
		if err := o.closeElement(tag); err != nil {
			return err
		}
	default:
		return o.openElement(tag)
	}
	o.at += n
	return nil
}

func (o *outliner) openElement(tag string) error {
	name, empty := tagName(tag[1:]), strings.HasSuffix(tag, "/>")
	local := localName(name)
	switch {
	case o.elements == 0 && local != "sbml":
		return o.errorAt(o.at, "%s", notSBML(local))
	case len(o.open) >= maxNesting:
		return o.errorAt(o.at, "elements are nested more than %d deep, which is the limit", maxNesting)
	case o.elements >= maxElements:
		return o.errorAt(o.at, "the file has more than %d elements, which is the limit", maxElements)
	case o.stepsOver(local):
		return o.skipElement(name, tag)
	}
	if !empty {
		o.open = append(o.open, openTag{name, o.elements, o.at})
	}
	o.elements, o.last = o.elements+1, o.at
	o.xml = append(o.xml, tag...)
	o.at += len(tag)
	return nil
}

func (o *outliner) closeElement(tag string) error {
	name := tagName(tag[2:])
	if len(o.open) == 0 {
		return o.errorAt(o.at, "malformed XML: </%s> closes nothing", clip(name))
	}
	last := o.open[len(o.open)-1]
	if last.name != name {
		return o.errorAt(o.at, "malformed XML: </%s> stands where <%s> of line %d should end",
			clip(name), clip(last.name), o.line(last.start))
	}
	o.open = o.open[:len(o.open)-1]
	o.xml = append(o.xml, tag...)
	return nil
}

// skipElement steps over an element and all within it, which need not be well formed.
func (o *outliner) skipElement(name, tag string) error {
	start := o.at
	o.at += len(tag)
	for depth := 1; depth > 0 && !strings.HasSuffix(tag, "/>"); {
		gap := strings.IndexByte(o.text[o.at:], '<')
		if gap < 0 {
			return o.cutOffIn(name, start)
		}
		o.at += gap
		rest := o.text[o.at:]
		inner, closing := strings.CutPrefix(rest[1:], "/")
		same := strings.HasPrefix(inner, name) && tagName(inner) == name
		if !same && !strings.HasPrefix(rest, "<!") {
			o.at++
			continue
		}
		n := markupLength(rest)
		if n < 0 {
			return o.cutOffIn(name, start)
		}
		o.at += n
		if same && closing {
			depth--
		} else if same && rest[n-2] != '/' {
			depth++
		}
	}
	o.keep(o.text[start:o.at])
	owner := o.open[len(o.open)-1]
	if kind := localName(owner.name); localName(name) == "annotation" && (kind == "model" || kind == "functionDefinition") {
		o.annotations[owner.index] = o.text[start:o.at]
	}
	return nil
}

func (o *outliner) cutOff() error {
	if len(o.open) == 0 {
		return o.errorAt(len(o.text), "the XML is cut off before any <sbml> element")
	}
	last := o.open[len(o.open)-1]
	return o.cutOffIn(last.name, last.start)
}

func (o *outliner) cutOffIn(name string, start int) error {
	return o.errorAt(len(o.text), "the XML is cut off: the file ends inside <%s> of line %d", clip(name), o.line(start))
}

func (o *outliner) stepsOver(localName string) bool {
	switch localName {
	case "notes", "annotation", "annotations", "annotation-xml", "message", "listOfLayouts", "listOfGroups", "listOfGeneProducts", "geneProductAssociation":
		return true
	case "listOfUnitDefinitions", "listOfConstraints":
		return !o.whole
	}
	return false
}

func (o *outliner) keep(text string) {
	// Within a name or a number, an instruction would split the text.
	if parent := localName(o.open[len(o.open)-1].name); o.whole && parent != "ci" && parent != "cn" {
		o.xml = fmt.Appendf(o.xml, "<?%s %d?>", keptTarget, len(o.kept))
		o.kept = append(o.kept, text)
	}
}

func notSBML(root string) string {
	switch strings.ToLower(root) {
	case "html", "head", "body", "title", "meta", "div", "script", "h1", "p":
		return "this is an HTML page, not a model; a download may have saved an error page in its place"
	case "sedml":
		return "this is a SED-ML description of a simulation, not a model; give the SBML file that it names"
	case "model":
		return "this looks like CellML, not SBML; convert it to SBML first"
	case "copasi":
		return "this is a COPASI file, not SBML; export it from COPASI as SBML"
	}
	return fmt.Sprintf("this is not SBML: its outermost element is <%s>, not <sbml>", clip(root))
}

// markupLength returns the length of the markup that text starts with, or -1 if it never ends.
func markupLength(text string) int {
	through := func(from int, end string) int {
		if i := strings.Index(text[from:], end); i >= 0 {
			return from + i + len(end)
		}
		return -1
	}
	switch {
	case strings.HasPrefix(text, "<!--"):
		return through(4, "-->")
	case strings.HasPrefix(text, "<![CDATA["):
		return through(9, "]]>")
	case strings.HasPrefix(text, "<?"):
		return through(2, "?>")
	}
	for i := 1; i < len(text); i++ {
		switch text[i] {
		case '>':
			return i + 1
		case '"', '\'':
			n := strings.IndexByte(text[i+1:], text[i])
			if n < 0 {
				return -1
			}
			i += n + 1
		case '[':
			// The declarations of a document type follow, and are skipped one by one.
			if text[1] == '!' {
				return i + 1
			}
		}
	}
	return -1
}

func tagName(text string) string {
	for i := range len(text) {
		if c := text[i]; c <= ' ' || c == '>' || c == '/' {
			return text[:i]
		}
	}
	return text
}

func localName(name string) string {
	return name[strings.IndexByte(name, ':')+1:]
}
