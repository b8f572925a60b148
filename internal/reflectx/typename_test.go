package reflectx_test

import (
	"iter"
	"math/rand/v2"
	"net/http"
	"reflect"
	"testing"

	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/web"
)

func TestOf(t *testing.T) {
	type local struct{}
	for want, typ := range map[string]reflect.Type{
		"nil":                                    nil,
		"*mvc.Exchange":                          reflect.TypeFor[*web.Exchange](),
		"map[string][2][]byte":                   reflect.TypeFor[map[string][2][]byte](),
		"<-chan struct{…}":                       reflect.TypeFor[<-chan struct{ A int }](),
		"func(any, ...int) (bool, error)":        reflect.TypeFor[func(any, ...int) (bool, error)](),
		"mvc.Body[[]*http.Cookie]":               reflect.TypeFor[web.Body[[]*http.Cookie]](),
		"mvc.Body[reflectx_test.local]":          reflect.TypeFor[web.Body[local]](),
		"mvc.Entity[mvc.Optional[rand.PCG]]":     reflect.TypeFor[web.Entity[web.Optional[rand.PCG]]](),
		"iter.Seq2[map[http.Dir]any, []byte]":    reflect.TypeFor[iter.Seq2[map[http.Dir]any, []byte]](),
		"iter.Seq[func(int, http.Dir) http.Dir]": reflect.TypeFor[iter.Seq[func(int, http.Dir) http.Dir]](),
	} {
		if got := reflectx.TypeName(typ); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
