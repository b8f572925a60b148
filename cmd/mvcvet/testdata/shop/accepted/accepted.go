// Package accepted has controllers that look wrong by themselves. Package
// wiring makes them right.
package accepted

import (
	"context"
	"math/big"
	"net/http"
	"net/netip"
	"time"

	"golang.org/x/text/language"

	"example.com/shop/base"
	m "github.com/mvc/mvc"
)

type Embedding struct {
	m.RestController `path:"/shops/{shop}"`
	*base.Listed
	base.Shown[int]
}

func (*Embedding) List(string) {}
func (*Embedding) Index()      {}

type template struct {
	m.RestController `path:"/defined"`

	_ m.Get `handler:"List"`
}

type Defined template

func (Defined) List() {}

type Mounted struct {
	m.RestController

	_ m.Get    `handler:"List"`
	_ m.Get    `path:"/" handler:"List"`
	_ m.Get    `path:"/{id}" handler:"Show" args:"org id"`
	_ m.Delete `path:"/{id}" handler:"Drop"`
}

type key struct {
	Org string `path:"org"`
}

func (*Mounted) List(string)      {}
func (*Mounted) Show(string, int) {}
func (*Mounted) Drop(key)         {}

type Computed struct {
	m.RestController

	_ m.Get `handler:"List" args:"region"`
}

func (*Computed) List(string) {}

type Generic[ID, In, Out any, Err error] struct {
	m.RestController `path:"/generic"`

	_ m.Put `path:"/{id}" handler:"Put" args:"id"`
}

func (*Generic[ID, In, Out, Err]) Put(ID, In) (out Out, err Err) { return }

type (
	Get     = m.Get
	Failure = error
	Number  = int64
	UserID  int64
	Tenant  string
	Point   struct{ X, Y int }
	Token   struct {
		Text string `uri:"text" form:"text" binding:"required"`
	}
	Color struct {
		Name string `qeury:"name" query:"n" binding:"x"`
	}
	Palette struct {
		Colors []Color `query:"color"`
		Format string  `query:"format" format:"x" gorm:"y"`
	}
	Done chan struct{}
)

type Resolved struct {
	m.RestController `path:"/resolved" role:"admin"`

	_ Get                `path:"/a/{id}" handler:"ByUser" timeout:"the claimant's own"`
	_ Get                `path:"/b/{at}" handler:"ByPoint" args:"at"`
	_ Get                `path:"/c" handler:"ByTenant"`
	_ Get                `path:"/d/{a}/{b}/{c}" handler:"Scalars" args:"a b c"`
	_ Get                `path:"/d" handler:"Own" params:"x"`
	_ Get                `path:"/d" handler:"Own" params:"!x"`
	_ m.ExceptionHandler `handler:"Errno"`
}

type Code int

func (Code) Error() string { return "" }

func (*Resolved) ByUser(UserID, Number) (string, Failure)                         { return "", nil }
func (*Resolved) ByPoint(Point, Token, Palette) Done                              { return nil }
func (*Resolved) ByTenant(Tenant)                                                 {}
func (*Resolved) Scalars(time.Time, *big.Int, netip.Addr)                         {}
func (*Resolved) Own(context.Context, *http.Request, language.Tag, m.Body[*Note]) {}
func (*Resolved) Errno(Code)                                                      {}

type Note struct{ Name string }
