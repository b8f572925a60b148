package validate

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/go-playground/validator/v10"
)

// validatorsRules reads the names of the rules and aliases out of an instance,
// as validator has no call that lists them.
func validatorsRules() []string {
	var names []string
	for _, table := range []string{"validations", "aliases"} {
		for _, name := range reflect.ValueOf(validator.New()).Elem().FieldByName(table).MapKeys() {
			names = append(names, name.String())
		}
	}
	return names
}

type sound string

func (sound) Validate() error { return nil }

func sampleParam(name string, b builtIn, value any) string {
	_, isTime := value.(time.Time)
	cond, conditional := conditions[name]
	fixed, ok := map[string]string{"datetime": "=2006", "mimetype": "=image/*", "postcode_iso3166_alpha2": "=GB"}[name]
	switch {
	case ok:
		return fixed
	case cond.pairs:
		return "=Flag true"
	case conditional, strings.Contains(name, "field"):
		return "=Other"
	case b.param == noParam, isTime, slices.Contains([]string{"unique", "spicedb", "validateFn"}, name):
		return ""
	default:
		return "=1"
	}
}

// Every rule of validator must be accepted on each type that the catalog says it
// takes, and judge a value of that type as validator does.
func TestCatalogAgreesWithValidator(t *testing.T) {
	e, oracle := New(), validator.New(validator.WithRequiredStructEnabled())
	samples := []any{sound(""), sound("1"), sound("a b"), 1, uint8(0), 1.5, true, []byte("{}"), []int{1, 1}, map[int]int{1: 1}, time.Unix(0, 0)}
	for _, name := range validatorsRules() {
		b, ok := described(name)
		if !ok {
			t.Errorf("%s is not in the catalog", name)
			continue
		}
		tried := 0
		for _, sample := range samples {
			typ := reflect.TypeOf(sample)
			class := classOf(typ)
			if !class.has(b.takes) || name == "unique" && !class.has(collection) || name == "validateFn" && !class.has(text) {
				continue
			}
			tried++
			tag := name + sampleParam(name, b, sample)
			v := reflect.New(reflect.StructOf([]reflect.StructField{
				{Name: "V", Type: typ, Tag: reflect.StructTag(fmt.Sprintf("validate:%q", tag))},
				{Name: "Other", Type: typ},
				{Name: "Flag", Type: reflect.TypeFor[bool]()},
			})).Elem()
			v.Field(0).Set(reflect.ValueOf(sample))
			plan, mistakes := e.Compile(v.Type(), Options{})
			if mistakes != nil {
				t.Errorf("false alarm on %T: %v", sample, mistakes)
				continue
			}
			errs, err := plan.Check(v, nil, 0)
			if want := oracle.Struct(v.Interface()); err != nil || (len(errs) == 0) != (want == nil) {
				t.Errorf("%s on %#v: got %v, %v; validator says %v", tag, sample, errs, err, want)
			}
			for _, fe := range errs {
				if fe.Code != name || fe.Message == "" || strings.Contains(fe.Message, "%") || fe.Message == notValid && b.message != notValid {
					t.Errorf("%s on %#v: badly worded: %+v", tag, sample, fe)
				}
			}
		}
		if tried == 0 {
			t.Errorf("%s fits none of the samples", name)
		}
	}
}

func TestCatalogInventsNoRule(t *testing.T) {
	known := slices.Concat(validatorsRules(), keywords, []string{"notnull", "notblank", "maxsize", "filetype"})
	for _, name := range New().names() {
		if !slices.Contains(known, name) {
			t.Errorf("validator has no rule %s", name)
		}
	}
}

func TestRuleOfALaterValidator(t *testing.T) {
	e := New()
	if err := e.validator.RegisterValidation("novel", func(fl validator.FieldLevel) bool { return fl.Field().String() == fl.Param() }); err != nil {
		t.Fatal(err)
	}
	value := struct {
		A, B string `validate:"novel=a"`
	}{"a", "b"}
	plan, mistakes := e.Compile(reflect.TypeOf(value), Options{})
	errs, err := plan.Check(reflect.ValueOf(&value).Elem(), nil, 0)
	if mistakes != nil || err != nil || len(errs) != 1 || errs[0].Field != "B" {
		t.Errorf("got %v, %v, %v; want an error for B alone", mistakes, errs, err)
	}
}
