package faults_test

import (
	"context"
	"encoding/json"
	"errors"
	"html/template"
	"io"
	"io/fs"
	"mime/multipart"
	"net/http"
	"net/url"
	"reflect"
	"strings"
	"testing/fstest"
	"time"

	"golang.org/x/text/language"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/render"
	"github.com/mvc/mvc/web/session"
)

// partial is written before a failure, and must not be in the failure's response.
const partial = "half a response"

// everything returns a component of each kind that can stand beside the others.
func everything() []any {
	pages := fstest.MapFS{
		"page.html":  {Data: []byte(partial + `{{function}} {{.Method}} {{msg "a"}} {{theme "b"}} {{flash "c"}}`)},
		"error.html": {Data: []byte(`{{.Title}} {{errorFunction}}`)},
	}
	return []any{
		&api{}, &uploads{}, &downloads{}, &site{}, &layout{}, &handlers{},
		uploader{}, interceptor{}, mapping{}, adapter{}, bodyAdvice{}, converter{}, resolver{}, views{}, translator{},
		choices{}, texts{}, store{session.Memory(1 << 20)}, flashes{},
		mvc.Arg(func(*mvc.Exchange) (user, error) { return user{}, reach("Arg") }),
		mvc.Convert(func(string) (converted, error) { return converted{}, reach("Convert") }),
		mvc.Rule("ruled", func(string, string) bool { return reach("Rule") == nil }),
		mvc.Returns(func(*mvc.Exchange, custom) (*mvc.Result, error) { return &mvc.Result{Body: "ok"}, reach("Returns") }),
		mvc.Handle("/plain", http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
			pass("http.Handler")
			_, _ = io.WriteString(w, "ok")
		})),
		mvc.Static("/static/**", folder{fstest.MapFS{"a.txt": {Data: []byte("ok")}}}),
		render.Templates(pages, render.Funcs(template.FuncMap{
			"function":      func() (string, error) { return "", reach("template function") },
			"errorFunction": func() (string, error) { return "", reach("error view") },
		})),
	}
}

func wrappingFilter(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		pass("filter")
		next.ServeHTTP(filterWriter{w}, r)
		pass("filter, after next")
	})
}

// parsingFilter has net/http store the files of an upload.
func parsingFilter(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.ParseMultipartForm(0) == nil { //nolint:gosec // the test's own client sends the body
			noteSpill()
		}
		pass("filter that parsed an upload")
		next.ServeHTTP(w, r)
	})
}

type filterWriter struct{ http.ResponseWriter }

func (w filterWriter) Unwrap() http.ResponseWriter { return w.ResponseWriter }

func (w filterWriter) WriteHeader(status int) {
	pass("filter's WriteHeader")
	w.ResponseWriter.WriteHeader(status)
}

func (w filterWriter) Write(p []byte) (int, error) {
	pass("filter's Write")
	return w.ResponseWriter.Write(p)
}

type upload struct {
	File *multipart.FileHeader `form:"file" validate:"required"`
}

func noteSpill() {
	s := current.Load()
	s.spilled.Store(len(s.files()) > 0)
}

// uploader binds an upload first of all, so that each later fault has a file to lose.
type uploader struct{}

func (uploader) PreHandle(x *mvc.Exchange) (bool, error) {
	if r := x.Request(); !strings.HasPrefix(r.Header.Get("Content-Type"), "multipart/") || strings.HasPrefix(r.URL.Path, "/upload/") {
		return true, nil
	}
	_, err := x.Bind(new(upload))
	noteSpill()
	return true, err
}

type interceptor struct{}

func (interceptor) PreHandle(*mvc.Exchange) (bool, error)       { return true, reach("PreHandle") }
func (interceptor) PostHandle(*mvc.Exchange, *mvc.Result) error { return reach("PostHandle") }
func (interceptor) AsyncStarted(*mvc.Exchange)                  { pass("AsyncStarted") }
func (interceptor) AfterCompletion(*mvc.Exchange, error)        { pass("AfterCompletion") }

type (
	mapping struct{}
	adapter struct{}
	command struct{}
)

func (mapping) Match(x *mvc.Exchange) (*mvc.Match, error) {
	if x.Request().URL.Path != "/command" {
		return nil, nil
	}
	return &mvc.Match{Handler: command{}}, reach("HandlerMapping")
}

func (adapter) Supports(handler any) bool {
	pass("HandlerAdapter.Supports")
	return handler == command{}
}

func (adapter) Handle(*mvc.Exchange, any) (*mvc.Result, error) {
	err := reach("HandlerAdapter.Handle")
	return &mvc.Result{Body: open(1)}, err
}

type bodyAdvice struct{}

