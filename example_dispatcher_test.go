package mvc_test

import (
	"fmt"
	"log/slog"
	"os"
	"time"

	"github.com/mvc/mvc"
)

type Almanac struct {
	mvc.RestController

	_ mvc.Get `path:"/years/{year}" handler:"Year" name:"year"`
	_ mvc.Get `path:"/latest" handler:"Latest"`
}

func (*Almanac) Year(year int) string { return fmt.Sprint("the almanac of ", year) }

func (*Almanac) Latest(x *mvc.Exchange) (mvc.View, error) {
	link, err := x.URL("year", 2020)
	return mvc.Redirect(link), err
}

// Routes are written without the prefix. Links and redirects get it, once.
func ExampleConfig_prefix() {
	visit := visitor(mvc.New(mvc.Config{Prefix: "/almanac"}, &Almanac{}))
	visit("GET /almanac/years/1999")
	visit("GET /years/1999")
	fmt.Println(visit("GET /almanac/latest").Get("Location"))
	// Output:
	// GET /almanac/years/1999 -> 200 the almanac of 1999
	// GET /years/1999 -> 404
	// GET /almanac/latest -> 303
	// /almanac/years/2020
}

type Noticeboard struct {
	mvc.RestController

	_ mvc.Get `path:"/notices" handler:"List"`
}

func (*Noticeboard) List() string { return "no swimming" }

func (*Noticeboard) LastModified(*mvc.Exchange) time.Time {
	return time.Date(2020, time.March, 2, 10, 0, 0, 0, time.UTC)
}

// A controller with LastModified is not called for a client whose copy is current.
func Example_lastModified() {
	visit := visitor(mvc.New(mvc.Config{}, &Noticeboard{}))
	header := visit("GET /notices")
	visit("GET /notices", "If-Modified-Since: "+header.Get("Last-Modified"))
	// Output:
	// GET /notices -> 200 no swimming
	// GET /notices -> 304
}

// At DEBUG, each request gets a few lines.
func ExampleConfig_logging() {
	logger := slog.New(slog.NewTextHandler(os.Stdout, &slog.HandlerOptions{Level: slog.LevelDebug, ReplaceAttr: timeless}))
	visit := visitor(mvc.New(mvc.Config{Name: "almanac", Logger: logger}, &Almanac{}))
	visit("GET /years/1999?key=secret")
	// Output:
	// level=INFO msg="mvc is ready" app=almanac request_details=masked
	// level=DEBUG msg=request app=almanac method=GET path=/years/1999 query=[masked]
	// level=DEBUG msg=mapped app=almanac pattern=/years/{year} handler=Almanac.Year
	// level=DEBUG msg=rendered app=almanac status=200 type="text/plain; charset=utf-8" body=string
	// GET /years/1999?key=secret -> 200 the almanac of 1999
}
