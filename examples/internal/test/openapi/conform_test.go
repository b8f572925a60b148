package openapi

import (
	"bytes"
	"encoding/json"
	"maps"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"

	"github.com/mvc/mvc/mvctest"
)

const draft = `{"name": "Pot", "ratio": 1, "category": {"name": "Tea"}}`

func TestRequestsAndResponsesConform(t *testing.T) {
	app, spec := newShop(t)
	c := mvctest.New(t, spec.Watch(t, app), mvctest.Header("X-Key", "k"))
	accept := func(media string) mvctest.Option { return mvctest.Header("Accept", media) }
	const form = "application/x-www-form-urlencoded"
	for _, root := range []string{"/shop/products", "/shop/v2/products"} {
		c.Get(root).WantStatus(200)
		c.Get(root+"?limit=5&tags=a,b&id=1&id=2&since=2026-03-04T09:30:00Z&wait=1m30s&price[min]=3",
			mvctest.Header("X-Trace", "7"), mvctest.Cookie("theme", "dark")).WantStatus(200)
		c.Get(root + "?limit=x").WantStatus(400)
		c.Get(root + "?price[min]=-1").WantStatus(422)

		c.Post(root, mvctest.JSON(draft)).WantStatus(201)
		c.Post(root, mvctest.JSON(`{}`)).WantStatus(422)
		c.Post(root, mvctest.JSON(`{`)).WantStatus(400)
		c.Post(root, mvctest.JSON(strings.Repeat(" ", 5000))).WantStatus(413)
		c.Post(root, mvctest.Body("text/csv", "a")).WantStatus(415)

		for id, status := range map[string]int{"1": 200, "1?format=csv": 200, "x": 400, "404": 404, "409": 409, "410": 410, "500": 500} {
			c.Get(root + "/" + id).WantStatus(status)
		}
		c.Delete(root + "/1").WantStatus(204)

		c.Put(root+"/1/note", mvctest.JSON(`{"text": "a"}`)).WantStatus(200)
		c.Put(root+"/1/note", mvctest.Body("application/xml", `<Note rank="1"><text>a</text></Note>`), accept("application/xml")).WantStatus(200)
		c.Put(root + "/1/note").WantStatus(204)
		c.Post(root+"/1/reviews", mvctest.Body(form, "stars=5")).WantStatus(202)
		c.Post(root+"/1/reviews", mvctest.Body(form, "stars=6")).WantStatus(422)
		c.Post(root+"/1/photo", mvctest.Body("multipart/form-data; boundary=b",
			"--b\r\nContent-Disposition: form-data; name=stars\r\n\r\n1\r\n"+
				"--b\r\nContent-Disposition: form-data; name=file; filename=a.png\r\n\r\nPNG\r\n--b--\r\n")).WantStatus(204)

		// The validator cannot separate two variables with no text between them, so it judges only the response.
		x := spec.Send(app, httptest.NewRequest("GET", root+"/1;colour=red/variant", nil))
		if !x.Listed || x.ResponseViolation != nil || x.Response.Body.String() != "red" {
			t.Errorf("a matrix parameter: %+v", x)
		}
		c.Get(root + "/1/manual.txt").WantStatus(200)
		c.Get(root+"/1/manual.txt", mvctest.Header("Range", "bytes=0-1")).WantStatus(206)
		c.Get(root + "/1/old").WantStatus(303)
		for _, media := range []string{"application/json", "application/x-ndjson", "text/event-stream"} {
			c.Get(root+"/all/stream", accept(media)).WantStatus(200)
		}
	}
	c.Get("/shop/health").WantStatus(204)
}

func TestTheValidatorNoticesDepartures(t *testing.T) {
	app, spec := newShop(t)
	for _, query := range []string{"limit=101", "id=x", "since=soon", "price[min]=-1"} {
		if x := spec.Send(app, httptest.NewRequest("GET", "/shop/products?"+query, nil)); x.RequestViolation == nil || x.Response.Code < 400 {
			t.Errorf("%s: status %d, violation %v; want both to refuse it", query, x.Response.Code, x.RequestViolation)
		}
	}
	for old, replacement := range map[string]string{`"12.50"`: `12.5`, `"stock":3`: `"stock":256`, `"tags":["tea"]`: `"tags":null`, `"name":"Teapot",`: ``} {
		altered := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			response := httptest.NewRecorder()
			app.ServeHTTP(response, r)
			w.Header().Set("Content-Type", "application/json")
			_, _ = w.Write(bytes.Replace(response.Body.Bytes(), []byte(old), []byte(replacement), 1))
		})
		if x := spec.Send(altered, httptest.NewRequest("GET", "/shop/products/1", nil)); x.ResponseViolation == nil {
			t.Errorf("a response with %s for %s passes", replacement, old)
		}
	}
}

// The server reads null as absent where a type cannot hold it. The document does
// not offer that, so only there may the two differ.
func TestTheDocumentAndTheServerAgreeOnBodies(t *testing.T) {
	app, spec := newShop(t)
	keys := []string{"name", "kind", "code", "count", "ratio", "note", "shown", "tags", "category", "unknown"}
	values := []string{
		``, `null`, `true`, `-1`, `0`, `3`, `7`, `2.5`, `300`, `""`, `" "`, `"a"`, `"abc"`, `"äöü"`, `"abcdef"`,
		`[]`, `["a"]`, `["a","a"]`, `["a","b","c"]`, `[""]`, `{}`, `{"name":"a","parent":null}`, `{"name":"a","within":[{}]}`, `{"name":"a","x":1}`,
	}
	random := rand.New(rand.NewPCG(1, 2)) //nolint:gosec // a test's input
	taken := 0
	for i := range 3 * len(keys) * len(values) {
		var body map[string]json.RawMessage
		if err := json.Unmarshal([]byte(draft), &body); err != nil {
			t.Fatal(err)
		}
		// Every key gets every value, alone and then beside another.
		body[keys[i%len(keys)]] = []byte(values[i/len(keys)%len(values)])
		if i >= len(keys)*len(values) {
			body[keys[random.IntN(len(keys))]] = []byte(values[random.IntN(len(values))])
		}
		maps.DeleteFunc(body, func(_ string, value json.RawMessage) bool { return len(value) == 0 })
		text, err := json.Marshal(body)
		if err != nil {
			t.Fatal(err)
		}
		r := httptest.NewRequest("POST", "/shop/products", bytes.NewReader(text))
		r.Header = http.Header{"Content-Type": {"application/json"}, "X-Key": {"k"}}
		x := spec.Send(app, r)
		lenient := slices.ContainsFunc([]string{"kind", "count", "tags"}, func(key string) bool { return string(body[key]) == "null" })
		if accepted := x.Response.Code == 201; accepted != (x.RequestViolation == nil) && (!accepted || !lenient) || x.ResponseViolation != nil {
			t.Errorf("%s: status %d, but the document says %v of the request and %v of the response", text, x.Response.Code, x.RequestViolation, x.ResponseViolation)
		} else if accepted {
			taken++
		}
	}
	if taken < 40 {
		t.Errorf("only %d bodies were taken", taken)
	}
}
