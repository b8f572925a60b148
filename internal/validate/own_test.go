package validate

import (
	"reflect"
	"slices"
	"testing"
)

// A user's rule runs once for each value that the rules before it let through, and for no other.
func TestOwnRuleRunsOnce(t *testing.T) {
	type row struct {
		Code  string `validate:"required,max=4,known"`
		Spare string `validate:"omitempty,known"`
	}
	var asked []string
	engine := New()
	err := engine.Add(Rule{Name: "known", Type: reflect.TypeFor[string](), Check: func(v reflect.Value, _ string) bool {
		asked = append(asked, v.String())
		return v.String() != "bad"
	}})
	plan, mistakes := engine.Compile(reflect.TypeFor[[]row](), Options{})
	if err != nil || mistakes != nil {
		t.Fatal(err, mistakes)
	}
	rows := []row{{"a", ""}, {"", "b"}, {"too long", "bad"}, {"bad", ""}}
	errs, err := plan.Check(reflect.ValueOf(&rows).Elem(), nil, 0)
	var broken []string
	for _, e := range errs {
		broken = append(broken, e.Field+" "+e.Code)
	}
	if want := []string{"[1].Code required", "[2].Code max", "[2].Spare known", "[3].Code known"}; err != nil || !slices.Equal(broken, want) {
		t.Errorf("got %q and the error %v, want %q", broken, err, want)
	}
	if want := []string{"a", "b", "bad", "bad"}; !slices.Equal(asked, want) {
		t.Errorf("the rule was asked about %q, want %q", asked, want)
	}
}
