package jsoncodec_test

import (
	"encoding/json"
	"fmt"
	"reflect"
	"testing"

	"github.com/mvc/mvc/internal/codec/jsoncodec"
	"github.com/mvc/mvc/internal/test/jsonoracle"
)

type (
	Base struct {
		Inner  string `json:"Secret"`
		Shared int
		Tagged int `json:"Won"`
	}
	Rival struct{ Shared, Won, Own int }
	Left  struct{ Rival }
	Right struct{ Rival }
	Self  struct {
		*Self
		N int
	}
	Count int
)

func TestFields(t *testing.T) {
	type (
		conflict struct {
			Secret string
			Base
			*Rival
		}
		diamond struct {
			Left
			Right
		}
		tags struct {
			A      int `json:"-"`
			B      int `json:"-,"`  //nolint:staticcheck // the name "-" is under test
			C      int `json:"a'b"` //nolint:staticcheck // a void name is under test
			D      int `json:"<é $>,omitzero"`
			hidden `json:"h"`
			item
			Count
		}
	)
	for want, v := range map[string]any{
		"Secret[0] Won[1 2] Own[2 2] ": conflict{"outer", Base{"inner", 1, 2}, &Rival{3, 4, 5}},
		"":                             diamond{Left{Rival{1, 2, 3}}, Right{}},
		"N[1] ":                        Self{&Self{N: 1}, 2},
		"-[1] C[2] <é $>[3] h[4] qty[5 0] Count[6] ": tags{1, 2, 3, 4, hidden{5}, item{6}, 7},
	} {
		typ, got := reflect.TypeOf(v), ""
		for _, f := range jsoncodec.Fields(typ) {
			got += fmt.Sprintf("%s%v ", f.Name, f.Index)
		}
		if got != want {
			t.Errorf("%v: got %s, want %s", typ, got, want)
		}
		if _, void := v.(tags); void && jsonoracle.OnV2 {
			continue // it cuts a void name short, where we take the field's
		}
		text, _ := json.Marshal(v)
		if got, err := write(t, builtIn(), v); got != string(text) {
			t.Errorf("%v: wrote %s, error %v, want %s", typ, got, err, text)
		}
		readLikeStd(t, builtIn(), typ, string(text))
	}
}
