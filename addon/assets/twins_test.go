package assets_test

import (
	"bytes"
	"compress/gzip"
	"io"
	"net/http/httptest"
	"strconv"
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/addon/assets"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/web/filter"
)

func accepting(encodings string) mvctest.Option { return mvctest.Header("Accept-Encoding", encodings) }

func gzipped(text string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, _ = io.WriteString(w, text)
	_ = w.Close()
	return out.String()
}

func TestTwins(t *testing.T) {
	s := newSite(t, mvc.Config{}, apptest.Files("a.css", "as is", "a.css.br", "as is br", "a.css.gz", "as is gzip"))
	for accepted, encoding := range map[string]string{
		"": "", "gzip, deflate, br": "br", "GZIP": "gzip", "*": "br", "deflate, brotli": "",
		"br;q=0, gzip": "gzip", "br; q=0.5, gzip; q=0.8": "gzip", "*, br;q=0": "gzip", "*;q=0": "",
		"identity, gzip;q=0.5": "", "br;q=x": "",
	} {
		body := strings.TrimSpace("as is " + encoding)
		for _, target := range []string{s.url("a.css"), "/assets/a.css"} {
			s.Get(target, accepting(accepted)).WantBody(body).
				WantHeader("Content-Encoding", encoding).WantHeader("Vary", "Accept-Encoding").
				WantHeader("Content-Type", "text/css; charset=utf-8").WantHeader("Content-Length", strconv.Itoa(len(body)))
		}
	}
}

func TestConditionsAndRangesOfATwin(t *testing.T) {
	s := newSite(t, mvc.Config{}, apptest.Files("a.js", "plain", "a.js.br", "brotli"))
	url, br := s.url("a.js"), accepting("br")
	kept := mvctest.Header("If-None-Match", s.Get(url, br).Header.Get("Etag"))
	s.Get(url, br, kept).WantStatus(304).WantHeader("Vary", "Accept-Encoding")
	s.Get(url, kept).WantStatus(200).WantBody("plain")
	s.Get(url, br, mvctest.Header("Range", "bytes=0-1")).WantStatus(206).WantBody("br").WantHeader("Content-Length", "2")
	s.Get(url, br, mvctest.Header("Range", "bytes=99-")).WantStatus(416).
		WantHeader("Content-Encoding", "").WantHeader("Cache-Control", "").WantJSONAt("status", 416)
}

func TestTwinsThatAreNotSent(t *testing.T) {
	s := newSite(t, mvc.Config{}, apptest.Files("a.css", "url(a.png)", "a.css.gz", "twin", "a.png", "", "alone.js.gz", "twin"))
	s.Get(s.url("a.css"), accepting("gzip")).WantBodyContains("url(a-").WantHeader("Content-Encoding", "")
	s.Get("/assets/a.css", accepting("gzip")).WantBodyContains("url(a-")
	s.Get("/assets/alone.js", accepting("gzip")).WantStatus(404)
	s.Get(s.url("alone.js.gz"), accepting("gzip")).WantBody("twin").WantHeader("Content-Encoding", "")
}

func TestATwinKeepsAFiltersVary(t *testing.T) {
	s := newSite(t, mvc.Config{}, apptest.Files("a.js", "", "a.js.br", ""), filter.CORS(filter.CORSOptions{AllowedOrigins: []string{"https://a.example"}}))
	s.Get(s.url("a.js"), mvctest.Header("Origin", "https://a.example")).WantHeader("Vary", "Origin").WantHeader("Vary", "Accept-Encoding")
}

func TestARealClientDecodesATwin(t *testing.T) {
	server := httptest.NewServer(apptest.New(t, mvc.Config{}, assets.New("/assets/**", apptest.Files("a.js", "go()", "a.js.gz", gzipped("go()")))))
	defer server.Close()
	res, err := server.Client().Get(server.URL + "/assets/a.js")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = res.Body.Close() }()
	if body, err := io.ReadAll(res.Body); err != nil || string(body) != "go()" || !res.Uncompressed {
		t.Errorf("body = %q, %v, decompressed: %v", body, err, res.Uncompressed)
	}
}
