package shop

import (
	"encoding/json"
	"encoding/xml"
	"fmt"
	"log/slog"
	"mime"
	"net/http"
	"net/http/httptest"
	"reflect"
	"strings"
	"testing"

	"github.com/mvc/mvc/bench/drive"
)

var suite = Suite()

// eachPeer calls test with the handler of each peer that takes part in s.
func eachPeer(t *testing.T, s drive.Scenario, test func(*testing.T, http.Handler)) {
	for _, p := range suite.Peers {
		if h := p.App(s); h != nil {
			t.Run(s.Name+"/"+p.Name, func(t *testing.T) { test(t, h) })
		}
	}
}

// response is what peers must agree on.
type response struct {
	status                       int
	mediaType, language, framing string
	hasID                        bool
	body                         string
}

// serve returns JSON with its keys sorted, XML without its declaration, and ID for the request's id.
func serve(t *testing.T, h http.Handler, r *http.Request) response {
	t.Helper()
	rec := httptest.NewRecorder()
	h.ServeHTTP(rec, r)
	header := rec.Result().Header
	mediaType, _, _ := mime.ParseMediaType(header.Get("Content-Type"))
	id := header.Get("X-Request-Id")
	body := strings.TrimSpace(strings.TrimPrefix(rec.Body.String(), strings.TrimSpace(xml.Header)))
	if id != "" {
		body = strings.ReplaceAll(body, id, "ID")
	}
	if mediaType == mimeJSON {
		var v any
		if err := json.Unmarshal([]byte(body), &v); err != nil {
			t.Fatalf("%v: %s", err, body)
		}
		body = string(must(json.Marshal(v)))
	}
	return response{rec.Code, mediaType, header.Get("Content-Language"), header.Get("X-Frame-Options"), id != "", body}
}

// TestPeersAgree goes twice through every client's turn, with the driver's own reused request.
func TestPeersAgree(t *testing.T) {
	for _, s := range suite.Scenarios {
		stdlib := suite.Peers[0].App(s)
		reference := drive.NewDriver(stdlib, s)
		var want []response
		for range reference.Turns() {
			want = append(want, serve(t, stdlib, reference.Next()))
		}
		eachPeer(t, s, func(t *testing.T, h http.Handler) {
			d := drive.NewDriver(h, s)
			for i := range 2 * len(want) {
				r := d.Next()
				sent := r.Header.Clone()
				if got := serve(t, h, r); got != want[i%len(want)] || got.status != s.Status {
					t.Fatalf("%s gets\n%+v, want\n%+v", r.UserAgent(), got, want[i%len(want)])
				}
				if !reflect.DeepEqual(r.Header, sent) {
					t.Fatalf("the request's shared header map was changed: %v", r.Header)
				}
			}
		})
	}
}

