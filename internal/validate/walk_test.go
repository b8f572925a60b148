package validate_test

import (
	"mime/multipart"
	"net/netip"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/mvc/mvc/internal/validate"
	"github.com/mvc/mvc/web"
)

type item struct {
	Qty int `validate:"min=1"`
}

type audit struct {
	By string `validate:"required"`
}

type order struct {
	audit
	Items  []item
	Dived  []*item `validate:"dive"`
	Prices map[string]item
	Grid   [1][]item
	Gift   web.Optional[item]
	Spare  *item
	Off    []item `validate:"-"`
	Hidden item   `json:"-"`
	Secret string `json:"-" validate:"max=1"`
}

// code is sent as text, and the rules of its fields hold all the same.
type code struct {
	N int `validate:"min=1"`
}

func (*code) UnmarshalText([]byte) error { return nil }

type tree struct {
	Name     string `validate:"required"`
	Next     *tree
	Children []tree
	Named    map[string]*tree
	Extra    any
}

func TestWalk(t *testing.T) {
	by := audit{By: "me"}
	type named struct {
		item `json:"inner"`
	}
	type Item = item
	type embedsPointer struct {
		*Item `validate:"required"`
	}
	type unbound struct {
		One  item   `json:"-" validate:"omitempty"`
		Many []item `json:"-" validate:"max=5"`
		Dive []item `json:"-" validate:"dive"`
	}
	expect(t, validate.New(), []verdict{
		{order{audit: by}, ""},
		{order{
			Items: []item{{1}, {0}}, Dived: []*item{nil, {}}, Prices: map[string]item{"usd": {}, "eur": {}, "gbp": {1}},
			Grid: [1][]item{{{}}}, Gift: web.Some(item{}), Spare: &item{}, Off: []item{{}}, Secret: "ab",
		}, "by:required items[1].qty:min dived[1].qty:min prices[eur].qty:min prices[usd].qty:min grid[0][0].qty:min gift.qty:min spare.qty:min Secret:max"},
		{[]item{{}, {1}, {}}, "[0].qty:min [2].qty:min"},
		{&item{}, "qty:min"},
		{(*item)(nil), ""},
		{map[int]item{10: {}, 9: {}, -1: {}}, "[-1].qty:min [9].qty:min [10].qty:min"},
		{map[uint]item{10: {}, 9: {}}, "[9].qty:min [10].qty:min"},
		{map[netip.Addr]item{netip.IPv6Loopback(): {}, netip.IPv4Unspecified(): {}}, "[0.0.0.0].qty:min [::1].qty:min"},
		{map[string]item{strings.Repeat("k", 9000): {}}, "[" + strings.Repeat("k", 199) + "…:min"},
		{named{}, "inner.qty:min"},
		{embedsPointer{}, "Item:required"},
		{embedsPointer{&item{}}, "qty:min"},
		{unbound{item{-1}, []item{{}}, []item{{}}}, "Dive[0].qty:min"},
		{tagged("min=2", []item{{}}), "v:min"},
		{tagged("min=1", []item{{}}), "v[0].qty:min"},
		{tagged("dive,required", []*item{nil, {}}), "v[0]:required v[1].qty:min"},
		{tagged("dive,min=1", [][]item{{}, {{}}}), "v[0]:min v[1][0].qty:min"},
		{tagged("dive,nostructlevel", []item{{}}), ""},
		{tagged("structonly", item{}), ""},
		{tagged("structonly", (*item)(nil)), "v:structonly"},
		{tagged("required_with=Other,structonly", (*item)(nil), 0), ""},
		{tagged("omitempty", item{}), ""},
		{tagged("required", item{}), "v:required"},
		{tagged("dive,keys,len=3,endkeys,gt=0", map[string]int{"x": 0, "eur": 0}), "v[eur]:gt v[x]:len"},
		{tagged("dive,keys,len=3", map[string]item{"eur": {}}), "v[eur].qty:min"},
		{tagged("required", &code{}), "v.n:min"},
		{tree{Name: "a", Next: &tree{Children: []tree{{Name: "c"}, {}}}}, "next.name:required next.children[1].name:required"},
		{tree{Name: "a", Extra: item{}}, "extra.qty:min"},
		{tree{Name: "a", Extra: &tree{}}, "extra.name:required"},
		{tree{Name: "a", Extra: map[string]any{"k": 1}}, ""},
	})
}

