package viewcheck

import (
	"fmt"
	"slices"
	"text/template/parse"
)

type variable struct {
	name  string
	value Value
}

// lookup returns the innermost variable of a name, or nil.
func (w *walker) lookup(name string) *variable {
	for i := len(w.variables) - 1; i >= 0; i-- {
		if w.variables[i].name == name {
			return &w.variables[i]
		}
	}
	return nil
}

// read returns a variable's value. The parser lets some undeclared ones through,
// such as one in an else that only the branch before it declares.
func (w *walker) read(name string) (Value, error) {
	v := w.lookup(name)
	if v == nil {
		return failed, fmt.Errorf("the variable %s is not declared here; declare it with := before the branch", name)
	}
	return v.value, nil
}

// bind gives the variables of a pipeline its value.
func (w *walker) bind(pipe *parse.PipeNode, v Value) {
	for _, n := range pipe.Decl {
		name := n.Ident[0]
		switch {
		case !pipe.IsAssign:
			w.variables = append(w.variables, variable{name, v})
		case w.lookup(name) == nil:
			w.judge(n, fmt.Errorf("the variable %s is assigned to but not declared; write := in place of =", name))
			w.variables = append(w.variables, variable{name, v})
		default:
			w.assign(name, v)
		}
	}
}

func (w *walker) assign(name string, v Value) {
	target := w.lookup(name)
	if w.widening {
		v = either(target.value, v)
	}
	target.value = v
}

// oneOrOther walks two branches from the same variables, and leaves those with
// what either branch may have made of them.
func (w *walker) oneOrOther(first, second func()) {
	before := slices.Clone(w.variables)
	first()
	afterFirst := w.variables
	w.variables = before
	second()
	w.merge(afterFirst)
}

// merge adds to each variable what it is in other, an earlier copy of the variables.
func (w *walker) merge(other []variable) {
	for i, v := range other {
		w.variables[i].value = either(v.value, w.variables[i].value)
	}
}

// widen tries a loop out until the variables cover all that any number of turns can leave in them.
func (w *walker) widen(turn func()) {
	was := w.widening
	w.widening = true
	for {
		before := slices.Clone(w.variables)
		turn()
		w.merge(before)
		if slices.Equal(before, w.variables) {
			break
		}
	}
	w.widening = was
}
