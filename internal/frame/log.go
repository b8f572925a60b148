package frame

import (
	"log/slog"
	"net/http"
	"strings"

	"github.com/mvc/mvc/internal/errtree"
	"github.com/mvc/mvc/web"
)

// LevelTrace is the level below slog.LevelDebug.
const LevelTrace = slog.LevelDebug - 4

// maxLogged is how many bytes of one value Log writes, as clients choose most of them.
const maxLogged = 2048

// Log logs a line at DEBUG or LevelTrace. Call it only if f.Verbose.
func (f *Frame) Log(level slog.Level, message string, attrs ...slog.Attr) {
	line := []slog.Attr{slog.String("app", f.App.Name)}
	for _, attr := range attrs {
		if attr.Value.Kind() == slog.KindString && len(attr.Value.String()) > maxLogged {
			attr.Value = slog.StringValue(strings.ToValidUTF8(attr.Value.String()[:maxLogged], "") + "…")
		}
		line = append(line, attr)
	}
	f.App.Log().LogAttrs(f.R.Context(), level, message, line...)
}

// LogFailure logs a failure at ERROR. It names the pattern and not the path, which
// holds submitted values. A panic with http.ErrAbortHandler is not logged, as in net/http.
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
