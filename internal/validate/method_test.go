package validate_test

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/mvc/mvc/internal/validate"
	"github.com/mvc/mvc/web"
)

var errGone = errors.New("gone")

// Says returns the error that it was given, and counts its calls.
type Says struct {
	Qty   int `validate:"min=0"`
	err   error
	calls *int
}

func (s Says) Validate() error {
	if s.calls != nil {
		*s.calls++
	}
	return s.err
}

type bomb struct{}

func (bomb) Validate() error { panic("boom") }

type color string

func (c color) Validate() error {
	if c != "red" {
		return errors.New("must be red")
	}
	return nil
}

type basket []item

func (basket) Validate() error { return web.Invalid(web.FieldError{Field: "[0]", Code: "sold"}) }

type trimmed struct {
	Name string
	self *trimmed
}

func (t *trimmed) Validate() error {
	t.Name, t.self = strings.TrimSpace(t.Name), t
	if t.Name == "" {
		return errors.New("has no name")
	}
	return nil
}

type otherSignature struct{}

func (otherSignature) Validate(bool) error { return errGone }

type overrides struct{ *Says }

func (overrides) Validate() error { return web.Invalid(web.FieldError{Code: "outer"}) }

type generic[T any] struct{ *Says }

func (*generic[T]) Validate() error { return web.Invalid(web.FieldError{Code: "generic"}) }

type Refuses struct{}

func (Refuses) Validate() error { return web.Invalid(web.FieldError{Code: "refused"}) }

func TestValidateMethods(t *testing.T) {
	no := Says{err: errors.New("no")}
	type promotes struct {
		Says
		Name string `validate:"max=1"`
	}
	type throughPointer struct{ *Says }
	type unexported struct{ trimmed }
	type underAName struct {
		Says `json:"says"`
	}
	type ambiguous struct {
		Says
		Refuses
	}
	type Deeper struct{ Refuses }
	type shadowed struct {
		Says
		Deeper
	}
	expect(t, validate.New(), []verdict{
		{no, ":invalid"},
		{&no, ":invalid"},
		{Says{Qty: -1, err: no.err}, "qty:min"},
		{Says{err: (*web.BindError)(nil)}, ""},
		{Says{err: web.Invalid()}, ":invalid"},
		{struct{ A, B Says }{no, Says{Qty: -1}}, "a:invalid b.qty:min"},
		{[]Says{{}, no}, "[1]:invalid"},
		{map[string]trimmed{"k": {}}, "[k]:invalid"},
		{tagged("required", web.Some(no)), "v:invalid"},
		{tagged("required", inAny{trimmed{}}), "v:invalid"},
		{tagged("max=9", basket{{1}}), "v[0]:sold"},
		{tagged("max=9", basket{{0}}), "v[0].qty:min"},
		{tagged("omitempty", trimmed{}), ""},
		{tagged("structonly", Says{Qty: -1, err: no.err}), "v:invalid"},
		{tagged("nostructlevel", no), ""},
		{tagged("max=9", color("blue")), "v:invalid"},
		{tagged("max=9", color("")), ""},
		{tagged("max=9", []color{"red", ""}), "v[1]:invalid"},
		{color(""), ":invalid"},
		{otherSignature{}, ""},
		{promotes{Says: no}, ":invalid"},
		{promotes{Says: no, Name: "ab"}, "name:max"},
		{throughPointer{}, ""},
		{throughPointer{&no}, ":invalid"},
		{unexported{}, ":invalid"},
		{underAName{no}, "says:invalid"},
		{overrides{}, ":outer"},
		{overrides{&no}, ":outer"},
		{generic[int]{}, ":generic"},
		{ambiguous{Says: no}, ":invalid :refused"},
		{shadowed{}, ":refused"},
	})

	calls := 0
	type Middle = promotes
	type twice struct{ Middle }
	check(t, validate.New(), body, twice{promotes{Says: Says{calls: &calls}}})
	if calls != 1 {
		t.Errorf("a promoted method ran %d times", calls)
	}
}

func TestValidateWaitsForBinding(t *testing.T) {
	no := Says{err: errors.New("no")}
	value := struct {
		Refuses
		Rows []Says
	}{Rows: []Says{no, no}}
	got := codes(check(t, validate.New(), body, value, web.FieldError{In: "body", Field: "rows[0].qty", Code: "type"}))
	if want := "rows[0].qty:type rows[1]:invalid"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

type paging struct {
	Page int `query:"page"`
}

type search struct {
	Unbound int `json:"-"`
	paging
	Token string `header:"X-Token"`
	err   error
}

func (s search) Validate() error { return s.err }

func TestErrorsOfValidate(t *testing.T) {
	given := []web.FieldError{
		{Field: "X-Token", Code: "required"},
		{Field: "page", Code: "min", Param: "2"},
		{Code: "clash"},
		{In: "cookie", Field: "id", Code: "stale", Message: "is stale"},
	}
	original := slices.Clone(given)
	tests := []struct {
		in    string
		value any
		want  []web.FieldError
	}{
		{"", search{err: fmt.Errorf("wrapped: %w", web.Invalid(given...))}, []web.FieldError{
			{In: "header", Field: "X-Token", Code: "required", Message: "is required"},
			{In: "query", Field: "page", Code: "min", Param: "2", Message: "must be at least 2"},
			{In: "query", Code: "clash", Message: "is not valid"},
			given[3],
		}},
		{"body", []search{{err: web.Invalid(given[2:]...)}}, []web.FieldError{
			{In: "body", Field: "[0]", Code: "clash", Message: "is not valid"},
			{In: "cookie", Field: "[0].id", Code: "stale", Message: "is stale"},
		}},
		{"", search{err: errors.New("makes no sense")}, []web.FieldError{{In: "query", Code: "invalid", Message: "makes no sense"}}},
	}
	for _, tt := range tests {
		if got := check(t, validate.New(), validate.Options{In: tt.in, Naming: naming}, tt.value); !slices.Equal(got, tt.want) {
			t.Errorf("\n got %+v\nwant %+v", got, tt.want)
		}
	}
	if !slices.Equal(given, original) {
		t.Errorf("the user's errors were changed: %+v", given)
	}

	calls := 0
	rows := []Says{{err: errGone}, {calls: &calls}}
	errs, err := compile(t, validate.New(), reflect.TypeOf(rows), body).Check(addressable(rows), nil, 0)
	if err != errGone || len(errs) > 0 || calls > 0 {
		t.Errorf("an error with a status gave %v, %v and %d more calls", errs, err, calls)
	}
}

func TestPointerReceiverGetsACopy(t *testing.T) {
	pooled := struct{ Inner trimmed }{trimmed{Name: " a "}}
	v := reflect.ValueOf(&pooled).Elem()
	if errs, err := compile(t, validate.New(), v.Type(), body).Check(v, nil, 0); errs != nil || err != nil {
		t.Fatal(errs, err)
	}
	if pooled.Inner.Name != "a" {
		t.Errorf("the change was lost: %q", pooled.Inner.Name)
	}
	if pooled.Inner.self == &pooled.Inner {
		t.Error("the method was given a pointer into the pooled value")
	}
}
