package work

import (
	"errors"
	"io"
	"net/http"
	"net/http/httptest"
	"testing"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
)

func TestResponseControllerReachesTheConnection(t *testing.T) {
	j := new(journal)
	controls := does(func(x *mvc.Exchange) (any, error) {
		c, later := http.NewResponseController(x.Response()), time.Now().Add(time.Minute)
		err := errors.Join(c.SetReadDeadline(later), c.SetWriteDeadline(later), c.EnableFullDuplex())
		j.add("controlled")
		return "done", err
	})
	if got := start(t, false, controls, unit[tx](j, "tx", nil)).get(t.Context(), "/do"); got.body != "done" {
		t.Errorf("status %d, body %q", got.status, got.body)
	}
	j.want(t, "open tx, controlled, commit tx, close tx")
}

func TestUnwrappedWriteIsRecordedWithoutAScoped(t *testing.T) {
	i := &tape{limit: 10}
	writes := http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(unwrapped(w), "paid") })
	apptest.Serve(t, i, mvc.Handle("/pay", writes)).Get("/pay").WantBody("paid")
	if got := i.seen; string(got.Body) != "paid" || !got.Committed {
		t.Errorf("the recording is %+v", got)
	}
}

func TestUnwrapReachesTheServersWriterWhereNoWorkIsAtStake(t *testing.T) {
	var reached http.ResponseWriter
	unwraps := http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { reached = unwrapped(w) })
	for name, components := range map[string][]any{
		"a handler without a Scoped": {mvc.Handle("/", unwraps)},
		"a filter":                   {func(http.Handler) http.Handler { return unwraps }, returns(nil), unit[tx](new(journal), "tx", nil)},
	} {
		w := httptest.NewRecorder()
		apptest.New(t, mvc.Config{}, components...).ServeHTTP(w, httptest.NewRequest(http.MethodGet, "/", nil))
		if reached != http.ResponseWriter(w) {
			t.Errorf("%s reached a %T", name, reached)
		}
	}
}
