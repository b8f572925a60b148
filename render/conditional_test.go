package render_test

import (
	"net/http"
	"testing"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/mvctest"
)

var modified = time.Date(2024, 5, 6, 7, 8, 9, 500, time.UTC)

func stamp(d time.Duration) string { return modified.Add(d).Format(http.TimeFormat) }

func checking(etag string, modTime time.Time) *dynamic {
	return &dynamic{handle: func(x *mvc.Exchange) (any, error) { return "fresh", x.CheckPreconditions(etag, modTime) }}
}

func conditions(pairs ...string) mvctest.Option {
	return func(r *http.Request) {
		for i := 0; i < len(pairs); i += 2 {
			r.Header.Add(pairs[i], pairs[i+1])
		}
	}
}

func TestConditions(t *testing.T) {
	explicit := client(t, checking(`"v,1"`, modified))
	entity := client(t, returning(mvc.Entity[string]{Header: http.Header{"ETag": {"v,1"}, "Last-Modified": {stamp(0)}}, Body: "fresh"}))
	for _, row := range []struct {
		header   []string
		get, put int
	}{
		{nil, 200, 200},
		{[]string{"If-None-Match", `"v,1"`}, 304, 412},
		{[]string{"If-None-Match", `"a", W/"v,1"`}, 304, 412},
		{[]string{"If-None-Match", `"a"`, "If-None-Match", `"v,1"`}, 304, 412},
		{[]string{"If-None-Match", `*`}, 304, 412},
		{[]string{"If-None-Match", `"v`}, 200, 200},
		{[]string{"If-None-Match", `"a"`, "If-Modified-Since", stamp(0)}, 200, 200},
		{[]string{"If-Modified-Since", stamp(0)}, 304, 200},
		{[]string{"If-Modified-Since", stamp(-time.Second)}, 200, 200},
		{[]string{"If-Modified-Since", "yesterday"}, 200, 200},
		{[]string{"If-Match", `"v,1"`}, 200, 200},
		{[]string{"If-Match", `*`}, 200, 200},
		{[]string{"If-Match", `W/"v,1"`}, 412, 412},
		{[]string{"If-Match", `"a"`, "If-None-Match", `"v,1"`}, 412, 412},
		{[]string{"If-Match", `"v,1"`, "If-Unmodified-Since", stamp(-time.Hour)}, 200, 200},
		{[]string{"If-Unmodified-Since", stamp(0)}, 200, 200},
		{[]string{"If-Unmodified-Since", stamp(-time.Second)}, 412, 412},
	} {
		header := conditions(row.header...)
		for _, c := range []*mvctest.Client{explicit, entity} {
			c.Head("/", header).WantStatus(row.get)
			switch res := c.Get("/", header).WantStatus(row.get); row.get {
			case 304:
				res.WantBody("").WantHeader("Content-Type", "").WantHeader("ETag", `"v,1"`).WantHeader("Last-Modified", stamp(0))
			case 412:
				res.WantHeader("ETag", "").WantJSONAt("status", 412)
			default:
				res.WantBody("fresh").WantHeader("ETag", `"v,1"`)
			}
		}
		explicit.Put("/", header).WantStatus(row.put).WantHeader("ETag", "")
		entity.Put("/", header).WantStatus(200) // the write has happened by then
	}
}

func TestConditionsOnAResourceThatDoesNotExist(t *testing.T) {
	c := client(t, checking("", time.Time{}))
	c.Put("/", conditions("If-None-Match", "*")).WantStatus(200)
	c.Put("/", conditions("If-Match", "*")).WantStatus(412)
}

func TestOnlyA200WithItsOwnValidatorIsConditional(t *testing.T) {
	match := conditions("If-None-Match", `"1"`)
	client(t, returning(mvc.Entity[int]{Status: 404, Header: http.Header{"Etag": {`"1"`}}})).Get("/", match).WantStatus(404)

	// An interceptor that only looks must not change the response.
	direct := &dynamic{handle: func(x *mvc.Exchange) (any, error) {
		x.Response().Header().Set("ETag", `"1"`)
		return 1, nil
	}}
	client(t, direct, after(func(*mvc.Exchange, *mvc.Result) error { return nil })).Get("/", match).WantStatus(200)
}

func TestA304FromPostHandleKeepsTheResultsHeaders(t *testing.T) {
	cached := returning(mvc.Entity[int]{Header: http.Header{"Cache-Control": {"max-age=9"}}})
	check := after(func(x *mvc.Exchange, _ *mvc.Result) error { return x.CheckPreconditions("1", time.Time{}) })
	client(t, cached, check).Get("/", conditions("If-None-Match", `"1"`)).WantStatus(304).WantHeader("Cache-Control", "max-age=9")
}
