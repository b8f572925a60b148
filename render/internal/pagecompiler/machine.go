package pagecompiler

import (
	"fmt"
	"html/template"
	"maps"
	"reflect"
	"slices"
	texttemplate "text/template"
	"text/template/parse"

	"github.com/mvc/mvc/internal/errtree"
)

// maxKept is the largest stack that a Machine keeps between runs, so that one deep
// recursion does not pin its memory.
const maxKept = 4096

// Machine runs programs, one at a time. It keeps nothing of a run's data.
type Machine struct {
	locals []any
	out    []byte
	// variables holds the slots of the running templates. Those of the innermost start at base.
	variables []reflect.Value
	base      int
	depth     int
	// arguments holds the arguments of the calls that are being prepared.
	arguments []reflect.Value
	// memories has the memory of each caller by its index, and used those that the run has filled.
	memories, used []*callMemory
	// spare is what is left of the array from which variadic arguments are cut.
	spare []any

	// routine and node are where an error is reported. As in text/template, node
	// is the last that was begun, which may lie inside the one that failed.
	routine *routine
	node    parse.Node
	// calling is set while user code runs whose panic is to be an error.
	calling *callSite
}

// NewMachine returns a machine whose own functions are locals. They have the
// names and types of those in the Source of every program that it runs.
func NewMachine(locals template.FuncMap) *Machine {
	m := new(Machine)
	for _, name := range slices.Sorted(maps.Keys(locals)) {
		m.locals = append(m.locals, locals[name])
	}
	return m
}

// Run appends the page to out, or as much of it as comes before an error.
func (m *Machine) Run(p *Program, out []byte, data any) (page []byte, err error) {
	dot, ok := data.(reflect.Value)
	if !ok {
		dot = reflect.ValueOf(data)
	}
	defer func() {
		reason := recover()
		if reason != nil && m.calling != nil {
			reason = m.callError(errtree.Trace(reason))
		}
		page = m.out
		m.clearMemories()
		*m = Machine{locals: m.locals, variables: emptied(m.variables), arguments: emptied(m.arguments), memories: m.memories, used: m.used}
		if failure, ok := reason.(texttemplate.ExecError); ok {
			err = failure
		} else if reason != nil {
			panic(reason)
		}
	}()
	m.out = out
	m.enter(p.entry, dot)
	return m.out, nil
}

func emptied(stack []reflect.Value) []reflect.Value {
	if cap(stack) > maxKept {
		return nil
	}
	clear(stack)
	return stack[:0]
}

// enter runs a template with variables of its own.
func (m *Machine) enter(r *routine, dot reflect.Value) {
	caller, base, top := m.routine, m.base, len(m.variables)
	m.variables = slices.Grow(m.variables, r.slots)[:top+r.slots]
	m.variables[top] = dot
	m.routine = r
	m.base = top
	r.body(m, dot)
	clear(m.variables[top:])
	m.variables = m.variables[:top]
	m.routine = caller
	m.base = base
}

func (m *Machine) set(slot int, v reflect.Value) { m.variables[m.base+slot] = v }

// push evaluates arguments onto the stack.
func (m *Machine) push(arguments []evaluator, dot reflect.Value) {
	for _, argument := range arguments {
		v := argument(m, dot)
		m.arguments = append(m.arguments, v)
	}
}

// pop drops the arguments from index from on.
func (m *Machine) pop(from int) {
	for i := from; i < len(m.arguments); i++ { // for so few, this is faster than clear
		m.arguments[i] = reflect.Value{}
	}
	m.arguments = m.arguments[:from]
}

// errorf returns an error at the current node, in the form of text/template's.
func (m *Machine) errorf(format string, args ...any) texttemplate.ExecError {
	name := m.routine.name
	position, text := m.routine.tree.ErrorContext(m.node)
	err := fmt.Errorf("template: %s: executing %q at <%s>: "+format, append([]any{position, name, text}, args...)...)
	return texttemplate.ExecError{Name: name, Err: err}
}

// callSite identifies a call in a template's source, for error messages.
type callSite struct {
	name string
	node parse.Node
	// isPrinted says that the result is printed at once, and not kept.
	isPrinted bool
}

// returned ends the current call, and the run if the call has failed.
func (m *Machine) returned(err error) {
	if err != nil {
		panic(m.callError(err))
	}
	m.calling = nil
}

func (m *Machine) callError(err error) texttemplate.ExecError {
	site := m.calling
	m.calling = nil
	m.node = site.node
	return m.errorf("error calling %s: %w", site.name, err)
}
