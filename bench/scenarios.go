package bench

import (
	"net/http"
	"strings"

	"github.com/mvc/mvc/bench/drive"
)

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
var Scenarios = []drive.Scenario{
	scenario("plaintext", 200, get("/plaintext")),
	scenario("json", 200, get("/json")),
	scenario("param", 200, get("/users/42?verbose=true&limit=10")),
	scenario("create", 201, post("/users", mimeJSON, createBody)),
	scenario("invalid", 422, post("/users", mimeJSON, invalidBody)),
	scenario("form", 200, post("/signup", mimeForm, formBody)),
	scenario("list", 200, get("/users")),
	scenario("error", 404, get("/accounts/7")),
	scenario("middleware", 200, get("/mw/users/42?verbose=true&limit=10")),
	scenario("page", 200, get("/fortunes")),
	scenario("owners", 200, get("/owners")),
	scenario("routing", 204, routeCalls()),
	scenario("context", 204, routeCalls()), // routing, where mvc's handlers take a context and return an error
}

func scenario(name string, status int, calls []drive.Call) drive.Scenario {
	return drive.Scenario{Name: name, Status: status, Calls: calls, Header: http.Header{"X-Request-Id": {"req-7f3a9c"}}}
}

func post(target, contentType, body string) []drive.Call {
	return []drive.Call{{Method: "POST", Target: target, ContentType: contentType, Body: body}}
}

func get(target string) []drive.Call { return []drive.Call{{Method: "GET", Target: target}} }

func routeCalls() []drive.Call {
	calls := make([]drive.Call, len(Routes))
	for i, r := range Routes {
		calls[i] = drive.Call{Method: r.Method, Target: r.Example()}
	}
	return calls
}
