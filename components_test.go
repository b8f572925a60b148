package mvc_test

import (
	"net/http"
	"reflect"
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
)

// stage is a component in many roles, each of which notes that it was asked and changes nothing.
type stage struct {
	name  string
	order int
	calls *[]string
}

func (s stage) note(call string) { *s.calls = append(*s.calls, call+s.name) }
func (s stage) Order() int       { return s.order }

type (
	stageAround  struct{ stage }
	stageAdapter struct{ stage }
	stageOwner   struct{ stage }
	stageLocale  struct{ stage }
	stageValue   string
)

func (s stageAround) Match(*mvc.Exchange) (*mvc.Match, error) {
	s.note("mapping")
	return nil, nil
}

func (s stageAround) PreHandle(*mvc.Exchange) (bool, error) {
	s.note("pre")
	return true, nil
}

func (stageAround) Supports(*mvc.HandlerMethod) bool { return true }

func (s stageAround) BeforeBodyRead(_ *mvc.Exchange, body []byte) ([]byte, error) {
	s.note("read")
	return body, nil
}

func (s stageAround) BeforeBodyWrite(_ *mvc.Exchange, body any) (any, error) {
	s.note("write")
	return body, nil
}

func (s stageAround) PostHandle(*mvc.Exchange, *mvc.Result) error {
	s.note("post")
	return nil
}

func (s stageAround) AfterCompletion(*mvc.Exchange, error) { s.note("after") }

func (stageAdapter) Supports(any) bool { return true }

func (s stageAdapter) Handle(x *mvc.Exchange, handler any) (*mvc.Result, error) {
	s.note("adapter")
	return new(mvc.RequestMappingHandlerAdapter).Handle(x, handler)
}

func (stageOwner) SupportsParameter(p mvc.Parameter) bool {
	return p.Type == reflect.TypeFor[stageValue]()
}

func (s stageOwner) ResolveArgument(*mvc.Exchange, mvc.Parameter) (any, error) {
	s.note("argument")
	return nil, nil
}

func (s stageLocale) ResolveLocale(*mvc.Exchange) mvc.Locale {
	s.note("locale")
	return mvc.Locale{}
}

func (stageLocale) SaveLocale(*mvc.Exchange, mvc.Locale) error { return nil }

type staged struct {
	mvc.RestController

	_ mvc.Post `handler:"Do"`

	stage stage
}

func (c *staged) Do(stageValue, mvc.Body[int]) int {
	c.stage.note("method")
	return 1
}

func TestARequestMeetsTheRolesInOrder(t *testing.T) {
	var calls []string
	second, first := stage{"2", 0, &calls}, stage{"1", -1, &calls}
	c := apptest.Serve(t, &staged{stage: stage{calls: &calls}},
		stageAround{second}, stageAround{first}, stageAdapter{second}, stageAdapter{first}, stageOwner{second}, stageOwner{first})
	c.Post("/", mvctest.JSON(1)).WantJSON("1")
	const want = "mapping1 mapping2 pre1 pre2 adapter1 argument1 read1 read2 method write1 write2 post2 post1 after2 after1"
	if got := strings.Join(calls, " "); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestTheExchangeComputesOnDemand(t *testing.T) {
	var calls []string
	handler := http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		x := mvc.ExchangeOf(r)
		if x.HandlerMethod() != nil || len(calls) > 0 {
			t.Errorf("a plain handler has the method %v, after the calls %v", x.HandlerMethod(), calls)
		}
		x.Locale()
		x.Locale()
	})
	apptest.Serve(t, stageLocale{stage{calls: &calls}}, mvc.Handle("/", handler)).Get("/").WantStatus(200)
	if len(calls) != 1 {
		t.Errorf("the calls are %v", calls)
	}
}