// TestResponses has parts of Chrome's responses, written out here and not taken from any peer.
func TestResponses(t *testing.T) {
	want := map[string][]string{
		"stack-get":  {`{"data":{"author":"Ada Lovelace","id":42,"pinned":true,"tenant":"acme","title":"Order more kettles"},"requestId":"ID"}`},
		"stack-post": {`{"data":{"author":"Ada Lovelace","id":1001,"pinned":true,"tenant":"acme","title":"Order more kettles"},"requestId":"ID"}`},
		"entity":     {`{"createdAt":"2026-03-04T09:30:00.123456Z",`, `"discount":"2.5"`, `"price":"77.53"`, `"id":"` + products[41].ID.String()},
		"entities":   {`"sku":"KT-00001"`, `"sku":"KT-00100"`, `"publishedAt":null`},
		"map-out":    {`{"carriers":["ups","fedex"],"code":"US","days":12,"price":24.5}`},
		"map-in":     {`{"items":7,"total":28}`},
		"bulk":       {`{"items":1000,"total":24500}`},
		"patch":      {`{"description":null,"name":"Tea kettle","number":42,"stock":12}`},
		"delete":     {"status:204"},
		"missing":    {`{"code":"not_found","message":"no such product"}`},
		"search": {`{"category":"kitchen","currency":"EUR","inStock":true,"minPrice":19.5,"page":2,` +
			`"q":"steel kettle","size":25,"sort":"price","tags":["steel","gift"]}`},
		"page":        {`<html lang="de">`, "Hallo, Ada", `<a href="/catalog/20">Cook&#39;s kettle no. 20</a>`, "47.39 EUR", "Noch 2", "Ausverkauft"},
		"upload":      {`{"caption":"The new kettle","name":"kettle.jpg","size":1000000}`},
		"xml":         {`<order id="1001">`, `<address country="GB">`, `<quantity>5</quantity><price>25.99</price></item></items>`},
		"rows":        {`{"customer":"Ada Lovelace",`, `{"note":"Gift wrap","quantity":10,"sku":"KT-00009"}]}`},
		"guarded":     {`{"author":"Ada Lovelace","id":42,`},
		"json-prefix": {`{"message":"Hello, World!"}`},
		"json-filter": {`{"message":"Hello, World!"}`, "framing:DENY"},
	}
	for _, s := range suite.Scenarios {
		s.Clients = []drive.Client{drive.Chrome}
		h := suite.Peers[0].App(s)
		got := fmt.Sprintf("%+v", serve(t, h, drive.NewDriver(h, s).Next()))
		if want[s.Name] == nil {
			t.Errorf("%s: nothing is expected", s.Name)
		}
		for _, text := range want[s.Name] {
			if !strings.Contains(got, text) {
				t.Errorf("%s lacks %s:\n%s", s.Name, text, got)
			}
		}
	}
}

// TestNoWorkIsSkipped spoils a request in ways that each peer must notice.
func TestNoWorkIsSkipped(t *testing.T) {
	for _, c := range []struct {
		scenario, old, spoiled string
		status                 int
	}{
		{"stack-get", token, "guess", 401},
		{"stack-get", "acme", "other", 403},
		{"stack-post", "ada@", "ada.", 422},
		{"bulk", "KT-00999", "XX-00999", 422},
		{"patch", `"Tea kettle"`, "null", 422},
		{"patch", "12", "-1", 422},
		{"delete", "42", "4711", 404},
		{"search", "size=25", "size=101", 422},
		{"upload", "The new kettle", "", 422},
		{"xml", "<quantity>5", "<quantity>0", 422},
		{"rows", "quantity=10", "quantity=100", 422},
		{"guarded", token, "guess", 401},
	} {
		s := suite.Scenario(c.scenario)
		spoil := strings.NewReplacer(c.old, c.spoiled).Replace
		call := s.Calls[0]
		call.Target, call.Body = spoil(call.Target), spoil(call.Body)
		s.Calls, s.Header = []drive.Call{call}, s.Header.Clone()
		for _, values := range s.Header {
			values[0] = spoil(values[0])
		}
		eachPeer(t, s, func(t *testing.T, h http.Handler) {
			if got := serve(t, h, drive.NewDriver(h, s).Next()); got.status != c.status {
				t.Errorf("with %q for %q: %+v, want %d", c.spoiled, c.old, got, c.status)
			}
		})
	}
}

func TestEveryPeerLogs(t *testing.T) {
	var log strings.Builder
	discarding := *accessLog
	*accessLog = *slog.New(slog.NewJSONHandler(&log, nil))
	defer func() { *accessLog = discarding }()
	s := suite.Scenario("stack-post")
	eachPeer(t, s, func(t *testing.T, h http.Handler) {
		log.Reset()
		drive.NewDriver(h, s).Run(1)
		for _, text := range []string{`"method":"POST","path":"/api/notes","pattern":"`, `"status":201,"bytes":1`, `"client":"192.0.2.1","request_id":"`} {
			if !strings.Contains(log.String(), text) {
				t.Errorf("the log lacks %s: %s", text, &log)
			}
		}
	})
}
