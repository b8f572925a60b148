package mvc_test

import (
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"time"

	"github.com/mvc/mvc"
)

// submitter returns a function that sends a request to the components and prints the response.
func submitter(components ...any) func(method, target, contentType, body string) {
	app, err := mvc.New(mvc.Config{}, components...)
	if err != nil {
		panic(err)
	}
	return func(method, target, contentType, body string) {
		r, w := httptest.NewRequest(method, target, strings.NewReader(body)), httptest.NewRecorder()
		r.Header.Set("Content-Type", contentType)
		app.ServeHTTP(w, r)
		fmt.Println(w.Code, strings.TrimSpace(w.Body.String()))
	}
}

const urlencodedType = "application/x-www-form-urlencoded"

type Flights struct {
	mvc.RestController `path:"/flights"`

	_ mvc.Get `path:"/{number}/{day}" handler:"Show" args:"number day"`
	_ mvc.Get `path:"/{origin}" handler:"Search" strict:"true"`
}

func (*Flights) Show(number int, day time.Time) string {
	return fmt.Sprintf("flight %d on a %s", number, day.Weekday())
}

type FlightSearch struct {
	Origin   string   `path:"origin"`
	Terminal int      `matrix:"terminal,of=origin"`
	Seats    int      `query:"seats" default:"1" validate:"max=9"`
	Via      []string `query:"via" split:","`
}

func (*Flights) Search(s FlightSearch) string { return fmt.Sprintf("%+v", s) }

func Example_pathVariables() {
	send := submitter(&Flights{})
	send("GET", "/flights/42/2026-03-04", "", "")
	send("GET", "/flights/x/2026-03-04", "", "")
	// Output:
	// 200 flight 42 on a Wednesday
	// 400 {"title":"Bad Request","status":400,"instance":"/flights/x/2026-03-04","errors":[{"in":"path","field":"number","code":"type","message":"must be an integer"}]}
}

func Example_taggedStruct() {
	send := submitter(&Flights{})
	send("GET", "/flights/OSL;terminal=2?via=CPH,AMS", "", "")
	send("GET", "/flights/OSL?seats=10", "", "")
	// Output:
	// 200 {Origin:OSL Terminal:2 Seats:1 Via:[CPH AMS]}
	// 422 {"title":"Unprocessable Entity","status":422,"instance":"/flights/OSL","errors":[{"in":"query","field":"seats","code":"max","param":"9","message":"must be at most 9"}]}
}

func Example_strict() {
	submitter(&Flights{})("GET", "/flights/OSL?seat=2", "", "")
	// Output:
	// 400 {"title":"Bad Request","status":400,"instance":"/flights/OSL","errors":[{"in":"query","field":"seat","code":"unknown","message":"is not a known field"}]}
}

type Traveller struct {
	Name string `form:"name" validate:"required"`
	Bags int    `form:"bags" default:"1"`
}

type Party struct {
	Travellers []Traveller `form:"travellers"`
	Insured    bool        `form:"insured"`
}

type Parties struct {
	mvc.RestController `path:"/parties"`

	_ mvc.Post `handler:"Create"`
	_ mvc.Put  `handler:"Edit"`
}

func (*Parties) Create(p Party, result *mvc.BindingResult) string {
	if len(p.Travellers) == 0 {
		result.Reject("travellers", "required")
	}
	if result.HasErrors() {
		first := result.Errors()[0]
		return "try again: " + first.Field + " " + first.Message
	}
	return fmt.Sprintf("%+v", p)
}

func (*Parties) Edit(x *mvc.Exchange) (string, error) {
	loaded := Party{Travellers: []Traveller{{"Ada", 3}}, Insured: true}
	result, err := x.Bind(&loaded)
	if err == nil && result.HasErrors() {
		err = mvc.Invalid(result.Errors()...)
	}
	return fmt.Sprintf("%+v", loaded), err
}

