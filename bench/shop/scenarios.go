// Package shop is an application as people write it, in mvc and in its peers:
// with middleware, wide rows, other libraries' types, sessions and languages.
package shop

import (
	"encoding/json"
	"fmt"
	"io"
	"math/rand/v2"
	"mime/multipart"
	"net/http"
	"net/url"
	"strings"
	"sync"

	"github.com/mvc/mvc/bench/drive"
)

const (
	mimeJSON = "application/json"
	mimeXML  = "application/xml"
	mimeForm = "application/x-www-form-urlencoded"
	mimeHTML = "text/html; charset=utf-8"

	token    = "c2hvcC1iZW5jaG1hcmstdG9rZW4" //nolint:gosec // it opens nothing
	boundary = "----WebKitFormBoundary7MA4YWxkTrZu0gW"

	noteBody  = `{"title":"Order more kettles","notify":"ada@example.com","priority":2,"pinned":true}`
	patchBody = `{"name":"Tea kettle","description":null,"stock":12}`
	query     = "q=steel+kettle&category=kitchen&tag=steel&tag=gift&minPrice=19.5&inStock=true&sort=price&page=2&size=25"
)

// part is one of the shop's applications. They are apart because a prefix, a filter or a scheme applies to all routes.
type part int

const (
	api part = iota
	stack
	pages
	guarded
	prefixed
	filtered
)

func partOf(scenario string) part {
	return map[string]part{
		"stack-get": stack, "stack-post": stack, "page": pages, "guarded": guarded, "json-prefix": prefixed, "json-filter": filtered,
	}[scenario]
}

// peer builds each part once. build returns nil for one that the peer lacks.
func peer(name string, build func(part) http.Handler) drive.Peer {
	var built [filtered + 1]func() http.Handler
	for p := range built {
		built[p] = sync.OnceValue(func() http.Handler { return build(part(p)) })
	}
	return drive.Peer{Name: name, App: func(s drive.Scenario) http.Handler { return built[partOf(s.Name)]() }}
}

// Suite is the scenarios and peers of the shop.
func Suite() drive.Suite {
	peers := []drive.Peer{peer("stdlib", plain.build), peer("mvc", mvcBuild)}
	return drive.Suite{Name: "shop", Scenarios: scenarios(), Peers: append(peers, others()...)}
}

func scenarios() []drive.Scenario {
	signedIn := http.Header{"Authorization": {"Bearer " + token}, "X-Tenant": {"acme"}}
	cookies := http.Header{"Cookie": {"_ga=GA1.1.1843027765.1767225600; consent=necessary; currency=EUR; theme=dark"}}
	signIn := send("POST", "/signin", mimeForm, "name=Ada")[0]
	return []drive.Scenario{
		{Name: "stack-get", Status: 200, Calls: get("/api/notes/42"), Header: signedIn},
		{Name: "stack-post", Status: 201, Calls: send("POST", "/api/notes", mimeJSON, noteBody), Header: signedIn},
		{Name: "entity", Status: 200, Calls: get("/products/42")},
		{Name: "entities", Status: 200, Calls: get("/products")},
		{Name: "map-out", Status: 200, Calls: get("/settings")},
		{Name: "map-in", Status: 200, Calls: send("PUT", "/settings", mimeJSON, string(must(json.Marshal(settings))))},
		{Name: "bulk", Status: 200, Calls: send("POST", "/imports", mimeJSON, importBody())},
		{Name: "patch", Status: 200, Calls: send("PATCH", "/products/42", mimeJSON, patchBody)},
		{Name: "delete", Status: 204, Calls: send("DELETE", "/products/42", "", "")},
		{Name: "missing", Status: 404, Calls: get("/products/4711")},
		{Name: "search", Status: 200, Calls: get("/search?" + query), Header: cookies, Clients: []drive.Client{drive.Chrome}},
		{Name: "page", Status: 200, Calls: get("/catalog"), SignIn: &signIn},
		{Name: "upload", Status: 201, Calls: send("POST", "/photos", "multipart/form-data; boundary="+boundary, photoBody())},
		{Name: "xml", Status: 201, Calls: send("POST", "/orders", mimeXML, orderBody())},
		{Name: "rows", Status: 200, Calls: send("POST", "/basket", mimeForm, basketBody()), Aside: true},
		{Name: "guarded", Status: 200, Calls: get("/notes/42"), Header: signedIn, Aside: true},
		{Name: "json-prefix", Status: 200, Calls: get("/api/json"), Aside: true},
		{Name: "json-filter", Status: 200, Calls: get("/json"), Aside: true},
	}
}

func get(target string) []drive.Call { return send("GET", target, "", "") }

func send(method, target, contentType, body string) []drive.Call {
	return []drive.Call{{Method: method, Target: target, ContentType: contentType, Body: body}}
}

func importBody() string {
	var in Import
	for n := range 1000 {
		in.Rows = append(in.Rows, ImportRow{fmt.Sprintf("KT-%05d", n), fmt.Sprintf("Kettle no. %d", n), n % 50, float64(1999+n) / 100, "active"})
	}
	return string(must(json.Marshal(in)))
}

// photoBody has a file of 1 MB, whose bytes are as random as a JPEG's.
func photoBody() string {
	var body strings.Builder
	w := multipart.NewWriter(&body)
	check(w.SetBoundary(boundary))
	check(w.WriteField("caption", "The new kettle"))
	must(io.CopyN(must(w.CreateFormFile("file", "kettle.jpg")), rand.NewChaCha8([32]byte{}), 1_000_000))
	check(w.Close())
	return body.String()
}

func orderBody() string {
	var items strings.Builder
	for n := 1; n <= 5; n++ {
		fmt.Fprintf(&items, `<item sku="KT-%05d"><name>Kettle no. %[1]d</name><quantity>%[1]d</quantity><price>2%[1]d.99</price></item>`, n)
	}
	return `<?xml version="1.0" encoding="UTF-8"?>` + "\n" +
		`<order><placed>2026-03-04T09:30:00Z</placed><customer><name>Ada Lovelace</name><email>ada@example.com</email>` +
		`<address country="GB"><street>12 St James Square</street><city>London</city><zip>SW1Y 4JH</zip></address></customer>` +
		`<items>` + items.String() + `</items><note>Ring twice &amp; wait</note></order>`
}

func basketBody() string {
	form := url.Values{"customer": {"Ada Lovelace"}}
	for n := range 10 {
		row := fmt.Sprintf("lines[%d].", n)
		form.Set(row+"sku", fmt.Sprintf("KT-%05d", n))
		form.Set(row+"quantity", fmt.Sprint(n+1))
		form.Set(row+"note", "Gift wrap")
	}
	return form.Encode()
}

func must[T any](v T, err error) T {
	check(err)
	return v
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}
