package xmlcodec_test

import (
	"net/http"
	"net/http/httptest"
	"testing"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
)

type (
	Audit struct {
		By   string `xml:"by,attr"`
		Note string `xml:"note"`
	}
	Audited struct {
		*Audit
		ID int `xml:"id"`
	}
	Deadline struct {
		Kind string     `xml:"kind,attr"`
		At   *time.Time `xml:",chardata"`
	}
	Holder[T any] struct {
		Rows []T `xml:"row"`
	}
)

type returnsRows[T any] struct {
	mvc.RestController
	rows []T

	_ mvc.Get `path:"/rows" handler:"Rows" produces:"application/xml"`
}

func (c *returnsRows[T]) Rows() Holder[T] { return Holder[T]{c.rows} }

// encoding/xml panics on each of these nil pointers.
func TestNilPointersAreLeftOut(t *testing.T) {
	noon := time.Date(2026, 3, 4, 12, 0, 0, 0, time.UTC)
	tests := []struct {
		name       string
		controller any
		want       string
	}{
		{"an embedded struct with an attribute", &returnsRows[Audited]{rows: []Audited{{&Audit{"Ann", "ok"}, 1}, {nil, 2}, {&Audit{"Bo", ""}, 3}}},
			`<row by="Ann"><note>ok</note><id>1</id></row><row><id>2</id></row><row by="Bo"><note></note><id>3</id></row>`},
		{"text with a method", &returnsRows[Deadline]{rows: []Deadline{{"none", nil}, {"hard", &noon}}},
			`<row kind="none"></row><row kind="hard">2026-03-04T12:00:00Z</row>`},
	}
	for _, tt := range tests {
		t.Run(tt.name, func(t *testing.T) {
			w := httptest.NewRecorder()
			apptest.New(t, mvc.Config{}, tt.controller).ServeHTTP(w, httptest.NewRequest(http.MethodGet, "/rows", nil))
			if want := "<Holder>" + tt.want + "</Holder>"; w.Code != http.StatusOK || w.Body.String() != want {
				t.Errorf("got %d %s\nwant %s", w.Code, w.Body, want)
			}
		})
	}
}
