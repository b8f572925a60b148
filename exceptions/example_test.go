package exceptions_test

import (
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"
	"testing/fstest"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/exceptions"
	"github.com/mvc/mvc/render"
)

type LentError struct{ To string }

func (e *LentError) Error() string { return "lent to " + e.To }

type Loans struct {
	mvc.RestController

	_ mvc.Get `handler:"Borrow"`
}

func (*Loans) Borrow() error { return fmt.Errorf("borrowing: %w", &LentError{To: "Ada"}) }

func ExampleViewForType() {
	views := fstest.MapFS{"lent.html": {Data: []byte("<p>It is out on loan.</p>")}}
	app, err := mvc.New(mvc.Config{}, &Loans{}, render.Templates(views), exceptions.ViewForType[*LentError]("lent", http.StatusConflict))
	if err != nil {
		log.Fatal(err)
	}
	request := httptest.NewRequest("GET", "/", nil)
	request.Header.Set("Accept", "text/html")
	response := httptest.NewRecorder()
	app.ServeHTTP(response, request)
	fmt.Println(response.Code, response.Body)
	// Output: 409 <p>It is out on loan.</p>
}
