package plan

import (
	"fmt"
	"log/slog"
	"maps"
	"net/http"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/mvc/mvc/internal/errtree"
	"github.com/mvc/mvc/internal/input/urlencoded"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/web"
)

// LevelTrace is the level below slog.LevelDebug.
const LevelTrace = slog.LevelDebug - 4

const masked = "[masked]"

// secretHeaders are never logged.
var secretHeaders = []string{"Authorization", "Proxy-Authorization", "Cookie", "Set-Cookie"}

// Verbose reports whether the logger takes DEBUG. It is asked once in a request.
func (a *Settings) Verbose(r *http.Request) bool {
	return a.Log().Enabled(r.Context(), slog.LevelDebug)
}

// LogRequest logs the request, and sets f.Verbose, which every other line is behind.
func (f *Frame) LogRequest() {
	f.Verbose, f.extra().began = true, time.Now()
	attrs := []slog.Attr{slog.String("method", f.R.Method), slog.String("path", f.maskMatrix(f.R.URL.EscapedPath()))}
	if f.R.URL.RawQuery != "" {
		attrs = append(attrs, slog.String("query", f.parameters(urlencoded.Text{Raw: f.R.URL.RawQuery})))
	}
	f.Debug("request", attrs...)
	f.traceHeaders("request headers", f.R.Header)
}

// maskMatrix hides the matrix parameters of a path, unless details are wanted.
func (f *Frame) maskMatrix(path string) string {
	segments := strings.Split(path, "/")
	for i, segment := range segments {
		if name, _, has := strings.Cut(segment, ";"); has && !f.App.Details {
			segments[i] = name + ";" + masked
		}
	}
	return strings.Join(segments, "/")
}

func (f *Frame) parameters(text urlencoded.Text) string {
	if !f.App.Details {
		return masked
	}
	return strings.ReplaceAll(strings.TrimSuffix(text.Raw, "&"), urlencoded.Ticket, "file:")
}

func (f *Frame) traceHeaders(message string, h http.Header) {
	if !f.App.Log().Enabled(f.R.Context(), LevelTrace) {
		return
	}
	var lines []string
	for _, name := range slices.Sorted(maps.Keys(h)) {
		value := masked
		if f.App.Details && !slices.Contains(secretHeaders, http.CanonicalHeaderKey(name)) {
			value = strings.Join(h[name], ", ")
		}
		lines = append(lines, name+": "+value)
	}
	f.Trace(message, slog.String("headers", strings.Join(lines, "; ")))
}

// LogAnswer logs how the request ended.
func (f *Frame) LogAnswer() {
	m := f.extra()
	attrs := []slog.Attr{slog.Int("status", f.Status)}
	if contentType := First(f.W.Header(), "Content-Type"); contentType != "" {
		attrs = append(attrs, slog.String("type", contentType))
	}
	switch r := &f.Result; {
	case r.View != nil:
		attrs = append(attrs, slog.String("view", NameOf(r.View)))
	case r.ViewName != "":
		view, _, _ := strings.Cut(r.ViewName, "?") // a redirect's query may hold what was submitted
		attrs = append(attrs, slog.String("view", f.maskMatrix(view)))
	case r.Body != nil:
		attrs = append(attrs, slog.String("body", reflectx.TypeName(reflect.TypeOf(r.Body))))
	}
	if m.body.hasForm {
		attrs = append(attrs, slog.String("form", f.parameters(m.body.form)))
	} else if m.uploads != nil {
		attrs = append(attrs, slog.String("form", f.parameters(m.uploads.text)))
	}
	f.traceHeaders("response headers", f.W.Header())
	f.Debug("rendered", append(attrs, slog.Duration("took", time.Since(m.began)))...)
}

// LogResolved logs who answered an error. An error's text may quote what was
// submitted, so without details only its type is shown.
func (f *Frame) LogResolved(err error, by string) {
	text := reflectx.TypeName(reflect.TypeOf(err))
	if invalid, ok := errtree.As[*web.BindError](err); ok {
		for _, e := range invalid.Errors[:min(len(invalid.Errors), 10)] {
			text += fmt.Sprintf(" %s:%s", e.Field, e.Code)
		}
	} else if f.App.Details {
		text = fmt.Sprint(err) // which outlives a panic in Error
	}
	f.Debug("resolved", slog.String("error", text), slog.String("by", by))
}

// Debug logs a line at DEBUG. Call it only if f.Verbose.
func (f *Frame) Debug(message string, attrs ...slog.Attr) { f.log(slog.LevelDebug, message, attrs) }

// Trace logs a line at LevelTrace. Call it only if f.Verbose.
func (f *Frame) Trace(message string, attrs ...slog.Attr) { f.log(LevelTrace, message, attrs) }

// maxLogged is how many bytes of one value are logged, as clients choose most of them.
const maxLogged = 2048

func (f *Frame) log(level slog.Level, message string, attrs []slog.Attr) {
	for i, attr := range attrs {
		if attr.Value.Kind() == slog.KindString && len(attr.Value.String()) > maxLogged {
			attrs[i].Value = slog.StringValue(strings.ToValidUTF8(attr.Value.String()[:maxLogged], "") + "…")
		}
	}
	f.App.Log().LogAttrs(f.R.Context(), level, message, append([]slog.Attr{slog.String("app", f.App.Name)}, attrs...)...)
}

// NameOf names a component in the log.
func NameOf(v any) string { return reflectx.ShortName(reflect.TypeOf(v)) }
