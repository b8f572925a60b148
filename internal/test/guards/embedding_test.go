//nolint:unused // the methods that embedding loses are never called, which is the subject here
package guards_test

import (
	"testing"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/internal/test/witness"
)

type (
	signIn     struct{}
	permission struct{}
	audit      struct{}

	combined struct {
		signIn
		*permission
		audit
	}
	nested  struct{ combined }
	settled struct{ combined }
	noRole  struct {
		signIn
		permission
	}
)

func (signIn) PreHandle(*mvc.Exchange) (bool, error)      { return false, nil }
func (*permission) PreHandle(*mvc.Exchange) (bool, error) { return false, nil }
func (audit) AfterCompletion(*mvc.Exchange, error)        {}
func (settled) PreHandle(*mvc.Exchange) (bool, error)     { return false, nil }

func ambiguous(method, types string) string {
	return method + " is never called: the embedded " + types + " each have it, so Go promotes none; write a " + method + " that calls them"
}

func TestAGuardsMethodThatEmbeddingLosesIsReported(t *testing.T) {
	const site = ", component 1 of mvc.New (apptest.go): "
	lost := ambiguous("PreHandle", "signIn and permission")
	witness.WantWarnings(t, apptest.New(t, mvc.Config{}, &combined{}), "combined"+site+lost)
	witness.WantWarnings(t, apptest.New(t, mvc.Config{}, nested{}), "nested"+site+lost)
	witness.WantWarnings(t, apptest.New(t, mvc.Config{}, settled{}))
	_, err := mvc.New(mvc.Config{}, &noRole{})
	witness.WantMistakes(t, err, "noRole, component 1 of mvc.New (embedding_test.go): "+lost)
}

// everyRole has methods of several roles, and one that only shares a name with a role's.
type (
	everyRole[T any] struct{}
	left             struct{ everyRole[int] }
	right            struct{ everyRole[bool] }
	twoSided         struct {
		mvc.RestController
		left
		right

		_ mvc.Get `handler:"Show"`
	}
	lostHandler struct {
		mvc.RestController
		shower
		viewer

		_ mvc.Get `handler:"Show"`
	}
	shower struct{}
	viewer struct{}
)

func (everyRole[T]) Supports(*mvc.HandlerMethod) bool                { return true }
func (everyRole[T]) BeforeBodyWrite(*mvc.Exchange, any) (any, error) { return nil, nil }
func (everyRole[T]) LastModified(*mvc.Exchange) time.Time            { return time.Time{} }
func (everyRole[T]) Order() int                                      { return 1 }
func (everyRole[T]) Match(string) bool                               { return false }
func (*twoSided) Show()                                              {}
func (shower) Show()                                                 {}
func (viewer) Show()                                                 {}

func TestEmbeddingIsCheckedForEveryRole(t *testing.T) {
	var want []string
	for _, method := range []string{"BeforeBodyWrite", "Supports", "Order", "LastModified"} {
		want = append(want, "twoSided, component 1 of mvc.New (apptest.go): "+ambiguous(method, "left and right"))
	}
	witness.WantWarnings(t, apptest.New(t, mvc.Config{}, &twoSided{}), want...)

	_, err := mvc.New(mvc.Config{}, &lostHandler{})
	witness.WantMistakes(t, err, "lostHandler, component 1 of mvc.New (embedding_test.go): mvc.Get `handler:\"Show\"`: "+ambiguous("Show", "shower and viewer"))
}

type (
	listing struct {
		_ mvc.Get `path:"/items" handler:"List"`
	}
	repeating struct {
		mvc.RestController
		listing

		_ mvc.Get `path:"/items" handler:"List" role:"admin"`
	}
)

func (listing) List() {}

func TestARouteThatRepeatsAnEmbeddedOneNamesBothStructs(t *testing.T) {
	_, err := mvc.New(mvc.Config{}, &repeating{}, roleGuard{})
	witness.WantMistakes(t, err, "repeating.List (embedding_test.go): GET /items in repeating cannot be told from GET /items in listing; "+
		"a route does not replace an embedded one, so remove one of the two fields")
}
