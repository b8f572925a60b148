package validate_test

import (
	"encoding/json"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/mvc/mvc/internal/validate"
	"github.com/mvc/mvc/web"
)

func TestOptional(t *testing.T) {
	var absent web.Optional[int]
	null := web.Null[int]()
	expect(t, validate.New(), []verdict{
		{tagged("required", absent), "v:required"},
		{tagged("required", null), "v:required"},
		{tagged("required", web.Some(0)), ""},
		{tagged("required", web.Some("")), ""},
		{tagged("required", web.Some([]int(nil))), ""},
		{tagged("notnull", absent), ""},
		{tagged("notnull", null), "v:notnull"},
		{tagged("omitempty,notnull", null), "v:notnull"},
		{tagged("notnull,min=1", web.Some(0)), "v:min"},
		{tagged("notnull,min=1", web.Some[any]("")), "v:min"},
		{tagged("notnull", web.Null[any]()), "v:notnull"},
		{tagged("min=1", absent), ""},
		{tagged("min=1", null), ""},
		{tagged("min=1", (*web.Optional[int])(nil)), ""},
		{tagged("min=1,required", absent), "v:required"},
		{tagged("eq=1|eq=2", absent), ""},
		{tagged("alpha,lowercase", web.Null[string]()), ""},
		{tagged("url", web.Some("")), "v:url"},
		{tagged("omitempty,url", web.Some("")), ""},
		{tagged("dive,notblank", web.Some([]string{"a", " \t\u00a0"})), "v[1]:notblank"},
		{tagged("dive,notblank", web.Null[[]string]()), ""},
		{tagged("dive,notnull", map[string]web.Optional[int]{"a": null, "b": web.Some(0)}), "v[a]:notnull"},

		{tagged("required_with=Other", absent, 1), "v:required_with"},
		{tagged("required_with=Other", null, 1), "v:required_with"},
		{tagged("required_with=Other", web.Some(0), 1), ""},
		{tagged("required_with=Other", "", web.Some(0)), "v:required_with"},
		{tagged("required_with=Other", "", null), ""},
		{tagged("required_without=Other", "", null), "v:required_without"},
		{tagged("excluded_with=Other", web.Some(0), 1), "v:excluded_with"},
		{tagged("excluded_with=Other", null, 1), ""},
		{tagged("required_if=Other 0", "", web.Some(0)), "v:required_if"},
		{tagged("required_if=Other 0", "", absent), ""},
		{tagged("required_if=Other nil", "", absent), "v:required_if"},
		{tagged("required_if=Other nil", "", web.Some(0)), ""},
		{tagged("gtfield=Other", web.Some(1), web.Some(1)), "v:gtfield"},
		{tagged("gtfield=Other", 2, web.Some(1)), ""},
		{tagged("gtfield=Other", web.Some(1), absent), ""},
		{tagged("gtfield=Other.Qty", 0, web.Optional[item]{}), ""},
		{tagged("eqfield=Other", absent, 1), ""},
		{tagged("eqfield=Other", web.Some(0), absent), "v:eqfield"},
	})
}

type nullable struct {
	Text  string
	Valid bool
}

func (n nullable) ValidatorValue() any {
	if !n.Valid {
		return nil
	}
	return n.Text
}

