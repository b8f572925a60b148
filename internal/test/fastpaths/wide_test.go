package fastpaths_test

import (
	"context"
	"math"
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/call/typedcall"
	"github.com/mvc/mvc/internal/test/apptest"
)

// wideValue does not fit the registers, as an argument or as a result.
type wideValue struct {
	A string `query:"a"`
	B string `query:"b"`
	C string `query:"c"`
	D string `query:"d"`
	E string `query:"e"`
	N int    `query:"n"`
}

type wideRoutes struct {
	mvc.RestController

	_ mvc.Get              `path:"/constant" handler:"Constant"`
	_ mvc.Get              `path:"/echo" handler:"Echo"`
	_ mvc.Get              `path:"/missing" handler:"Missing"`
	_ mvc.ExceptionHandler `handler:"Failed" status:"404"`
}

func (*wideRoutes) Constant() wideValue { return wideValue{E: "constant"} }

func (*wideRoutes) Echo(_ context.Context, in wideValue) (wideValue, error) { return in, nil }

func (*wideRoutes) Missing(wideValue) (wideValue, error) { return wideValue{}, http.ErrMissingFile }

func (*wideRoutes) Failed(error) wideValue { return wideValue{N: 404} }

func TestWideValuesForRealClientsAllocateNothing(t *testing.T) {
	app, err := mvc.New(mvc.Config{}, &wideRoutes{})
	if err != nil {
		t.Fatal(err)
	}
	bodies := map[string]string{
		"/constant":         `{"A":"","B":"","C":"","D":"","E":"constant","N":0}`,
		"/echo?a=x&e=y&n=7": `{"A":"x","B":"","C":"","D":"","E":"y","N":7}`,
		"/missing":          `{"A":"","B":"","C":"","D":"","E":"","N":404}`,
	}
	for _, accept := range []string{"application/json, text/plain, */*", "text/html,application/xml;q=0.9,image/avif,*/*;q=0.8"} {
		for target, want := range bodies {
			r := httptest.NewRequestWithContext(t.Context(), http.MethodGet, target, nil)
			r.Header.Set("Accept", accept)
			response := httptest.NewRecorder()
			app.ServeHTTP(response, r)
			if got := response.Body.String(); got != want {
				t.Errorf("%s, Accept %q: got %s, want %s", target, accept, got, want)
			}

			w := apptest.NewDiscard()
			least := math.Inf(1) // of many, since pools drop things at random under the race detector
			for range 50 {
				least = min(least, testing.AllocsPerRun(1, func() { clear(w.Header()); app.ServeHTTP(w, r) }))
			}
			if typedcall.Available && least != 0 {
				t.Errorf("%s, Accept %q: %v allocations", target, accept, least)
			}
		}
	}
}
