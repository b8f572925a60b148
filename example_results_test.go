package mvc_test

import (
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"net/http/httptest"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/mvc/mvc"
)

// printResponse sends a request with pairs of header names and values, and
// prints the response's status, its Location or Content-Type, and its body.
func printResponse(app http.Handler, method, target string, header ...string) {
	r, w := httptest.NewRequest(method, target, nil), httptest.NewRecorder()
	for pair := range slices.Chunk(header, 2) {
		r.Header.Set(pair[0], pair[1])
	}
	app.ServeHTTP(w, r)
	line := fmt.Sprintln(w.Code, w.Header().Get("Location"), w.Header().Get("Content-Type"), w.Body)
	fmt.Println(strings.Join(strings.Fields(line), " "))
}

func exampleAppOf(components ...any) *mvc.App {
	app, err := mvc.New(mvc.Config{}, components...)
	if err != nil {
		log.Fatal(err)
	}
	return app
}

type Planet struct {
	Name  string   `json:"name"`
	Moons []string `json:"moons"`
}

type Planets struct {
	mvc.RestController `path:"/venus"`

	_ mvc.Get    `handler:"Show"`
	_ mvc.Get    `path:"/name" handler:"Name"`
	_ mvc.Get    `path:"/map" handler:"Map" produces:"image/svg+xml"`
	_ mvc.Delete `handler:"Forget"`
}

func (*Planets) Show() Planet   { return Planet{Name: "Venus"} }
func (*Planets) Name() string   { return "Venus" }
func (*Planets) Map() io.Reader { return strings.NewReader("<svg/>") }
func (*Planets) Forget() error  { return nil }

func Example_results() {
	app := exampleAppOf(&Planets{})
	printResponse(app, "GET", "/venus")
	printResponse(app, "GET", "/venus/name")
	printResponse(app, "GET", "/venus/name", "Accept", "application/json")
	printResponse(app, "GET", "/venus/map")
	printResponse(app, "DELETE", "/venus")
	// Output:
	// 200 application/json {"name":"Venus","moons":[]}
	// 200 text/plain; charset=utf-8 Venus
	// 200 application/json "Venus"
	// 200 image/svg+xml <svg/>
	// 204
}

type Motto struct {
	mvc.RestController `path:"/motto"`

	_ mvc.Get    `handler:"Show"`
	_ mvc.Delete `handler:"Clear"`
}

func (*Motto) Show() mvc.Entity[string] {
	return mvc.Entity[string]{Header: http.Header{"ETag": {`"v7"`}}, Body: "Festina lente"}
}

func (*Motto) Clear(x *mvc.Exchange) error { return x.CheckPreconditions(`"v7"`, time.Time{}) }

func ExampleEntity() {
	app := exampleAppOf(&Motto{})
	printResponse(app, "GET", "/motto")
	printResponse(app, "GET", "/motto", "If-None-Match", `"v7"`)
	// Output:
	// 200 text/plain; charset=utf-8 Festina lente
	// 304
}

func Example_checkPreconditions() {
	app := exampleAppOf(&Motto{})
	printResponse(app, "DELETE", "/motto", "If-Match", `"v6"`)
	printResponse(app, "DELETE", "/motto", "If-Match", `"v7"`)
	// Output:
	// 412 application/problem+json {"title":"Precondition Failed","status":412,"detail":"The resource is not in the state that the request's conditions ask for.","instance":"/motto"}
	// 204
}

type Doorway struct {
	mvc.RestController

	_ mvc.Post `path:"/leave" handler:"Leave"`
}

func (*Doorway) Leave(r *http.Request) mvc.View { return mvc.Redirect(r.URL.Query().Get("next")) }

func ExampleRedirect() {
	app := exampleAppOf(&Doorway{})
	printResponse(app, "POST", "/leave?next=/home")
	printResponse(app, "POST", "/leave?next=//other.test")
	// Output:
	// 303 /home
	// 400 application/problem+json {"title":"Bad Request","status":400,"detail":"The redirect leads to another site, which Config.RedirectHosts does not list.","instance":"/leave"}
}

// planetCard is a view: a result that writes itself.
type planetCard struct{}

func (planetCard) ContentType() string { return "text/markdown" }

func (planetCard) Render(w io.Writer, _ *mvc.Exchange, data any) error {
	_, err := fmt.Fprintln(w, "#", data.(Planet).Name)
	return err
}

func ExampleReturns() {
	asCard := mvc.Returns(func(_ *mvc.Exchange, p Planet) (*mvc.Result, error) {
		return &mvc.Result{View: planetCard{}, Data: p}, nil
	})
	printResponse(exampleAppOf(&Planets{}, asCard), "GET", "/venus")
	// Output: 200 text/markdown # Venus
}

type tableAsCSV struct{}

func (tableAsCSV) MediaTypes() []string { return []string{"text/csv"} }

func (tableAsCSV) Reader(reflect.Type, mvc.ReadOptions) (mvc.BodyReader, error) {
	return nil, errors.ErrUnsupported
}

func (tableAsCSV) Writer(t reflect.Type) (mvc.BodyWriter, error) {
	if t != reflect.TypeFor[[][]string]() {
		return nil, errors.ErrUnsupported
	}
	return func(w io.Writer, body any) error { return csv.NewWriter(w).WriteAll(body.([][]string)) }, nil
}

type Orbits struct {
	mvc.RestController

	_ mvc.Get `handler:"Table" produces:"application/json text/csv"`
}

func (*Orbits) Table() [][]string { return [][]string{{"Venus", "225"}} }

func ExampleMessageConverter_writing() {
	app := exampleAppOf(&Orbits{}, tableAsCSV{})
	printResponse(app, "GET", "/")
	printResponse(app, "GET", "/", "Accept", "text/csv, */*;q=0.5")
	// Output:
	// 200 application/json [["Venus","225"]]
	// 200 text/csv; charset=utf-8 Venus,225
}

type dataEnvelope struct{}

func (dataEnvelope) Supports(*mvc.HandlerMethod) bool { return true }

func (dataEnvelope) BeforeBodyWrite(_ *mvc.Exchange, body any) (any, error) {
	return map[string]any{"data": body}, nil
}

func ExampleResponseBodyAdvice() {
	printResponse(exampleAppOf(&Planets{}, dataEnvelope{}), "GET", "/venus/name")
	// Output: 200 application/json {"data":"Venus"}
}

type alwaysABody struct{}

func (alwaysABody) PostHandle(_ *mvc.Exchange, r *mvc.Result) error {
	if r.Status == http.StatusNoContent {
		r.Status, r.Body = http.StatusOK, map[string]bool{"ok": true}
	}
	return nil
}

// An interceptor sees a result before a byte of it is written.
func ExampleResult() {
	printResponse(exampleAppOf(&Planets{}, alwaysABody{}), "DELETE", "/venus")
	// Output: 200 application/json {"ok":true}
}

func ExampleServeListener() {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		log.Fatal(err)
	}
	ctx, stop := context.WithCancel(context.Background())
	go func() {
		defer stop()
		if res, err := http.Head("http://" + listener.Addr().String() + "/venus"); err == nil {
			fmt.Println(res.Status)
			_ = res.Body.Close()
		}
	}()
	fmt.Println(mvc.ServeListener(ctx, listener, exampleAppOf(&Planets{})))
	// Output:
	// 200 OK
	// <nil>
}
