package pagecompiler

import (
	"errors"
	"html/template"
	"io"
	"reflect"
	"slices"
	"strings"
	"sync"
	texttemplate "text/template"
	"text/template/parse"
)

// newHost returns a host: an html/template that runs text exactly as written.
// The text may call html/template's private escapers, and none is added to it.
// To get one, a dummy template is executed once, which marks it as escaped and
// installs the escapers, and its nodes are then replaced with those of text.
func newHost(text string) (*template.Template, error) {
	tree := parse.New("host")
	tree.Mode = parse.SkipFuncCheck
	if _, err := tree.Parse(text, "", "", map[string]*parse.Tree{}); err != nil {
		return nil, err
	}
	host, err := template.New("host").Parse("{{.}}")
	if err == nil {
		err = host.Execute(io.Discard, nil)
	}
	if err != nil {
		return nil, err
	}
	host.Tree.Root.Nodes = tree.Root.Nodes
	return host, nil
}

// hosted returns the function that runs text in a host, which is made when it
// is first needed. If a call in it fails, the error is the callee's own.
func hosted(text string) func(w io.Writer, data any) error {
	host := sync.OnceValues(func() (*template.Template, error) { return newHost(text) })
	return func(w io.Writer, data any) error {
		t, err := host()
		if err == nil {
			err = t.Execute(w, data)
		}
		if failure, ok := errors.AsType[texttemplate.ExecError](err); ok && errors.Unwrap(failure.Err) != nil {
			return errors.Unwrap(failure.Err)
		}
		return err
	}
}

// courier is the dot of a host. It carries values in and out unchanged.
type courier struct{ in, out []reflect.Value }

// Next hands the template its next value.
func (c *courier) Next() reflect.Value {
	v := c.in[0]
	c.in = c.in[1:]
	return v
}

// Keep takes a value from the template.
func (c *courier) Keep(v reflect.Value) string {
	c.out = append(c.out, v)
	return ""
}

// hostedFunction returns the original of a built-in function, for n arguments.
func hostedFunction(name string, n int) func([]reflect.Value) (reflect.Value, error) {
	run := hosted("{{.Keep (" + name + strings.Repeat(" .Next", n) + ")}}")
	return func(arguments []reflect.Value) (reflect.Value, error) {
		c := &courier{in: arguments}
		if err := run(io.Discard, c); err != nil {
			return reflect.Value{}, err
		}
		return c.out[0], nil
	}
}

// hostedNumber returns the value of a number where no type is asked for.
func hostedNumber(text string) (reflect.Value, error) { return hostedFunction(text, 0)(nil) }

// hostedRange is set by its first use, and not by the package's init, which every program links.
var hostedRange struct {
	sync.Once
	run func(w io.Writer, data any) error
}

// hostedEntries returns the entries of a map in the order of the original range.
func hostedEntries(v reflect.Value) []mapEntry {
	hostedRange.Do(func() {
		hostedRange.run = hosted("{{range $key, $element := .Next}}{{$.Keep $key}}{{$.Keep $element}}{{end}}")
	})
	c := &courier{in: []reflect.Value{v}}
	if err := hostedRange.run(io.Discard, c); err != nil {
		panic(err) // ranging over a map cannot fail
	}
	var entries []mapEntry
	for pair := range slices.Chunk(c.out, 2) {
		entries = append(entries, mapEntry{pair[0], pair[1]})
	}
	return entries
}

// hostedEscapers returns the function that prints a reflect.Value through the
// original escapers.
func hostedEscapers(chain string) func(w io.Writer, value any) error {
	pipeline := "."
	for name := range strings.FieldsSeq(chain) {
		pipeline += " | " + escaperPrefix + name
	}
	return hosted("{{" + pipeline + "}}")
}
