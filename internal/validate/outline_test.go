package validate_test

import (
	"context"
	"database/sql"
	"math/big"
	"reflect"
	"testing"

	"github.com/go-playground/validator/v10"

	"github.com/mvc/mvc/internal/declared"
	"github.com/mvc/mvc/internal/validate"
)

type minorUnits struct{ n int64 }

func outliningEngine(t *testing.T) *validate.Engine {
	t.Helper()
	v := validator.New()
	v.RegisterAlias("handle", "omitempty,min=2")
	if err := v.RegisterValidationCtx("email", func(context.Context, validator.FieldLevel) bool { return true }); err != nil {
		t.Fatal(err)
	}
	e := validate.New()
	if err := e.Adopt(v); err != nil {
		t.Fatal(err)
	}
	wire := &declared.Wire{Type: reflect.TypeFor[minorUnits](), As: reflect.TypeFor[int64]()}
	wire.Format = func(v, sent reflect.Value) { sent.SetInt(v.Field(0).Int()) }
	e.Types = &declared.Types{Wires: map[reflect.Type]*declared.Wire{wire.Type: wire}}
	return e
}

func TestNeedsAgreesWithCheck(t *testing.T) {
	e := outliningEngine(t)
	for _, zero := range []any{sql.NullInt64{}, (*sql.NullInt64)(nil), minorUnits{0}, (*minorUnits)(nil), big.Rat{}} {
		for _, tag := range []string{"required", "gt=0", "gte=0", "max=5", "omitempty,gt=0", "omitnil,gt=0", "handle", "gt=0|eq=0"} {
			value := tagged(tag, zero)
			field := reflect.TypeOf(value).Field(0)
			needed, _ := validate.Needs(e, e.Outline(nil, field), field.Type)
			if refused := len(check(t, e, body, value)) > 0; needed != refused {
				t.Errorf("%T with %s: Needs says %t, and Check %t", zero, tag, needed, refused)
			}
		}
	}
}

func TestOutlineFollowsTheUsersValidator(t *testing.T) {
	e := outliningEngine(t)
	field := reflect.TypeOf(tagged("handle,email", "")).Field(0)
	got := validate.BuiltIn(e, e.Outline(nil, field), field.Type)
	if want := [][]validate.Use{{{Name: "omitempty"}}, {{Name: "min", Param: "2"}}}; !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
