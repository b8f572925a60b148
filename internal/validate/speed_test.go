package validate_test

import (
	"reflect"
	"testing"

	"github.com/go-playground/validator/v10"

	"github.com/mvc/mvc/internal/validate"
	"github.com/mvc/mvc/web"
)

type profile struct {
	Name     string   `validate:"required,min=2,max=50"`
	Age      int      `validate:"gte=18,lte=130"`
	Role     string   `validate:"oneof=admin user"`
	Password string   `validate:"required,min=8"`
	Confirm  string   `validate:"eqfield=Password"`
	Tags     []string `validate:"max=5,dive,required"`
}

type signup struct {
	Profile profile
	Email   string `validate:"required,email"`
}

// handle has only rules that are asked of validator.
type handle struct {
	Name string `validate:"alphanum,lowercase"`
	Land string `validate:"iso3166_1_alpha2"`
}

type rows struct {
	Items  []item          `validate:"dive"`
	Prices map[string]item `validate:"dive"`
}

var sampleProfile = profile{"Ada", 36, "admin", "analytical", "analytical", []string{"maths", "engines"}}

func TestPassingAllocatesNothing(t *testing.T) {
	type patch struct {
		Profile *profile
		Note    web.Optional[string] `validate:"notnull,max=9,required_with=Profile"`
		Rows    []Says
	}
	value := addressable(patch{&sampleProfile, web.Some("hi"), make([]Says, 20)})
	plan := compile(t, validate.New(), value.Type(), body)
	// The race detector makes a pool drop a quarter of what it is given, so the
	// best of a few runs counts.
	fewest := 1.0
	for range 20 {
		fewest = min(fewest, testing.AllocsPerRun(1, func() {
			if errs, err := plan.Check(value, nil, 0); errs != nil || err != nil {
				t.Fatal(errs, err)
			}
		}))
	}
	if fewest > 0 {
		t.Error("a value that passes allocates")
	}
}

func BenchmarkCheck(b *testing.B) {
	many := rows{Prices: map[string]item{"eur": {1}, "usd": {2}, "gbp": {3}}}
	for range 100 {
		many.Items = append(many.Items, item{1})
	}
	for _, bench := range []struct {
		name  string
		value any
	}{
		{"typical", sampleProfile},
		{"email", signup{sampleProfile, "ada@example.com"}},
		{"formats", handle{"ada", "GB"}},
		{"rows", many},
		{"invalid", profile{Name: "A", Password: "x"}},
	} {
		v := addressable(bench.value)
		b.Run(bench.name+"/plan", func(b *testing.B) {
			plan := compile(b, validate.New(), reflect.TypeOf(bench.value), body)
			b.ReportAllocs()
			for b.Loop() {
				_, _ = plan.Check(v, nil, 0)
			}
		})
		b.Run(bench.name+"/Struct", func(b *testing.B) {
			reference, pointer := validator.New(validator.WithRequiredStructEnabled()), v.Addr().Interface()
			b.ReportAllocs()
			for b.Loop() {
				_ = reference.Struct(pointer)
			}
		})
	}
}
