package filter_test

import (
	"net/http"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/web/filter"
)

func TestFormsAreDecoded(t *testing.T) {
	shop(t).Post("/items", mvctest.Body(pairsType, "name=caf%E9")).WantStatus(400)

	c := shop(t, filter.DefaultCharset("windows-1252"))
	c.Post("/items", mvctest.Body(pairsType, "name=caf%E9")).WantBody("added café")
	c.Post("/items", mvctest.Body(partsType, apptest.Part("name=name", "caf\xE9")+"--B--")).WantBody("added café")
	c.Post("/items", mvctest.Body(pairsType+"; charset=utf-8", "name=caf%C3%A9")).WantBody("added café")

	shop(t, filter.ForceCharset("utf-8")).Post("/items", mvctest.Body(pairsType+"; charset=latin1", "name=caf%C3%A9")).WantBody("added café")
}

func TestWhichBodiesAreLabelled(t *testing.T) {
	const label = "; charset=latin1"
	seen := func(f mvc.Filter, contentType string) *mvctest.Response {
		return mvctest.New(t, f(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			w.Header()["Seen"] = r.Header["Content-Type"]
		}))).Post("/", mvctest.Body(contentType, "x"))
	}
	for _, c := range []struct{ sent, byDefault, forced string }{
		{"text/csv", "text/csv" + label, "text/csv" + label},
		{`text/csv; CHARSET="utf-8"`, `text/csv; CHARSET="utf-8"`, "text/csv" + label},
		{`multipart/form-data; boundary="a:B"`, `multipart/form-data; boundary="a:B"` + label, `multipart/form-data; boundary="a:B"` + label},
		{"application/json", "application/json", "application/json" + label},
		{"text/xml", "text/xml", "text/xml" + label},
		{"image/png", "image/png", "image/png"},
		{"text/csv; broken", "text/csv; broken", "text/csv; broken"},
		{"", "", ""},
	} {
		seen(filter.DefaultCharset("latin1"), c.sent).WantHeader("Seen", c.byDefault)
		seen(filter.ForceCharset("latin1"), c.sent).WantHeader("Seen", c.forced)
	}
}
