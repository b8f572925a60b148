package bench

import (
	"net/http"
	"net/http/httptest"
	"strings"
)

// Call describes one request.
type Call struct{ Method, Target, ContentType, Body string }

// Scenario is a set of calls, made in rotation, and the status they all get.
type Scenario struct {
	Name   string
	Status int
	Calls  []Call
}

const (
	mimeJSON = "application/json"
	mimeForm = "application/x-www-form-urlencoded"
	mimeText = "text/plain; charset=utf-8"
	mimeHTML = "text/html; charset=utf-8"

	createBody = `{"name":"Ada Lovelace","email":"ada@example.com","age":36,` +
		`"bio":"Mathematician and writer, known for her notes on the Analytical Engine.",` +
		`"address":{"street":"12 St James Square","city":"London","zip":"SW1Y 4JH","country":"GB"},` +
		`"tags":["mathematics","computing","poetry","translation","music"]}`
	formBody = "name=Ada+Lovelace&email=ada%40example.com&age=36&city=London&zip=SW1Y+4JH&newsletter=true"
)

// invalidBody must differ from createBody in length: Bare tells them apart by it.
var invalidBody = strings.NewReplacer("ada@example.com", "ada.example.com", `"age":36`, `"age":9`).Replace(createBody)

// Scenarios lists what is measured, in table order.
var Scenarios = []Scenario{
	{"plaintext", 200, get("/plaintext")},
	{"json", 200, get("/json")},
	{"param", 200, get("/users/42?verbose=true&limit=10")},
	{"create", 201, []Call{{"POST", "/users", mimeJSON, createBody}}},
	{"invalid", 422, []Call{{"POST", "/users", mimeJSON, invalidBody}}},
	{"form", 200, []Call{{"POST", "/signup", mimeForm, formBody}}},
	{"list", 200, get("/users")},
	{"error", 404, get("/accounts/7")},
	{"middleware", 200, get("/mw/users/42?verbose=true&limit=10")},
	{"page", 200, get("/fortunes")},
	{"owners", 200, get("/owners")},
	{"routing", 204, routeCalls()},
	{"context", 204, routeCalls()}, // routing, where mvc's handlers take a context and return an error
}

func get(target string) []Call { return []Call{{Method: "GET", Target: target}} }

func routeCalls() []Call {
	calls := make([]Call, len(Routes))
	for i, r := range Routes {
		calls[i] = Call{Method: r.Method, Target: r.Example()}
	}
	return calls
}

// Request builds the call as a server would hand it to a handler.
func (c Call) Request() *http.Request {
	r := httptest.NewRequest(c.Method, c.Target, strings.NewReader(c.Body))
	r.Header.Set("Accept", "*/*")
	r.Header.Set("User-Agent", "peers/1")
	r.Header.Set("X-Request-Id", "req-7f3a9c")
	if c.Body == "" {
		r.Body = http.NoBody
	} else {
		r.Header.Set("Content-Type", c.ContentType)
	}
	return r
}
