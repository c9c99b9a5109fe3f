//go:build ignore

// Client prints a program that uses each exported function, variable, field and
// method of the module in the working folder at its exact type.
package main

import (
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"log"
	"os"
	"os/exec"
	"regexp"
	"strings"
)

type client struct {
	imports map[string]string // names by path
	body    strings.Builder
}

func main() {
	exports := map[string]string{}
	for _, line := range list("-deps", "-export", "-f", "{{.ImportPath}}={{.Export}}") {
		path, file, _ := strings.Cut(line, "=")
		exports[path] = file
	}
	packages := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) { return os.Open(exports[path]) })
	c := client{imports: map[string]string{}}
	for _, path := range list("-f", `{{if ne .Name "main"}}{{.ImportPath}}{{end}}`) {
		if strings.Contains(path, "/internal") {
			continue
		}
		p, err := packages.Import(path)
		if err != nil {
			log.Fatal(err)
		}
		for _, name := range p.Scope().Names() {
			if token.IsExported(name) {
				c.use(p.Scope().Lookup(name))
			}
		}
	}
	fmt.Println("package main")
	for path, name := range c.imports {
		if strings.Contains(c.body.String(), name+".") {
			fmt.Printf("import %s %q\n", name, path)
		}
	}
	fmt.Printf("func main() {\n%s}\n", &c.body)
}

func list(flags ...string) []string {
	out, err := exec.Command("go", append(append([]string{"list"}, flags...), "./...")...).Output()
	if err != nil {
		log.Fatal(err)
	}
	return strings.FieldsFunc(string(out), func(r rune) bool { return r == '\n' })
}

func (c *client) qualify(p *types.Package) string {
	if strings.Contains(p.Path(), "/internal") {
		return "internal"
	}
	if c.imports[p.Path()] == "" {
		c.imports[p.Path()] = fmt.Sprintf("p%d_%s", len(c.imports), p.Name())
	}
	return c.imports[p.Path()]
}

// unnameable matches a type that another module cannot write.
var unnameable = regexp.MustCompile(`\binternal\.|\w\.[a-z]`)

func (c *client) has(value string, t types.Type) {
	text := strings.ReplaceAll(types.TypeString(t, c.qualify), "#", "") // the compiler names some results #rv1
	if unnameable.MatchString(text) {
		fmt.Fprintf(&c.body, "_ = %s\n", value)
	} else {
		fmt.Fprintf(&c.body, "var _ %s = %s\n", text, value)
	}
}

func (c *client) use(object types.Object) {
	if generic, ok := object.Type().(interface{ TypeParams() *types.TypeParamList }); ok && generic.TypeParams().Len() > 0 {
		return
	}
	name := c.qualify(object.Pkg()) + "." + object.Name()
	switch object.(type) {
	case *types.Func:
		c.has(name, object.Type())
	case *types.Var:
		c.has("&"+name, types.NewPointer(object.Type()))
	case *types.Const:
		c.has(name, types.Default(object.Type()))
	case *types.TypeName:
		c.useMembers("new("+name+")", object.Type())
	}
}

func (c *client) useMembers(pointer string, t types.Type) {
	receiver, value := types.Type(types.NewPointer(t)), pointer
	if types.IsInterface(t) {
		receiver, value = t, "(*"+pointer+")"
	}
	for method := range types.NewMethodSet(receiver).Methods() {
		if method.Obj().Exported() {
			c.has(value+"."+method.Obj().Name(), method.Type())
		}
	}
	if fields, ok := t.Underlying().(*types.Struct); ok {
		for field := range fields.Fields() {
			if field.Exported() {
				c.has("&"+pointer+"."+field.Name(), types.NewPointer(field.Type()))
			}
		}
	}
}
