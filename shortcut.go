package mvc

import (
	"net/http"

	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/pattern"
	"github.com/mvc/mvc/mapping"
)

// shortcut returns the handler of a request that passes the guards and whose
// method and path alone say where it goes, and else nil. It changes nothing.
func (d *dispatcher) shortcut(r *http.Request, cuts *pattern.Cuts) *frame.Handler {
	if d.table == nil || r.URL.Path == d.errorPath || r.Method != http.MethodGet && d.crossOrigin(r) {
		return nil
	}
	return d.table.Shortcut(r, cuts)
}

// allowShortcut lets requests take the shortcut, unless something has a say before the table.
func (w *wiring) allowShortcut(table *mapping.Table, usersMappings int) {
	if usersMappings == 0 && w.app.Prefix.Escaped == "" {
		w.table, w.errorPath = table, w.ErrorPath
	}
}

// addExpress lets r be served without a frame, if its method alone handles it.
func (w *wiring) addExpress(h *frame.Handler) {
	r := h.Route
	if _, asked := r.Modifier.(lastModifier); !asked && !r.Adapted {
		h.Express = w.express.Compile(h)
	}
}
