package files_test

import (
	"net/http"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
)

func TestAMissingFileDoesNotGoToTheDefaultHandler(t *testing.T) {
	fallback := http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusTeapot) })
	c := apptest.Client(t, mvc.Config{DefaultHandler: fallback}, mvc.Static("/assets/**", apptest.Files("a.css", "")))
	c.Get("/assets/b.css").WantStatus(404)
	c.Get("/b.css").WantStatus(http.StatusTeapot)
}