func TestNothingToCheck(t *testing.T) {
	type chain struct {
		Next *chain
		At   time.Time
	}
	type loop *loop
	type nested []nested
	type skipped struct {
		A item `validate:"-"`
		B item `json:"-"`
		C time.Time
		D []int `validate:"dive"`
	}
	for _, value := range []any{0, "", time.Time{}, chain{}, loop(nil), nested{}, skipped{}, map[string]any{}, []*multipart.FileHeader{}, web.Some(1)} {
		if plan := compile(t, validate.New(), reflect.TypeOf(value), body); plan != nil {
			t.Errorf("%T has a plan", value)
		}
	}
}

func TestCycles(t *testing.T) {
	self := &tree{} // broken too, so that the limit on errors must not hide the cycle
	self.Next = self
	inList := []tree{{Name: "a"}}
	inList[0].Children = inList
	inMap := &tree{Name: "a", Named: map[string]*tree{}}
	inMap.Named["x"] = &tree{Name: "b", Next: &tree{Name: "c", Next: inMap}}
	inInterface := &tree{Name: "a"}
	inInterface.Extra = &inInterface.Extra
	for i, value := range []any{self, inList, inMap, inInterface} {
		_, err := compile(t, validate.New(), reflect.TypeOf(value), body).Check(addressable(value), nil, 0)
		if err == nil || !strings.Contains(err.Error(), "contains itself") {
			t.Errorf("case %d: got %v, want a cycle", i, err)
		}
	}

	shared, deep := &tree{Name: "s"}, &tree{Name: "d"}
	for range 5000 {
		deep = &tree{Name: "d", Next: deep, Extra: shared}
	}
	expect(t, validate.New(), []verdict{{deep, ""}})
}

func TestBadTagBehindAnInterface(t *testing.T) {
	plan := compile(t, validate.New(), reflect.TypeFor[tree](), body)
	for range 2 {
		_, err := plan.Check(addressable(tree{Extra: tagged("requird", "")}), nil, 0)
		if err == nil || !strings.Contains(err.Error(), `no rule "requird"`) {
			t.Errorf("got %v, want the bad tag", err)
		}
	}
	if errs, err := plan.Check(addressable(tree{Name: "a", Extra: item{}}), nil, 0); codes(errs) != "extra.qty:min" || err != nil {
		t.Errorf("afterwards got %v, %v", errs, err)
	}
}

func TestMaxErrors(t *testing.T) {
	o := body
	o.MaxErrors = 3
	got := check(t, validate.New(), o, make([]item, 1000), web.FieldError{In: "body", Field: "[0]", Code: "type"})
	if want := "[0]:type [1].qty:min [2].qty:min"; codes(got) != want {
		t.Errorf("got %q, want %q", codes(got), want)
	}
	if got := check(t, validate.New(), validate.Options{}, make([]item, 1000)); len(got) != 1000 || got[0].Field != "[0].Qty" {
		t.Errorf("with zero Options got %d errors, the first %+v", len(got), got[0])
	}
}

func TestBindingErrorsSkipTheirFields(t *testing.T) {
	type params struct {
		Page  int    `query:"page" validate:"min=1"`
		Pages int    `query:"pages" validate:"min=1"`
		Head  int    `header:"page" validate:"min=1"`
		Items []item `query:"items"`
		Item  item   `query:"item" validate:"required"`
	}
	tests := []struct{ in, field, want string }{
		{"query", "page", "pages:min page:min items[0].qty:min items[1].qty:min item:required"},
		{"header", "page", "page:min pages:min items[0].qty:min items[1].qty:min item:required"},
		{"query", "items", "page:min pages:min page:min item:required"},
		{"query", "items[0].qty", "page:min pages:min page:min items[1].qty:min item:required"},
		{"query", "item.qty", "page:min pages:min page:min items[0].qty:min items[1].qty:min"},
		{"query", "", "page:min"},
	}
	o := validate.Options{Naming: naming}
	for _, tt := range tests {
		got := check(t, validate.New(), o, params{Items: make([]item, 2)}, web.FieldError{In: tt.in, Field: tt.field, Code: "type"})
		if codes(got[1:]) != tt.want {
			t.Errorf("%s %q:\n got %q\nwant %q", tt.in, tt.field, codes(got[1:]), tt.want)
		}
	}

	earlier := web.FieldError{In: "body", Field: "qty", Code: "type"}
	got, err := compile(t, validate.New(), reflect.TypeFor[item](), body).Check(addressable(item{}), []web.FieldError{earlier}, 1)
	want := []web.FieldError{earlier, {In: "body", Field: "qty", Code: "min", Param: "1", Message: "must be at least 1"}}
	if err != nil || !slices.Equal(got, want) {
		t.Errorf("after another value's error got %+v, %v", got, err)
	}
}
