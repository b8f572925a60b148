package pagecompiler

import (
	"fmt"
	"html/template"
	"io"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"text/template/parse"
)

const escaperPrefix = "_html_template_"

// splitEscapers returns an action's own commands, and the chain of escapers
// that html/template has added: their names without the prefix, between spaces.
func splitEscapers(pipe *parse.PipeNode) (own []*parse.CommandNode, chain string) {
	var names []string
	for own = pipe.Cmds; len(own) > 1; own = own[:len(own)-1] {
		words := own[len(own)-1].Args
		word, ok := words[0].(*parse.IdentifierNode)
		if !ok || len(words) > 1 || !strings.HasPrefix(word.Ident, escaperPrefix) {
			break
		}
		names = slices.Insert(names, 0, strings.TrimPrefix(word.Ident, escaperPrefix))
	}
	return own, strings.Join(names, " ")
}

// isURL reports whether an action is escaped as part of a URL. An action that
// ends in urlquery counts, since html/template uses that in place of its escaper.
func isURL(action *parse.ActionNode) bool {
	own, chain := splitEscapers(action.Pipe)
	last, _ := own[len(own)-1].Args[0].(*parse.IdentifierNode)
	return strings.HasPrefix(chain, "url") || (last != nil && last.Ident == "urlquery")
}

// printer writes the values of one action.
type printer struct {
	callSite          // of the first escaper, the only one that can run user code
	escaper  *escaper // nil if all is left to the original
	original func(w io.Writer, value any) error
	kinds    typeCache[printKind]
}

func (c *compiler) print(n *parse.ActionNode) statement {
	own, chain := splitEscapers(n.Pipe)
	e := c.commands(own)
	p := &printer{original: hostedEscapers(chain)}
	if chain == "" {
		// It ends in html or urlquery, which stands for the escaper, or it follows a break.
		if e.text != nil {
			return func(m *Machine, dot reflect.Value) flow {
				text := e.text(m, dot)
				m.out = append(m.out, text...)
				return onward
			}
		}
		c.decline(n, "has no escaper")
		return nil
	}
	first := n.Pipe.Cmds[len(own)]
	p.callSite = callSite{name: first.Args[0].String(), node: first}
	if !isURL(n) || c.page.links[actionID{c.current.name, n.Pos}] {
		p.escaper = verifiedEscapers()[chain]
	}
	if e.text != nil && p.escaper != nil {
		return func(m *Machine, dot reflect.Value) flow {
			text := e.text(m, dot)
			m.out = p.escaper.append(m.out, text)
			return onward
		}
	}
	if e.call != nil {
		e.call.isPrinted = true
	}
	return func(m *Machine, dot reflect.Value) flow {
		p.print(m, e.value(m, dot))
		return onward
	}
}

func (p *printer) print(m *Machine, v reflect.Value) {
	if p.escaper == nil || !p.printKnown(m, concrete(v)) {
		m.calling = &p.callSite
		m.returned(p.original((*output)(m), v))
	}
}

// output is a machine as the writer of a host.
type output Machine

func (o *output) Write(text []byte) (int, error) {
	o.out = append(o.out, text...)
	return len(text), nil
}

