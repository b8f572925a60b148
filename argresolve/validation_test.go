package argresolve_test

import (
	"errors"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
)

type carID struct {
	ID int `path:"id" validate:"min=1"`
}

type tagList struct {
	Tags []string `query:"tags" validate:"dive,min=2"`
}

type car struct {
	ID  int    `json:"id"`
	Zip string `json:"zip_code" validate:"required"`
}

type cars struct {
	mvc.RestController

	_ mvc.Put `path:"/auto/{id}" handler:"Auto"`
	_ mvc.Put `path:"/own/{id}" handler:"Own"`
}

func (*cars) Auto(p carID, _ Paging, _ mvc.Body[car]) int { return p.ID }

func (*cars) Own(result *mvc.BindingResult, _ tagList, _ Paging, _ carID, in mvc.Body[car]) string {
	if in.Value.Zip == "0" {
		result.Reject("page", "taken")
		result.Reject("", "closed")
	}
	return "errors: " + apptest.List(result.Errors())
}

func TestAllFieldErrorsComeTogether(t *testing.T) {
	c := apptest.Serve(t, &cars{})
	c.Put("/auto/5", mvctest.JSON(`{"id":6,"zip_code":"1"}`)).WantJSON(5)
	c.Put("/auto/0?page=x", mvctest.JSON(`{}`)).WantStatus(400).WantJSONAt("errors", []mvc.FieldError{
		{In: "path", Field: "id", Code: "min", Param: "1", Message: "must be at least 1"},
		{In: "query", Field: "page", Code: "type", Message: "must be an integer"},
		{In: "body", Field: "zip_code", Code: "required", Message: "is required"},
	})
}

func TestBindingResult(t *testing.T) {
	c := apptest.Serve(t, &cars{})
	c.Put("/own/1?page=x", mvctest.JSON(`{}`)).WantBody("errors: query page type; body zip_code required")
	c.Put("/own/1", mvctest.JSON(`{"zip_code":"0"}`)).WantBody("errors: query page taken; body  closed")
	c.Put("/own/x", mvctest.JSON(`{}`)).WantStatus(400).WantFieldError("id", "type")
	c.Put("/own/0", mvctest.JSON(`{}`)).WantStatus(422).WantFieldError("id", "min")
	c.Put("/own/1", mvctest.JSON(`{`)).WantStatus(400)

	flood := "?" + strings.Repeat("tags=a&", 100)
	c.Put("/own/0"+flood, mvctest.JSON(`{}`)).WantStatus(422)
	c.Put("/own/x"+flood, mvctest.JSON(`{}`)).WantStatus(400).WantFieldError("id", "type")
}

type period struct {
	From int `query:"from" json:"from" validate:"min=0"`
	To   int `query:"to" json:"to"`
}

func (p *period) Validate() error {
	switch {
	case p.To == 409:
		return &mvc.Problem{Status: http.StatusConflict}
	case p.To == 13:
		return errors.New("is unlucky")
	case p.To < p.From:
		return mvc.Invalid(mvc.FieldError{Field: "to", Code: "order"})
	case p.To == 0:
		p.To = 10
	}
	return nil
}

func TestValidateMethods(t *testing.T) {
	e := apptest.Taking[period](t)
	e.Binds(apptest.Query(""), period{0, 10})
	e.Refuses(apptest.Query("from=2&to=1"), "422 query to order")
	e.Refuses(apptest.Query("from=-1&to=13"), "422 query from min")
	e.Refuses(apptest.Query("from=x&to=13"), "400 query from type")
	e.Refuses(apptest.Query("to=409"), "409")
	e.Send(apptest.Query("to=13")).WantStatus(422).WantFieldError("", "invalid").WantJSONAt("errors[0].message", "is unlucky")
	apptest.Taking[mvc.Body[[]period]](t).Refuses(apptest.JSON(`[{},{"from":2}]`), "422 body [1].to order")
}

func TestRulesInsideATypeThatReadsItself(t *testing.T) {
	type stamped struct {
		time.Time
		By string `query:"by" validate:"required"`
	}
	type outer struct {
		Last stamped `query:"last"`
	}
	apptest.Taking[stamped](t).Refuses(apptest.Query(""), "422 query by required")
	apptest.Taking[outer](t).Refuses(apptest.Query("last.by="), "422 query last.by required")
	apptest.Taking[mvc.Body[selfRead]](t).Refuses(apptest.JSON(`"a"`), "422 body text min")
}

type selfRead struct {
	Text string `json:"text" validate:"min=2"`
}

func (s *selfRead) UnmarshalText(text []byte) error {
	s.Text = string(text)
	return nil
}

func TestUsersRule(t *testing.T) {
	type fields struct {
		A string               `query:"a" validate:"prefix=x"`
		B *string              `query:"b" validate:"omitempty,prefix=y"`
		C mvc.Optional[string] `query:"c" validate:"prefix=z"`
	}
	e := apptest.Taking[fields](t, mvc.Rule("prefix", strings.HasPrefix))
	e.Binds(apptest.Query("a=x"), fields{A: "x"})
	e.Refuses(apptest.Query("a=1&b=2&c=3"), "422 query a prefix; query b prefix; query c prefix")
}
