package filter

import (
	"errors"
	"fmt"
	"log/slog"
	"net/http"

	"github.com/mvc/mvc/web"
)

// mistakes collects what is wrong with one filter's options. If anything is, it
// stands in for that filter's handler, so that no request is served without it.
type mistakes struct {
	filter string
	found  []error
}

// addf takes what is wrong and then, after a semicolon, the fix.
func (m *mistakes) addf(format string, args ...any) {
	m.found = append(m.found, fmt.Errorf("filter.%s: %w", m.filter, fmt.Errorf(format, args...)))
}

// or returns filter if there are no mistakes, and else a filter that responds to
// every request with 500.
func (m *mistakes) or(filter web.Filter) web.Filter {
	if len(m.found) == 0 {
		return filter
	}
	return func(http.Handler) http.Handler { return m }
}

// FilterMistakes is how mvc.New recognises the handler.
func (m *mistakes) FilterMistakes() error { return errors.Join(m.found...) }

func (m *mistakes) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	slog.ErrorContext(r.Context(), "a filter's options are wrong", "error", m.FilterMistakes())
	http.Error(w, http.StatusText(http.StatusInternalServerError), http.StatusInternalServerError)
}
