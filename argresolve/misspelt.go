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

// maxMisspelt bounds the names that are remembered, since a template may make
// them from a client's text.
const maxMisspelt = 100

// misspelt is the names that the template function field has been warned of.
type misspelt struct {
	mu    sync.Mutex
	names []string
}

// add reports whether name is new and there was room for it.
func (m *misspelt) add(name string) bool {
	m.mu.Lock()
	defer m.mu.Unlock()
	if len(m.names) == maxMisspelt || slices.Contains(m.names, name) {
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
		if r, _ := c.recordIn(v); r != nil && r.form != nil {
			known = namesIn(&r.form.shape, "", nil, known)
		}
	}
	name = binding.ClipName(withoutRows(name))
	if name == "" || len(known) == 0 || !c.misspelt.add(f.Pattern()+" "+name) {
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
func namesIn(s *shape, prefix string, outer []*shape, names []string) []string {
	for s.elem != nil {
		s = s.elem
	}
	if slices.Contains(outer, s) {
		return names
	}
	for _, f := range s.fields {
		names = namesIn(f.shape, prefix+f.name+".", append(outer, s), append(names, prefix+f.name))
	}
	return names
}