func (bodyAdvice) Supports(*mvc.HandlerMethod) bool       { return true }
func (bodyAdvice) AfterBodyRead(*mvc.Exchange, any) error { return reach("AfterBodyRead") }

func (bodyAdvice) BeforeBodyRead(_ *mvc.Exchange, body []byte) ([]byte, error) {
	return body, reach("BeforeBodyRead")
}

func (bodyAdvice) BeforeBodyWrite(_ *mvc.Exchange, body any) (any, error) {
	return body, reach("BeforeBodyWrite")
}

func writeThen(w io.Writer, place string) error {
	_, err := io.WriteString(w, `"`+partial+`"`)
	return errors.Join(err, reach(place))
}

type converter struct{}

func (converter) MediaTypes() []string { return []string{"text/csv"} }

func (converter) Reader(reflect.Type, mvc.ReadOptions) (mvc.BodyReader, error) {
	return func([]byte, any) error { return reach("BodyReader") }, nil
}

func (converter) Writer(reflect.Type) (mvc.BodyWriter, error) {
	return func(w io.Writer, _ any) error { return writeThen(w, "BodyWriter") }, nil
}

type codec struct{}

func (codec) EncodeJSON(w io.Writer, _ any) error { return writeThen(w, "EncodeJSON") }

func (codec) DecodeJSON(data []byte, dst any) error {
	return errors.Join(json.Unmarshal(data, dst), reach("DecodeJSON"))
}

type multipartResolver struct{}

func (multipartResolver) ResolveMultipart(x *mvc.Exchange) (*multipart.Form, error) {
	r := x.Request()
	err := r.ParseMultipartForm(0) //nolint:gosec // the framework limits the body
	noteSpill()
	err = errors.Join(err, reach("MultipartResolver"))
	return r.MultipartForm, err
}

type resolver struct{}

func (resolver) ResolveException(*mvc.Exchange, error) *mvc.Result {
	pass("ExceptionResolver")
	return nil
}

type (
	views      struct{}
	view       struct{}
	translator struct{}
)

func (views) ResolveView(_ *mvc.Exchange, name string) (mvc.View, error) {
	if name != "own" {
		return nil, nil
	}
	return view{}, reach("ViewResolver")
}

func (view) ContentType() string                              { pass("View.ContentType"); return "text/plain" }
func (view) Render(w io.Writer, _ *mvc.Exchange, _ any) error { return writeThen(w, "View.Render") }
func (translator) ViewName(*mvc.Exchange) string              { pass("ViewNameTranslator"); return "own" }

type choices struct{}

func (choices) ResolveLocale(*mvc.Exchange) mvc.Locale     { pass("ResolveLocale"); return mvc.Locale{} }
func (choices) SaveLocale(*mvc.Exchange, mvc.Locale) error { return reach("SaveLocale") }
func (choices) ResolveTheme(*mvc.Exchange) string          { pass("ResolveTheme"); return "" }
func (choices) SaveTheme(*mvc.Exchange, string) error      { return reach("SaveTheme") }

type texts struct{}

func (texts) Languages() []language.Tag { return []language.Tag{language.English} }
func (texts) Themes() []string          { return []string{"dark"} }

func (texts) Message(_ language.Tag, code string, _ ...any) (string, bool) {
	pass("MessageSource")
	return "", code == "a"
}

func (texts) ThemeValue(string, language.Tag, string) (string, bool) {
	pass("ThemeSource")
	return "", true
}

type store struct{ mvc.SessionStore }

type values = map[string][]byte

func (s store) LoadSession(ctx context.Context, id string, idle time.Duration) (values, error) {
	if err := reach("LoadSession"); err != nil {
		return nil, err
	}
	return s.SessionStore.LoadSession(ctx, id, idle)
}

func (s store) CreateSession(ctx context.Context, id string, v values, idle time.Duration) error {
	return errors.Join(reach("CreateSession"), s.SessionStore.CreateSession(ctx, id, v, idle))
}

func (store) UpdateSession(context.Context, string, string, values, time.Duration) (bool, error) {
	return true, errors.Join(reach("UpdateSession"), reach("UpdateSession, after the header"))
}

func (store) DeleteSession(context.Context, string) error { return reach("DeleteSession") }

type flashes struct{}

func (flashes) SaveFlash(*mvc.Exchange, *url.URL, values) error { return reach("SaveFlash") }
func (flashes) TakeFlash(*mvc.Exchange) (values, error)         { return nil, reach("TakeFlash") }

type folder struct{ files fs.FS }

func (f folder) Open(name string) (fs.File, error) {
	if err := reach("fs.FS"); err != nil {
		return nil, err
	}
	return f.files.Open(name)
}