func TestTypesThatOnlyTheValueTells(t *testing.T) {
	expect(t, validate.New(), []verdict{
		{tagged("min=1", inAny{true}), "v:min"},
		{tagged("min=1", inAny{nil}), "v:min"},
		{tagged("min=1.5", inAny{"abc"}), "v:min"},
		{tagged("min=1.5", inAny{2.0}), ""},
		{tagged("max=100", inAny{json.Number("9007199254740993")}), "v:max"},
		{tagged("required", inAny{false}), ""},
		{tagged("omitempty,email", inAny{nil}), ""},
		{tagged("excludes=x", inAny{[]any{"x"}}), "v:excludes"},
		{tagged("dive,min=1", inAny{"abc"}), "v:dive"},
		{tagged("dive,keys,alpha,endkeys", inAny{[]any{}}), "v:keys"},
		{tagged("dive,min=1", inAny{[]any{"a", 0.0, false}}), "v[1]:min v[2]:min"},
		{tagged("unique", []any{map[string]any{}}), "v:unique"},
		{tagged("unique", []any{1.0, "1"}), ""},
		{tagged("eqfield=Other", inAny{"a"}, inAny{new("a")}), ""},
		{tagged("eqfield=Other", "1", inAny{1.0}), "v:eqfield"},
		{tagged("required_if=Other 1", "", inAny{1.0}), "v:required_if"},
		{tagged("required_if=Other 1", "", inAny{item{1}}), ""},
		{tagged("required,min=2", nullable{}), "v:required"},
		{tagged("required,min=2", nullable{"a", true}), "v:min"},
		{tagged("omitempty,min=2", nullable{}), ""},
		{tagged("eqfield=Other", "a", nullable{"a", true}), ""},
	})
}

type uuid struct{ text string }

func (u uuid) String() string { return u.text }

type switched struct{ On bool }

func (s *switched) IsOn() bool { return s.On }

func TestRules(t *testing.T) {
	type period struct{ Start int }
	type private struct {
		Reason string `validate:"required_if=admin true"`
		admin  bool
	}
	type day time.Time
	past := time.Date(2001, 2, 3, 0, 0, 0, 0, time.UTC)
	expect(t, validate.New(), []verdict{
		{tagged("notblank", " a "), ""},
		{tagged("notblank", []int{}), "v:notblank"},
		{tagged("max=1", math.NaN()), "v:max"},
		{tagged("email", strings.Repeat("a", 242)+"@example.com"), ""},
		{tagged("email", strings.Repeat("a", 243)+"@example.com"), "v:email"},
		{tagged("uuid4", uuid{"7f2c1e0a-5b6d-4c3e-9a8b-0d1e2f3a4b5c"}), ""},
		{tagged("uuid4", uuid{"7f2c"}), "v:uuid4"},
		{tagged("lt", day(past)), ""},
		{tagged("gtfield=Other", day(past), past), "v:gtfield"},
		{tagged("nefield=Other", [2]byte{1}, [2]byte{2}), ""},
		{tagged("eqfield=Other", uuid{"a"}, uuid{"b"}), "v:eqfield"},
		{tagged("unique=Other", 1, 1), "v:unique"},
		{tagged("gtcsfield=Other.Start", 2, &period{1}), ""},
		{tagged("gtcsfield=Other.Start", 2, (*period)(nil)), "v:gtcsfield"},
		{tagged("eqfield=Other[1].Start", 2, []period{{1}, {2}}), ""},
		{tagged("eqfield=Other[1].Start", 2, []period{{2}}), "v:eqfield"},
		{tagged("eqfield=Other[a.b]", 2, map[label]int{"a.b": 2}), ""},
		{tagged("eqfield=Other[7]", 2, map[uint8]int{7: 2}), ""},
		{tagged("required_if=Other[7] nil", "", map[int]*int{}), ""},
		{tagged("dive,nefield=Other", []int{1, 2}, 2), "v[1]:nefield"},
		{tagged("required_if=Other 1,min=3", (*string)(nil), 0), "v:min"},
		{tagged("postcode_iso3166_alpha2_field=Other", "10115", "DE"), ""},
		{tagged("postcode_iso3166_alpha2_field=Other", "10115", "DE,dive"), "v:postcode_iso3166_alpha2_field"},
		{tagged("validateFn=IsOn", switched{true}), ""},
		{tagged("validateFn=IsOn", switched{}), "v:validateFn"},
		{tagged("validateFn", color("")), "v:validateFn"},
		{private{admin: true}, "reason:required_if"},
	})
}
