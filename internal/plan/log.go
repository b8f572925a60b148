package plan

import (
	"log/slog"
	"net/http"

	"github.com/mvc/mvc/internal/errtree"
	"github.com/mvc/mvc/web"
)

// LogFailure writes the one record of a failure. It names the pattern and not
// the path, which holds submitted values. A panic with http.ErrAbortHandler has
// no record, as in net/http.
func (f *Frame) LogFailure(message string, err error) {
	if f.Abort && errtree.Is(err, http.ErrAbortHandler) {
		return
	}
	attrs := []slog.Attr{slog.String("app", f.App.Name), slog.String("method", f.R.Method)}
	if f.Handler != nil {
		attrs = append(attrs, slog.String("pattern", f.Handler.PatternText), slog.String("handler", f.Handler.Name))
	}
	if f.Status != 0 {
		attrs = append(attrs, slog.Int("status", f.Status))
	}
	attrs = append(attrs, slog.Any("error", err))
	if stack := StackOf(err); stack != "" {
		attrs = append(attrs, slog.String("stack", stack))
	}
	f.App.Log().LogAttrs(f.R.Context(), slog.LevelError, message, attrs...)
}

// StackOf returns the stack of the panic that err comes from, if there is one.
func StackOf(err error) string {
	if panicked, ok := errtree.As[*web.PanicError](err); ok {
		return string(panicked.Stack)
	}
	if traced, ok := errtree.As[*errtree.Traced](err); ok {
		return string(traced.Stack)
	}
	return ""
}

// Log returns the application's logger, else the default one of the moment.
func (a *Settings) Log() *slog.Logger {
	if a.Logger != nil {
		return a.Logger
	}
	return slog.Default()
}
