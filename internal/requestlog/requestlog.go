// Package requestlog writes the DEBUG and TRACE lines that open and close a
// request. What a client submitted is masked, unless Config.LogRequestDetails is set.
package requestlog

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
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/httpx"
	"github.com/mvc/mvc/internal/input/urlencoded"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/web"
)

const masked = "[masked]"

// secretHeaders are never logged.
var secretHeaders = []string{"Authorization", "Proxy-Authorization", "Cookie", "Set-Cookie"}

// Request logs the request. It sets f.Verbose, which turns on the lines of the other steps.
func Request(f *frame.Frame) {
	f.Verbose = true
	f.Lazy().Began = time.Now()
	attrs := []slog.Attr{slog.String("method", f.R.Method), slog.String("path", maskMatrix(f, f.R.URL.EscapedPath()))}
	if f.R.URL.RawQuery != "" {
		attrs = append(attrs, slog.String("query", parameters(f, urlencoded.Text{Raw: f.R.URL.RawQuery})))
	}
	f.Log(slog.LevelDebug, "request", attrs...)
	traceHeaders(f, "request headers", f.R.Header)
}

// maskMatrix hides the matrix parameters of a path, unless details are wanted.
func maskMatrix(f *frame.Frame, path string) string {
	segments := strings.Split(path, "/")
	for i, segment := range segments {
		if name, _, has := strings.Cut(segment, ";"); has && !f.App.Details {
			segments[i] = name + ";" + masked
		}
	}
	return strings.Join(segments, "/")
}

func parameters(f *frame.Frame, text urlencoded.Text) string {
	if !f.App.Details {
		return masked
	}
	return strings.ReplaceAll(strings.TrimSuffix(text.Raw, "&"), urlencoded.UploadPlaceholder, "file:")
}

func traceHeaders(f *frame.Frame, message string, h http.Header) {
	if !f.App.Log().Enabled(f.R.Context(), frame.LevelTrace) {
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
	f.Log(frame.LevelTrace, message, slog.String("headers", strings.Join(lines, "; ")))
}

// Response logs how the request ended.
func Response(f *frame.Frame) {
	lazy := f.Lazy()
	attrs := []slog.Attr{slog.Int("status", f.Status)}
	if contentType := httpx.FirstValue(f.W.Header(), "Content-Type"); contentType != "" {
		attrs = append(attrs, slog.String("type", contentType))
	}
	switch r := &f.Result; {
	case r.View != nil:
		attrs = append(attrs, slog.String("view", reflectx.NameOf(r.View)))
	case r.ViewName != "":
		view, _, _ := strings.Cut(r.ViewName, "?") // a redirect's query may hold what was submitted
		attrs = append(attrs, slog.String("view", maskMatrix(f, view)))
	case r.Body != nil:
		attrs = append(attrs, slog.String("body", reflectx.TypeName(reflect.TypeOf(r.Body))))
	}
	if f.Body().HasForm {
		attrs = append(attrs, slog.String("form", parameters(f, f.Body().Form)))
	} else if lazy.Uploads != nil {
		attrs = append(attrs, slog.String("form", parameters(f, lazy.Uploads.Text)))
	}
	traceHeaders(f, "response headers", f.W.Header())
	f.Log(slog.LevelDebug, "rendered", append(attrs, slog.Duration("took", time.Since(lazy.Began)))...)
}

// Resolved logs who resolved an error. An error's text may quote what was
// submitted, so without details only its type is shown.
func Resolved(f *frame.Frame, err error, by string) {
	text := reflectx.TypeName(reflect.TypeOf(err))
	if invalid, ok := errtree.As[*web.BindError](err); ok {
		for _, e := range invalid.Errors[:min(len(invalid.Errors), 10)] {
			text += fmt.Sprintf(" %s:%s", e.Field, e.Code)
		}
	} else if f.App.Details {
		text = fmt.Sprint(err) // which survives a panic in the Error method
	}
	f.Log(slog.LevelDebug, "resolved", slog.String("error", text), slog.String("by", by))
}
