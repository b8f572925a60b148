package validate_test

import (
	"testing"
	"time"

	"github.com/mvc/mvc/internal/validate"
	"github.com/mvc/mvc/web"
)

func TestMessages(t *testing.T) {
	type pair struct {
		A string `json:"first"`
		B int    `json:"second"`
	}
	past := time.Date(2001, 2, 3, 0, 0, 0, 0, time.UTC)
	tests := []struct {
		value                any
		code, param, message string
	}{
		{tagged("required,email", ""), "required", "", "is required"},
		{tagged("required,email", "x"), "email", "", "must be a valid email address"},
		{tagged("notblank", " "), "notblank", "", "must not be blank"},
		{tagged("notblank", []int{}), "notblank", "", "must not be empty"},
		{tagged("notnull", web.Null[int]()), "notnull", "", "must not be null"},
		{tagged("min=4", "äöü"), "min", "4", "must be at least 4 characters"},
		{tagged("min=4", web.Some("")), "min", "4", "must be at least 4 characters"},
		{tagged("min=4", inAny{""}), "min", "4", "must be at least 4 characters"},
		{tagged("min=4", inAny{true}), "min", "4", "is not valid"},
		{tagged("max=1", "ab"), "max", "1", "must be at most 1 character"},
		{tagged("min=18", 3), "min", "18", "must be at least 18"},
		{tagged("min=1", []int{}), "min", "1", "must have at least 1 item"},
		{tagged("min=2", []byte{}), "min", "2", "must be at least 2 bytes"},
		{tagged("len=2", map[int]int{}), "len", "2", "must have exactly 2 items"},
		{tagged("gt=0.5", 0.5), "gt", "0.5", "must be greater than 0.5"},
		{tagged("lt=2", "ab"), "lt", "2", "must be shorter than 2 characters"},
		{tagged("lte=1m", time.Hour), "lte", "1m", "must be at most 1m"},
		{tagged("gt", past), "gt", "", "must be in the future"},
		{tagged("eq=true", false), "eq", "true", "must be true"},
		{tagged("ne=root", "root"), "ne", "root", `must not be "root"`},
		{tagged("ne=", ""), "ne", "", "must not be empty"},
		{tagged("eq=2", []int{}), "eq", "2", "must have exactly 2 items"},
		{tagged("oneof=a 'b c'", "x"), "oneof", "a 'b c'", "must be one of: a, b c"},
		{tagged("alpha,lowercase,contains=0x2C%", "a"), "contains", ",%", `must contain ",%"`},
		{tagged("datetime=2006-01-02", "x"), "datetime", "2006-01-02", "must be in the format 2006-01-02"},
		{tagged("iscolor", "x"), "iscolor", "", "must be a valid color"},
		{tagged("email|url", "x"), "email|url", "", "must be a valid email address or a valid URL"},
		{tagged("len=2|alpha", "1"), "len=2|alpha", "", "must be exactly 2 characters or must contain only letters"},
		{tagged("unique", []int{1, 1}), "unique", "", "must not contain duplicates"},
		{tagged("unique=B", []pair{{}, {}}), "unique", "second", "must not have two items with the same second"},
		{tagged("dive,keys,len=2", map[string]int{"a": 0}), "len", "2", "key must be exactly 2 characters"},
		{tagged("eqfield=Other", "a", "b"), "eqfield", "other", "must match other"},
		{tagged("gtfield=Other", past, past), "gtfield", "other", "must be after other"},
		{tagged("ltfield=Other", "a", "b"), "ltfield", "other", "must be shorter than other"},
		{tagged("gtecsfield=Other[0].B", 0, []pair{{B: 1}}), "gtecsfield", "other[0].second", "must not be less than other[0].second"},
		{tagged("required_if=Other.A 'a b' Other.B 0", "", pair{A: "a b"}), "required_if", "other.first 'a b' other.second 0",
			"is required when other.first is a b and other.second is 0"},
		{tagged("required_unless=Other 1 Other 2", "", 0), "required_unless", "other 1 other 2", "is required unless other is 1 or other is 2"},
		{tagged("required_without=Other", "", 0), "required_without", "other", "is required when other is missing"},
		{tagged("excluded_with_all=Other.A Other.B", "x", pair{"a", 1}), "excluded_with_all", "other.first other.second",
			"must not be set when other.first and other.second are given"},
	}
	for _, tt := range tests {
		got := check(t, validate.New(), body, tt.value)
		if len(got) != 1 || got[0].Code != tt.code || got[0].Param != tt.param || got[0].Message != tt.message {
			t.Errorf("%T:\n got %+v\nwant %q, %q, %q", tt.value, got, tt.code, tt.param, tt.message)
		}
	}
}

func TestMessageWithoutAType(t *testing.T) {
	tests := []struct{ code, param, want string }{
		{"required", "", "is required"},
		{"min", "4", "must be at least 4"},
		{"min", "", "is not valid"},
		{"oneof", "a b", "must be one of: a, b"},
		{"oneof", "", "is not valid"},
		{"gtfield", "", "is not valid"},
		{"required_if", "kind", "is required"},
		{"unknown", "", "is not a known field"},
		{"taken", "", "is not valid"},
		{"", "", "is not valid"},
	}
	for _, tt := range tests {
		if got := validate.Message(tt.code, tt.param); got != tt.want {
			t.Errorf("Message(%q, %q) = %q, want %q", tt.code, tt.param, got, tt.want)
		}
	}
}
