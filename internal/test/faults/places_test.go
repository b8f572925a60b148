package faults_test

import (
	"net/http"

	"github.com/mvc/mvc"
)

// timing is when a place is reached, which decides the outcome of a fault there.
type timing int

const (
	handling  timing = iota // before the response: a clean 500
	mapped                  // the same, but before the interceptors
	sending                 // within the response, which is broken
	filtering               // after the dispatcher: the buffered response is lost
	ending                  // after the response, which only the end of the goroutine loses
)

// place is where user code runs, and a request that gets there.
type place struct {
	name    string
	request string // its method and target. A POST has an upload, unless it has a body
	header  []string
	body    string
	timing  timing
	// healthy is the status without a fault; zero is 200.
	healthy int
	// onError is the outcome of an error, if the code can return one.
	onError *outcome
	// These are set where they are not what the timing says.
	onPanic, onAbort, onExit *outcome

	signedIn bool
	with     []any // components beside everything()
	config   mvc.Config
}

var (
	once     = []string{errFault.Error()}
	sawError = []bool{true}
	sawNone  = []bool{false}
	is500    = &outcome{500, once, sawError}
	is503    = &outcome{503, once, sawError}
	is400    = &outcome{400, nil, sawError}
	is422    = &outcome{422, nil, sawError}
	isBroken = &outcome{broken, once, sawError}
	stillIs  = func(status int) *outcome { return &outcome{status, once, sawError} }
	// Templates turn a panic into an error, whatever its value.
	abortInTemplate = &outcome{500, []string{http.ErrAbortHandler.Error()}, sawError}
	typed           = func(media string) []string { return []string{"Content-Type", media} }
	accepting       = func(media string) []string { return []string{"Accept", media} }
)

const (
	toValue  = "POST /value?a=1&b=1&c=1"
	jsonBody = `{"value":1,"text":"a"}`
	xmlBody  = `<document><text>a</text></document>`
	ndjson   = "application/x-ndjson"
	events   = "text/event-stream"
)

var twoRanges = []string{"Range", "bytes=0-40000,70000-"}