func Example_nestedForm() {
	submitter(&Parties{})("POST", "/parties", urlencodedType, "travellers[7].name=Bo&travellers[2].name=Ada&travellers[2].bags=0&insured=on")
	// Output: 200 {Travellers:[{Name:Ada Bags:0} {Name:Bo Bags:1}] Insured:true}
}

func ExampleBindingResult() {
	send := submitter(&Parties{})
	send("POST", "/parties", urlencodedType, "travellers[7].name=Bo&travellers[7].bags=many")
	send("POST", "/parties", urlencodedType, "insured=on")
	// Output:
	// 200 try again: travellers[7].bags must be an integer
	// 200 try again: travellers is required
}

// The marker _insured stands for a box that was unticked.
func Example_bindOverALoadedRecord() {
	submitter(&Parties{})("PUT", "/parties", urlencodedType, "travellers[0].name=Ida&_insured=")
	// Output: 200 {Travellers:[{Name:Ida Bags:3}] Insured:false}
}

type Airline string

type Lounges struct {
	mvc.RestController

	_ mvc.Get `path:"/lounge" handler:"Enter"`
}

func (*Lounges) Enter(airline Airline) string { return "welcome to " + string(airline) }

type loungeLog struct{}

func (loungeLog) PreHandle(x *mvc.Exchange) (bool, error) {
	airline, err := mvc.ArgOf[Airline](x)
	fmt.Println("interceptor sees", airline)
	return true, err
}

func airlineOfHost(x *mvc.Exchange) (Airline, error) {
	fmt.Println("resolving")
	name, ok := strings.CutSuffix(x.Request().Host, ".example.com")
	if !ok {
		return "", &mvc.Problem{Status: http.StatusNotFound}
	}
	return Airline(name), nil
}

func ExampleArg() {
	submitter(&Lounges{}, mvc.Arg(airlineOfHost))("GET", "http://polar.example.com/lounge", "", "")
	// Output:
	// resolving
	// 200 welcome to polar
}

func ExampleArgOf() {
	submitter(&Lounges{}, loungeLog{}, mvc.Arg(airlineOfHost))("GET", "http://polar.example.com/lounge", "", "")
	// Output:
	// resolving
	// interceptor sees polar
	// 200 welcome to polar
}

type Previews struct {
	mvc.RestController

	_ mvc.Get `path:"/preview" handler:"Show"`
}

type PreviewOf struct {
	Link *url.URL `query:"link" validate:"required"`
}

func (*Previews) Show(p PreviewOf) string { return p.Link.Host }

func ExampleConvert() {
	submitter(&Previews{}, mvc.Convert(url.Parse))("GET", "/preview?link=https://example.org/a", "", "")
	// Output: 200 example.org
}

type Layover struct {
	Airport string        `query:"airport" validate:"letters=3"`
	Wait    time.Duration `query:"wait"`
}

func (l Layover) Validate() error {
	if l.Airport == "LHR" && l.Wait < time.Hour {
		return errors.New("is too short for this airport")
	}
	return nil
}

type Layovers struct {
	mvc.RestController

	_ mvc.Get `path:"/layover" handler:"Check"`
}

func (*Layovers) Check(Layover) string { return "fine" }

// A Validate method runs once the rules of its struct have passed.
func ExampleRule() {
	letters := mvc.Rule("letters", func(code, param string) bool { return fmt.Sprint(len(code)) == param })
	send := submitter(&Layovers{}, letters)
	send("GET", "/layover?airport=Oslo", "", "")
	send("GET", "/layover?airport=LHR&wait=20m", "", "")
	// Output:
	// 422 {"title":"Unprocessable Entity","status":422,"instance":"/layover","errors":[{"in":"query","field":"airport","code":"letters","param":"3","message":"is not valid"}]}
	// 422 {"title":"Unprocessable Entity","status":422,"instance":"/layover","errors":[{"in":"query","field":"","code":"invalid","message":"is too short for this airport"}]}
}