// printKnown prints v with the compiled escaper. If that cannot handle v's type, it
// prints nothing and reports false. Integers and booleans skip the escaper: digits,
// a minus and the words true and false are the same under every compiled one.
func (p *printer) printKnown(m *Machine, v reflect.Value) bool {
	if !v.IsValid() { // nil, or a key that a map lacks, is no text
		return true
	}
	if !v.CanInterface() {
		return false
	}
	t := v.Type()
	known := p.kinds.find(t)
	if known == nil {
		known = p.kinds.add(t, printKindOf(t))
	}
	switch f := *known; {
	case f == asString:
		m.out = p.escaper.append(m.out, v.String())
	case f == asInt:
		m.out = strconv.AppendInt(m.out, v.Int(), 10)
	case f == asUint:
		m.out = strconv.AppendUint(m.out, v.Uint(), 10)
	case f == asFloat:
		var room [32]byte
		m.out = p.escaper.append(m.out, string(strconv.AppendFloat(room[:0], v.Float(), 'g', -1, t.Bits())))
	case f == asBool:
		m.out = strconv.AppendBool(m.out, v.Bool())
	case f == asHTML && p.escaper.keepsHTML:
		m.out = append(m.out, v.String()...)
	case f == asURL && p.escaper.forURL != nil:
		m.out = p.escaper.forURL.append(m.out, v.String())
	case f == asPointee:
		return !v.IsNil() && p.printKnown(m, v.Elem())
	case f == byString && (v.Kind() != reflect.Pointer || !v.IsNil()):
		if v.Kind() != reflect.Pointer && v.CanAddr() {
			v = v.Addr()
		}
		m.calling = &p.callSite
		text := stringOf(v.Interface().(fmt.Stringer))
		m.returned(nil)
		m.out = p.escaper.append(m.out, text)
	case f == asFormatted || f == byMethod || f == byString:
		if f == byMethod && v.CanAddr() {
			v = v.Addr() // which spares a copy
		}
		m.calling = &p.callSite
		start := len(m.out)
		m.out = fmt.Append(m.out, v.Interface())
		m.returned(nil)
		m.out = p.escaper.escapeFrom(m.out, start)
	default:
		return false
	}
	return true
}

// printKind says how the values of a type are printed.
type printKind uint8

const (
	unknown printKind = iota
	asString
	asInt
	asUint
	asFloat
	asBool
	asHTML
	asURL
	asPointee
	asFormatted // by fmt, which calls their methods
	byMethod    // asFormatted, and fmt calls the same method for a pointer to one
	byString    // by their String method, which is all that fmt would call
)

func printKindOf(t reflect.Type) printKind {
	hasText := t.Implements(reflect.TypeFor[fmt.Stringer]()) || t.Implements(errorType)
	switch zero := reflect.Zero(t); {
	case t == reflect.TypeFor[template.HTML]():
		return asHTML
	case t == reflect.TypeFor[template.URL]():
		return asURL
	case t.PkgPath() == "html/template":
		return unknown
	case t.Kind() == reflect.Pointer && !hasText:
		if kind := t.Elem().Kind(); kind == reflect.Interface || kind == reflect.Pointer {
			return unknown
		}
		return asPointee
	case formatterOf(t) != nil:
		return methodKindOf(t)
	case t.Kind() == reflect.String:
		return asString
	case t.Kind() == reflect.Bool:
		return asBool
	case zero.CanInt():
		return asInt
	case zero.CanUint():
		return asUint
	case zero.CanFloat():
		return asFloat
	default:
		return asFormatted
	}
}

// methodKindOf is printKindOf for a type that has a method for fmt.
func methodKindOf(t reflect.Type) printKind {
	isPointer := t.Kind() == reflect.Pointer
	switch own := formatterOf(t); {
	case t == valueType || (!isPointer && formatterOf(reflect.PointerTo(t)) != own):
		return asFormatted
	case own == reflect.TypeFor[fmt.Stringer]():
		return byString
	case isPointer:
		return asFormatted
	default:
		return byMethod
	}
}

// stringOf is fmt.Sprint of a Stringer that is not a nil pointer. A panic is
// handed to fmt, which prints it.
func stringOf(s fmt.Stringer) (text string) {
	defer func() {
		if reason := recover(); reason != nil {
			text = fmt.Sprint(panicking{reason})
		}
	}()
	return s.String()
}

type panicking struct{ reason any }

func (p panicking) String() string { panic(p.reason) }

// formatterOf returns the interface through which fmt prints a t, or nil.
func formatterOf(t reflect.Type) reflect.Type {
	for _, each := range []reflect.Type{reflect.TypeFor[fmt.Formatter](), errorType, reflect.TypeFor[fmt.Stringer]()} {
		if t.Implements(each) {
			return each
		}
	}
	return nil
}
