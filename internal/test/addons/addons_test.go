package addons_test

import (
	"fmt"
	"log/slog"
	"net/http"
	"reflect"
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/internal/test/witness"
)

// addon is a function as a mvc.Addon.
type addon func(*mvc.Setup)

func (a addon) Install(s *mvc.Setup) { a(s) }
func (addon) String() string         { return "addon" }

// step is an interceptor that notes its name.
type step struct {
	name string
	log  *[]string
}

func (s step) PreHandle(*mvc.Exchange) (bool, error) {
	*s.log = append(*s.log, s.name)
	return true, nil
}

type tenant string

type shop struct {
	mvc.RestController `path:"/shop" security:"a:read+b none"`

	_ mvc.Get `path:"/{id}" handler:"Show"`
}

func (*shop) Show(id int, t tenant) string { return fmt.Sprint(id, " ", t) }

func provideTenant(s *mvc.Setup) {
	s.Provide(reflect.TypeFor[tenant](), func(x *mvc.Exchange) (any, error) { return tenant(x.Pattern()), nil })
}

func TestStagesSurroundTheApplicationsInterceptors(t *testing.T) {
	var log []string
	apptest.Serve(t, step{"own", &log}, &shop{}, addon(func(s *mvc.Setup) {
		provideTenant(s)
		route := s.Routes()[0]
		route.Intercept(mvc.StageLast, step{"last", &log})
		route.Intercept(mvc.StageGuard, step{"guard", &log})
		route.Intercept(mvc.StageAdmit, step{"admit", &log})
		route.Intercept(mvc.StageGuard, step{"second guard", &log})
	})).Get("/shop/7").WantBody("7 /shop/{id}")
	if got, want := strings.Join(log, ", "), "admit, guard, second guard, own, last"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestAnAddonSeesARoute(t *testing.T) {
	var got string
	app := apptest.New(t, mvc.Config{Prefix: "/p"}, mvc.Mount("/eu", &shop{}), addon(func(s *mvc.Setup) {
		provideTenant(s)
		r := s.Routes()[0]
		security, _ := r.Security()
		got = fmt.Sprintln(r.Methods(), r.Pattern(), r.HandlerMethod().Name(), r.Parameters()[1].Type, security, r.PublicByDefault())
		r.Warn("it is odd; mend it")
	}))
	if want := "[GET] /eu/shop/{id} shop.Show addons_test.tenant [map[a:[read] b:[]] map[]] false\n"; got != want {
		t.Errorf("got %swant %s", got, want)
	}
	witness.WantWarnings(t, app, "shop.Show (addons_test.go): it is odd; mend it")
}

func TestAnAddonsMistakesStopStartUp(t *testing.T) {
	_, err := mvc.New(mvc.Config{Logger: slog.New(slog.DiscardHandler)}, mvc.Handle("/x", http.NotFoundHandler()), addon(func(s *mvc.Setup) {
		s.Add(&shop{})
		s.Routes()[0].Intercept(mvc.StageGuard, 7)
		s.Provide(nil, nil)
	}))
	for _, want := range []string{"an add-on cannot add a controller", "Intercept was given int, which is no interceptor", "Provide was given nil"} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v\nwant %s", err, want)
		}
	}
}

func TestOnlyAGuardCountsAsEnforcingSecurity(t *testing.T) {
	for stage, warns := range map[mvc.Stage]bool{mvc.StageAdmit: true, mvc.StageGuard: false, mvc.StageLast: true} {
		app := apptest.New(t, mvc.Config{}, mvc.Tagged(`security:"a"`, mvc.ViewController("/x", "redirect:/")), addon(func(s *mvc.Setup) {
			s.Routes()[0].Intercept(stage, step{})
		}))
		if err := app.Check(); (err != nil) != warns {
			t.Errorf("stage %d: %v", stage, err)
		}
	}
}

func TestMemoComputesOnceForEachKey(t *testing.T) {
	type key int
	apptest.Serve(t, mvc.Handle("/x", http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		x, calls := mvc.ExchangeOf(r), 0
		for i := range 8 {
			value, _ := mvc.Memo(x, key(i%4), func() (any, error) { calls++; return calls, nil })
			fmt.Fprint(w, value) //nolint:gosec // a count
		}
		_, err := mvc.Memo(x, key(9), func() (any, error) { return mvc.Memo[any](x, key(9), nil) })
		fmt.Fprint(w, " ", err != nil) //nolint:gosec // a bool
	}))).Get("/x").WantBody("12341234 true")
}

func TestAMemoOfAnotherTypeIsAnError(t *testing.T) {
	type key struct{}
	apptest.Serve(t, mvc.Handle("GET /", http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		x := mvc.ExchangeOf(r)
		_, _ = mvc.Memo(x, key{}, func() (int, error) { return 7, nil })
		_, err := mvc.Memo(x, key{}, func() (string, error) { return "seven", nil })
		fmt.Fprint(w, err)
	}))).Get("/").WantBodyContains("holds int, not string; give each value a key of its own")
}
