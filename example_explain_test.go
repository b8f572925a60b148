package mvc_test

import (
	"context"
	"fmt"
	"io/fs"
	"log"
	"net/http"
	"net/http/httptest"

	"github.com/mvc/mvc"
)

type Parcels struct {
	mvc.RestController `path:"/parcels"`

	_ mvc.Get              `path:"/{id:[0-9]+}" handler:"Track"`
	_ mvc.Delete           `path:"/{id:[0-9]+}" handler:"Recall" staff:"depot"`
	_ mvc.ExceptionHandler `handler:"Lost" status:"404"`
}

type Tracking struct {
	Stops int `query:"stops" default:"5"`
}

func (*Parcels) Track(context.Context, int, Tracking) ([]string, error) { return nil, nil }
func (*Parcels) Recall(int)                                             {}
func (*Parcels) Lost(*fs.PathError)                                     {}

type Depot struct {
	mvc.Interceptor `paths:"/parcels/**" claims:"staff"`
}

func (Depot) PreHandle(*mvc.Exchange) (bool, error) { return true, nil }

func parcelApp(cfg mvc.Config) *mvc.App {
	app, err := mvc.New(cfg, &Parcels{}, Depot{}, mvc.Handle("/health", http.NotFoundHandler()))
	if err != nil {
		log.Fatal(err)
	}
	return app
}

func ExampleApp_Routes() {
	fmt.Print(parcelApp(mvc.Config{}).Routes())
	// Output:
	// *       /health               mvc.Handle("/health")  example_explain_test.go:37
	// GET     /parcels/{id:[0-9]+}  Parcels.Track          example_explain_test.go:26
	// DELETE  /parcels/{id:[0-9]+}  Parcels.Recall         example_explain_test.go:27  staff:"depot"
}

func ExampleApp_Explain() {
	fmt.Print(parcelApp(mvc.Config{}).Explain(httptest.NewRequest("GET", "/parcels/7?stops=2", nil)))
	// Output:
	// GET /parcels/7 takes GET /parcels/{id:[0-9]+}
	//
	// Handler:
	//   Parcels.Track (example_explain_test.go:26)
	//
	// Not taken:
	//   DELETE /parcels/{id:[0-9]+}  Parcels.Recall (example_explain_test.go:27)  it is for DELETE
	//
	// Interceptors, in order:
	//   Depot.PreHandle (example_explain_test.go:34)
	//
	// Arguments:
	//   context.Context    the request's own
	//   int                path "id"
	//   mvc_test.Tracking  its fields
	//     Stops            query "stops", or "5"
	//
	// Result:
	//   []string  the body, as application/json
	//
	// On an error, in order:
	//   Parcels.Lost (example_explain_test.go:28)  *fs.PathError
}

func ExampleApp_Explain_nearMiss() {
	fmt.Print(parcelApp(mvc.Config{}).Explain(httptest.NewRequest("GET", "/parcels/seven", nil)))
	// Output:
	// GET /parcels/seven gets 404 Not Found
	//
	// Not taken:
	//   GET /parcels/{id:[0-9]+}     Parcels.Track (example_explain_test.go:26)   segment 2 does not match {id:[0-9]+}
	//   DELETE /parcels/{id:[0-9]+}  Parcels.Recall (example_explain_test.go:27)  segment 2 does not match {id:[0-9]+}
}

func ExampleConfig_nearestRoutes() {
	response := httptest.NewRecorder()
	parcelApp(mvc.Config{Development: true}).ServeHTTP(response, httptest.NewRequest("GET", "/helth", nil))
	fmt.Println(response.Body)
	// Output:
	// {"title":"Not Found","status":404,"instance":"/helth","nearest":[{"route":"* /health","handler":"mvc.Handle(\"/health\") (example_explain_test.go:37)","reason":"segment 1 is not health"}]}
}