var places = []place{
	{name: "filter", request: "GET /value", timing: mapped, with: []any{wrappingFilter}},
	{name: "filter that parsed an upload", request: toValue, timing: mapped, with: []any{parsingFilter}},
	{name: "filter, after next", request: toValue, timing: filtering, with: []any{wrappingFilter}},
	{name: "filter's WriteHeader", request: toValue, timing: sending, with: []any{wrappingFilter}},
	{name: "filter's Write", request: toValue, timing: sending, with: []any{wrappingFilter}},
	{name: "filter's Write", request: "POST /channel", timing: sending, with: []any{wrappingFilter}},
	{name: "filter's Write", request: "POST /quiet", timing: sending, with: []any{wrappingFilter}}, // on the heartbeat's goroutine
	{name: "HandlerMapping", request: "GET /command", timing: mapped, onError: &outcome{500, once, nil}},
	{name: "HandlerAdapter.Supports", request: "GET /command", timing: mapped},
	{name: "HandlerAdapter.Handle", request: "POST /command", onError: is500},

	{name: "PreHandle", request: toValue, onError: is500},
	{name: "PostHandle", request: toValue, onError: is500},
	{name: "PostHandle", request: "POST /reader", onError: is500},
	{name: "PostHandle", request: "POST /file", onError: is500},
	{name: "PostHandle", request: "POST /pipe", onError: is500},
	{name: "PostHandle", request: "POST /channel", onError: is500},
	{name: "AsyncStarted", request: "POST /channel"},
	{name: "AfterCompletion", request: toValue, timing: ending},
	{name: "LastModified", request: "GET /value"},

	{name: "MultipartResolver", request: toValue, onError: is500, with: []any{multipartResolver{}}},
	{name: "Arg", request: toValue, onError: is500},
	{name: "Convert", request: toValue, onError: is400},
	{name: "UnmarshalText", request: toValue, onError: is400},
	{name: "UnmarshalText", request: "POST /body", header: typed("application/json"), body: jsonBody, onError: is400},
	{name: "UnmarshalText", request: "POST /body", header: typed("application/xml"), body: xmlBody, onError: is400},
	{name: "UnmarshalJSON", request: "POST /body", header: typed("application/json"), body: jsonBody, onError: is400},
	{name: "DecodeJSON", request: "POST /body", header: typed("application/json"), body: jsonBody, onError: is400, with: []any{codec{}}},
	{name: "BodyReader", request: "POST /body", header: typed("text/csv"), body: "a", onError: is400},
	{name: "BeforeBodyRead", request: "POST /body", header: typed("application/json"), body: jsonBody, onError: is500},
	{name: "AfterBodyRead", request: "POST /body", header: typed("application/json"), body: jsonBody, onError: is500},
	{name: "Rule", request: toValue, onError: is422},
	{name: "Validate", request: toValue}, // whose error is for the client to read

	{name: "method", request: toValue, onError: is500},
	{name: "method with a reader", request: "POST /reader", onError: is500},
	{name: "method, after writing", request: "POST /written", timing: sending, onError: stillIs(200)},
	{name: "http.Handler", request: "POST /plain"},
	{name: "Returns", request: "POST /custom", onError: is500},
	{name: "BeforeBodyWrite", request: toValue, onError: is500},
	{name: "MarshalJSON", request: toValue, onError: is500},
	{name: "MarshalText", request: toValue, onError: is500},
	{name: "MarshalText", request: toValue, header: accepting("application/xml"), onError: is500},
	{name: "EncodeJSON", request: toValue, onError: is500, with: []any{codec{}}},
	{name: "BodyWriter", request: toValue, header: accepting("text/csv"), onError: is500},

	{name: "model attribute", request: "POST /page", onError: is500},
	{name: "ViewNameTranslator", request: "POST /own"},
	{name: "ViewResolver", request: "POST /own", onError: is500},
	{name: "View.Render", request: "POST /own", onError: is500},
	{name: "View.Render", request: "POST /own", header: accepting("text/html"), onError: is500},
	{name: "View.ContentType", request: "POST /own"},
	{name: "template function", request: "POST /page", onError: is500, onAbort: abortInTemplate},
	{name: "method of the dot", request: "POST /page", onError: is500, onAbort: abortInTemplate},
	{name: "ResolveLocale", request: "POST /page", onAbort: abortInTemplate},
	{name: "ResolveTheme", request: "POST /page", onAbort: abortInTemplate},
	{name: "MessageSource", request: "POST /page"},
	{name: "MessageSource", request: "POST /refused", healthy: 409},
	{name: "MessageSource", request: "POST /refused", header: accepting("text/html"), healthy: 409},
	{name: "ThemeSource", request: "POST /page", onAbort: abortInTemplate},
	{name: "SaveLocale", request: "POST /choose", onError: is500},
	{name: "SaveTheme", request: "POST /choose", onError: is500},

	{name: "LoadSession", request: "POST /session/set", signedIn: true, onError: is503},
	{name: "CreateSession", request: "POST /session/set", onError: is503},
	{name: "UpdateSession", request: "POST /session/change", signedIn: true, onError: is503},
	{name: "UpdateSession, after the header", request: "POST /session/late", signedIn: true, timing: ending, onError: &outcome{200, once, sawNone}},
	{name: "DeleteSession", request: "POST /session/destroy", signedIn: true, onError: is503},
	{name: "SaveFlash", request: "POST /redirect", healthy: 303, onError: is500},
	{name: "TakeFlash", request: "GET /page", onError: &outcome{200, once, sawNone}, onAbort: abortInTemplate},

	{name: "ExceptionResolver", request: "POST /refused", healthy: 409},
	{name: "ResponseStatus", request: "POST /refused", healthy: 409},
	{name: "Unwrap", request: "POST /refused", healthy: 409},
	{name: "exception handler", request: "POST /handled", healthy: 202, onError: is500},
	{name: "BeforeBodyWrite", request: "POST /handled", healthy: 202, onError: is500},
	{name: "MarshalJSON", request: "POST /handled", healthy: 202, onError: is500},
	{name: "error view", request: "POST /refused", header: accepting("text/html"), healthy: 409, onError: stillIs(409), onPanic: stillIs(409), onAbort: &outcome{409, abortInTemplate.logged, sawError}},
	{name: "model attribute", request: "POST /refused", header: accepting("text/html"), healthy: 409, onError: stillIs(409), onPanic: stillIs(409)},
	{name: "error path", request: "POST /refused", config: mvc.Config{ErrorPath: "/error"}, healthy: 409, onError: stillIs(409), onPanic: stillIs(409)},

	{name: "Read", request: "POST /reader", onError: is500},
	{name: "later Read", request: "POST /reader", timing: sending, onError: isBroken},
	{name: "Close", request: "POST /reader?size=1", timing: ending, onError: &outcome{200, nil, sawNone}},
	{name: "Seek", request: "POST /file", onError: is500},
	{name: "Read", request: "POST /file", onError: is500},
	{name: "later Read", request: "POST /file", timing: sending, onError: isBroken},
	{name: "Read", request: "GET /file", header: twoRanges, healthy: 206, onError: is500, onExit: &outcome{500, []string{"runtime.Goexit"}, sawError}},
	{name: "later Read", request: "GET /file", header: twoRanges, healthy: 206, timing: sending, onError: isBroken},
	{name: "Close", request: "POST /file?size=1", timing: ending, onError: &outcome{200, nil, sawNone}},
	{name: "fs.FS", request: "GET /static/a.txt", onError: is500},
	{name: "iterator", request: "POST /iterator", onError: is500},
	{name: "MarshalJSON", request: "POST /iterator", header: accepting(ndjson), onError: is500},
	{name: "iterator, later", request: "POST /iterator", timing: sending, onError: isBroken},
	{name: "iterator, later", request: "POST /iterator", header: accepting(ndjson), timing: sending, onError: isBroken},
	{name: "iterator, later", request: "POST /iterator", header: accepting(events), timing: sending, onError: isBroken},
}
