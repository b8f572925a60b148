package guards_test

import (
	"bytes"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"io"
	"iter"
	"net/http"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/internal/test/witness"
	"github.com/mvc/mvc/mvctest"
)

type signedAdvice struct {
	mvc.RestControllerAdvice `tag:"signed"`
}

func (signedAdvice) Supports(*mvc.HandlerMethod) bool { return true }

func (signedAdvice) BeforeBodyRead(_ *mvc.Exchange, body []byte) ([]byte, error) { return body, nil }

type event struct {
	Name string `form:"name"`
}

type hooks struct {
	mvc.RestController `path:"/hooks" signed:"true"`

	_ mvc.Post `path:"/body" handler:"Body"`
	_ mvc.Post `path:"/form" handler:"Form"`
	_ mvc.Post `path:"/raw" handler:"Raw"`
	_ mvc.Post `path:"/ping" handler:"Ping" signed:"always"`
	_ mvc.Get  `handler:"List"`
}

func (*hooks) Body(b mvc.Body[string]) string { return b.Value }
func (*hooks) Form(e event) string            { return e.Name }
func (*hooks) Ping()                          {}
func (*hooks) List(*http.Request)             {}

func (*hooks) Raw(r *http.Request) (string, error) {
	body, err := io.ReadAll(r.Body)
	return string(body), err
}

// signature is the recipe of docs/bodies.md, scoped by a tag.
type signature struct {
	mvc.Interceptor `tag:"signed"`

	Key []byte
}

func (s *signature) PreHandle(x *mvc.Exchange) (bool, error) {
	r := x.Request()
	body, err := io.ReadAll(r.Body)
	if err != nil {
		return false, err
	}
	r.Body = io.NopCloser(bytes.NewReader(body))

	mac := hmac.New(sha256.New, s.Key)
	mac.Write(body)
	sent, _ := hex.DecodeString(r.Header.Get("X-Signature"))
	if !hmac.Equal(sent, mac.Sum(nil)) {
		return false, &mvc.Problem{Status: http.StatusUnauthorized}
	}
	return true, nil
}

func TestRequestAdviceThatCannotActOnATaggedRouteIsAWarning(t *testing.T) {
	const idle = ": the tag signed does nothing here: it is claimed by signedAdvice, component 1 of mvc.New (apptest.go), " +
		"and request body advice runs only for a mvc.Body parameter; take one, check in an interceptor's PreHandle, or remove the tag"
	plain := mvc.Tagged(`signed:"true"`, mvc.Handle("POST /plain", http.NotFoundHandler()))
	witness.WantWarnings(t, apptest.New(t, mvc.Config{}, signedAdvice{}, &hooks{}, plain),
		"hooks.Form (claims_test.go)"+idle, "hooks.Raw (claims_test.go)"+idle, "hooks.Ping (claims_test.go)"+idle,
		`mvc.Handle("POST /plain") (claims_test.go)`+idle)
	witness.WantWarnings(t, apptest.New(t, mvc.Config{}, signedAdvice{}, &signature{}, &hooks{}, plain))
}

func TestAnInterceptorChecksTheSignatureOfEveryBody(t *testing.T) {
	c := apptest.Serve(t, &signature{Key: []byte("key")}, &hooks{})
	const multipart = "--B\r\nContent-Disposition: form-data; name=name\r\n\r\nAda\r\n--B--\r\n"
	for _, each := range []struct{ path, contentType, body string }{
		{"/hooks/body", apptest.JSONType, `"Ada"`},
		{"/hooks/raw", "text/plain", "Ada"},
		{"/hooks/form", apptest.FormType, "name=Ada"},
		{"/hooks/form", "multipart/form-data; boundary=B", multipart},
	} {
		mac := hmac.New(sha256.New, []byte("key"))
		mac.Write([]byte(each.body))
		signed := mvctest.Header("X-Signature", hex.EncodeToString(mac.Sum(nil)))
		c.Post(each.path, mvctest.Body(each.contentType, each.body)).WantStatus(401)
		c.Post(each.path, mvctest.Body(each.contentType, each.body), signed).WantBody("Ada")
	}
}

type redactor struct {
	mvc.RestControllerAdvice `tag:"redact"`
}

func (redactor) Supports(*mvc.HandlerMethod) bool                       { return true }
func (redactor) BeforeBodyWrite(_ *mvc.Exchange, body any) (any, error) { return body, nil }

type records struct {
	mvc.RestController

	_ mvc.Get `path:"/one" handler:"One" redact:"true"`
	_ mvc.Get `path:"/all" handler:"All" redact:"true"`
}

func (*records) One() event           { return event{} }
func (*records) All() iter.Seq[event] { return nil }

func TestResponseAdviceThatCannotActOnATaggedRouteIsAWarning(t *testing.T) {
	witness.WantWarnings(t, apptest.New(t, mvc.Config{}, redactor{}, &records{}),
		"records.All (claims_test.go): the tag redact does nothing here: it is claimed by redactor, component 1 of mvc.New (apptest.go), "+
			"and response body advice sees only a method's result that a converter writes; return such a value, or remove the tag")
}

type errorPages struct {
	mvc.RestController

	_ mvc.Get `path:"/error" handler:"Show" role:"admin"`
	_ mvc.Get `path:"/{page}" handler:"Show" role:"admin"`
}

func (*errorPages) Show() {}

func TestAGuardsTagOnTheErrorPathIsAWarning(t *testing.T) {
	witness.WantWarnings(t, apptest.New(t, mvc.Config{ErrorPath: "/error"}, roleGuard{}, &errorPages{}),
		"errorPages.Show (claims_test.go): the tag role does nothing here: it is claimed by roleGuard, component 1 of mvc.New (apptest.go), "+
			"and no interceptor runs for Config.ErrorPath; show there only what anyone may see, and keep the tag off that route")
	witness.WantWarnings(t, apptest.New(t, mvc.Config{}, roleGuard{}, &errorPages{}))
}

type (
	Helpers   struct{}
	misplaced struct {
		mvc.RestController
		Helpers `role:"admin"`

		_    struct{} `role:"admin"`
		_    struct{} `other:"library"`
		Name string   `role:"column"`
		_    mvc.Get  `handler:"Show"`
	}
)

func (*misplaced) Show() {}

func TestAGuardsTagOnAFieldThatIsNoRouteIsAWarning(t *testing.T) {
	const site, fix = "misplaced, component 2 of mvc.New (apptest.go): ", " does nothing, as that field is neither a route nor a marker; move it to one"
	witness.WantWarnings(t, apptest.New(t, mvc.Config{}, roleGuard{}, &misplaced{}),
		site+"the tag role on the embedded Helpers"+fix, site+"the tag role on a blank field"+fix)
}
