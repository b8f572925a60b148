package work

import (
	"context"
	"fmt"
	"io"
	"maps"
	"net/http"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/render"
)

// tape is an interceptor that records each response, or sends the last again.
type tape struct {
	limit int
	last  *mvc.Recording
	seen  mvc.Recording // last, as AfterCompletion found it
}

func (i *tape) PreHandle(x *mvc.Exchange) (bool, error) {
	query := x.Request().URL.Query()
	if query.Has("again") {
		w := x.Response()
		maps.Copy(w.Header(), i.last.Header)
		w.WriteHeader(i.last.Status)
		_, _ = w.Write(i.last.Body)
		return false, nil
	}
	if x.Pattern() != "/target" {
		i.last = x.Record(int64(i.limit))
	}
	return true, nil
}

func (i *tape) AfterCompletion(*mvc.Exchange, error) { i.seen = *i.last }

func TestARecordingSendsTheSameResponseAgain(t *testing.T) {
	path := filepath.Join(t.TempDir(), "large")
	if err := os.WriteFile(path, []byte(large), 0o600); err != nil {
		t.Fatal(err)
	}
	c, i := new(trial), &tape{limit: len(large)}
	s := start(t, false, c, i, unit[tx](new(journal), "tx", c.commit), setsHeader("X-Filter", "1"), setsHeader("Vary", "Origin"),
		render.Templates(apptest.Files("page.html", "{{.Text}}")), render.CSV())
	notWhole := []string{"iterator", "NDJSON", "events", "CSV", "channel", "own flush", "hijack"}
	for _, k := range kinds(path) {
		if k.name == "marked as written" {
			continue
		}
		t.Run(k.name, func(t *testing.T) {
			c.kind, c.fault = k, "none"
			first := s.get(t.Context(), "/run")
			if got := i.seen; !got.Committed || got.Whole == slices.Contains(notWhole, k.name) || got.Header["X-Filter"] != nil {
				t.Fatalf("committed: %v, whole: %v, header: %v", got.Committed, got.Whole, got.Header)
			}
			if i.seen.Whole {
				again := s.get(t.Context(), "/run?again")
				first.header.Del("Date")
				again.header.Del("Date")
				if !reflect.DeepEqual(first, again) {
					t.Errorf("first: %d %v %.40q\nagain: %d %v %.40q", first.status, first.header, first.body, again.status, again.header, again.body)
				}
			}
			for _, c.fault = range []string{"method", "commit", "Goexit"} {
				if s.get(t.Context(), "/run"); i.seen.Committed {
					t.Errorf("committed in spite of the fault %s", c.fault)
				}
			}
		})
	}
}

func TestWhatARecordingTells(t *testing.T) {
	var leave context.CancelFunc
	for name, each := range map[string]struct {
		controller *action
		want       string
	}{
		"at the limit":   {returns("12345"), `200 "12345" whole committed`},
		"past the limit": {returns("123456"), `200 "" committed`},
		"a failure":      {returns(mvc.Entity[string]{Status: 400, Body: "no"}), `400 "no" whole`},
		"field errors": {does(func(x *mvc.Exchange) (any, error) {
			_, err := x.Bind(new(account))
			return "form", err
		}), `200 "form" whole`},
		"a client that has left": {does(func(x *mvc.Exchange) (any, error) {
			leave()
			<-x.Context().Done()
			return strings.NewReader("paid"), nil
		}), `200 "paid" whole committed`},
		"an error after a write": {does(func(x *mvc.Exchange) (any, error) {
			_, _ = io.WriteString(x.Response(), "half")
			return nil, errBoom
		}), `200 "" committed`},
		"a write to a 204": {does(func(x *mvc.Exchange) (any, error) {
			x.Response().WriteHeader(http.StatusNoContent)
			_, _ = io.WriteString(x.Response(), "null")
			return nil, nil
		}), `204 "" whole committed`},
		"trailers": {does(func(x *mvc.Exchange) (any, error) {
			x.Response().Header().Set("Trailer", "X-Sum")
			return "text", nil
		}), `200 "" committed`},
		"a stream that fails": {returns(rows(true)), `200 ""`},
	} {
		t.Run(name, func(t *testing.T) {
			var ctx context.Context
			ctx, leave = context.WithCancel(t.Context())
			defer leave()
			i := &tape{limit: 5}
			noWork := mvc.Arg(func(*mvc.Exchange) (*tx, error) { return nil, nil })
			start(t, false, each.controller, i, noWork).get(ctx, "/do")
			got := fmt.Sprintf("%d %q", i.seen.Status, i.seen.Body)
			if i.seen.Whole {
				got += " whole"
			}
			if i.seen.Committed {
				got += " committed"
			}
			if got != each.want {
				t.Errorf("got %s, want %s", got, each.want)
			}
		})
	}
}

func TestARecordingHasADeletedFieldAsNil(t *testing.T) {
	i := &tape{}
	deletes := does(func(x *mvc.Exchange) (any, error) {
		x.Response().Header().Del("X-Frame-Options")
		return nil, nil
	})
	apptest.Serve(t, deletes, i, setsHeader("X-Frame-Options", "DENY"), unit[tx](new(journal), "tx", nil)).Get("/do")
	if want := (http.Header{"X-Frame-Options": nil}); !reflect.DeepEqual(i.seen.Header, want) {
		t.Errorf("header %#v, want %#v", i.seen.Header, want)
	}
}
