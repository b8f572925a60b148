package mapping_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/mvctest"
)

// say responds with text, which is also in the header Route, for HEAD.
func say(text string) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Route", text)
		fmt.Fprint(w, text)
	})
}

// route is a plain route that responds with its own pattern.
func route(pattern string) any { return mvc.Handle(pattern, say(pattern)) }

// when is a plain route that responds with its own tag.
func when(pattern, tag string) any { return mvc.Tagged(tag, mvc.Handle(pattern, say(tag))) }

func accept(types string) mvctest.Option { return mvctest.Header("Accept", types) }

// journal is what happened during requests, in order.
type journal struct{ lines []string }

func (j *journal) add(format string, args ...any) {
	j.lines = append(j.lines, fmt.Sprintf(format, args...))
}

// want checks the lines since its last call.
func (j *journal) want(t *testing.T, want string) {
	t.Helper()
	if got := strings.Join(j.lines, ", "); got != want {
		t.Errorf("\n got %s\nwant %s", got, want)
	}
	j.lines = nil
}

// refuse is embedded in interceptors that let nothing pass.
type refuse struct{}

func (refuse) PreHandle(*mvc.Exchange) (bool, error) { return false, nil }
