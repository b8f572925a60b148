package argresolve

import (
	"log/slog"
	"slices"
	"strings"
	"sync"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/frame"
)

// maxWarnedNames bounds the names that are remembered, since a template may make
// them from a client's text.
const maxWarnedNames = 100

// warnedNames is the names that the template function field has been warned of.
type warnedNames struct {
	mu    sync.Mutex
	names []string
}

// add reports whether name is new and there was room for it.
func (m *warnedNames) add(name string) bool {
	m.mu.Lock()
	defer m.mu.Unlock()
	if len(m.names) == maxWarnedNames || slices.Contains(m.names, name) {
		return false
	}
	m.names = append(m.names, name)
	return true
}

// warnOfName logs, once, a name that none of a page's forms has. A page without
// any form is not at fault: it shows an empty one.
func (c *Compiler) warnOfName(f *frame.Frame, name string, dot any) {
	var known []string
	for _, v := range candidatesOf(dot, f.Bound().Values) {
		if r, _ := c.boundStructIn(v); r != nil && r.form != nil {
			known = namesIn(&r.form.bindPlan, "", nil, known)
		}
	}
	name = binding.ClipName(withoutRows(name))
	if name == "" || len(known) == 0 || !c.warned.add(f.Pattern()+" "+name) {
		return
	}
	f.App.Log().LogAttrs(f.Context(), slog.LevelWarn, "a template asks for a field that the page's form lacks"+diag.Hint(name, known),
		slog.String("app", f.App.Name), slog.String("pattern", f.Pattern()), slog.String("view", f.Result.ViewName), slog.String("field", name))
}

// withoutRows makes rooms[3].kind into rooms.kind.
func withoutRows(name string) string {
	levels := strings.Split(placeOf(name), ".")
	return strings.Join(slices.DeleteFunc(levels, func(level string) bool { return strings.Trim(level, "0123456789") == "" }), ".")
}

// namesIn appends the names of the fields in s, as withoutRows spells them.
func namesIn(s *bindPlan, prefix string, outer []*bindPlan, names []string) []string {
	for s.Elem != nil {
		s = s.Elem
	}
	if slices.Contains(outer, s) {
		return names
	}
	for _, f := range s.Fields {
		names = namesIn(f.Plan, prefix+f.Name+".", append(outer, s), append(names, prefix+f.Name))
	}
	return names
}
