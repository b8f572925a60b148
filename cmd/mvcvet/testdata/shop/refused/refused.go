// Package refused has a mistake on each line that says what it wants.
package refused

import (
	"context"

	"example.com/shop/accepted"
	"example.com/shop/base"
	"github.com/mvc/mvc"
)

var All = []any{&Names{}, &Patterns{}, &Args{}, &Tags{}, &Marker{}, &Results{}, &Fields{}, &Twice{}, &Heir{}, &Guard{}, &Advice{},
	&struct {
		mvc.RestController
		_ mvc.Get `handler:"Any"` // want has no method "Any", nor any other
	}{},
}

type Names struct {
	mvc.RestController `path:"/names"`

	_ mvc.Get `path:"/a" handler:"Shwo"`   // want Names has no method "Shwo"; did you mean "Show"?
	_ mvc.Get `path:"/b" handler:"Other"`  // want use one of: List, Show
	_ mvc.Get `path:"/c" handler:"hidden"` // want is not exported
	_ mvc.Get `path:"/d"`                  // want it names no method

	Named mvc.Get `path:"/e" handler:"Show"` // want make it a blank field: _ mvc.Get
}

func (*Names) Show()   {}
func (Names) List()    {}
func (*Names) hidden() {}

type Patterns struct {
	mvc.RestController `path:"/patterns/{id}"`

	_ mvc.Get `path:"/:name" handler:"Do"`  // want write the variable :name as {name}
	_ mvc.Get `path:"/{a:[}" handler:"Do"`  // want use the syntax of Go's regexp
	_ mvc.Get `path:"/x/{id}" handler:"Do"` // want "id" is used twice
}

func (*Patterns) Do() {}

type Args struct {
	mvc.RestController `path:"/args"`

	_ mvc.Get `path:"/a/{id}" handler:"One" args:"idd"`    // want has no variable "idd"; did you mean "id"?
	_ mvc.Get `path:"/b/{id}" handler:"One" args:"org"`    // want has no variable "org"
	_ mvc.Get `path:"/c/{a}/{b}" handler:"One" args:"a b"` // want args names 2 variables, but the method has 1
	_ mvc.Get `path:"/d/{a}/{b}" handler:"Two"`            // want as in args:"a b"
	_ mvc.Get `path:"/e/{a}/{b}" handler:"Two" args:"a,b"` // want has a comma
	_ mvc.Get `path:"/f" handler:"One"`                    // want a scalar takes a path variable
	_ mvc.Get `path:"/g/{id}" handler:"User" args:"ID"`    // want parameter 2 (int): args:
	_ mvc.Get `path:"/h/{id}" handler:"Key"`               // want field key.ID: /args/h/{id} has no variable "key"
}

type key struct {
	ID int `path:"key"`
}

func (*Args) One(context.Context, int)  {}
func (*Args) Two(int, string)           {}
func (*Args) User(accepted.UserID, int) {}
func (*Args) Key(key)                   {}

type Tags struct {
	mvc.RestController `path:"/tags"`

	_ mvc.Get `path:"/a",handler:"Do"`              // want malformed tag
	_ mvc.Get `path:"/b" handler:"Do" path:"/c"`    // want the tag path is repeated
	_ mvc.Get `path:"/d" handler:"Do" status:"20"`  // want is not an HTTP status
	_ mvc.Get `path:"/e" handler:"Do" rolle:"x"`    // want did you mean "role"?
	_ mvc.Get `path:"/f" handler:"Do" produces:"x"` // want is not a media type
}

func (*Tags) Do() {}

type Marker struct {
	mvc.RestController `path:"/marker/{"` // want is not closed

	_ mvc.Get `handler:"Do"`
}

func (*Marker) Do(int) {}

type Results struct {
	mvc.RestController `path:"/results"`

	_ mvc.Get `path:"/a" handler:"Swapped"`
	_ mvc.Get `path:"/b" handler:"Found"`
	_ mvc.Get `path:"/c" handler:"Never"`
	_ mvc.Get `path:"/d" handler:"Many"`
}

func (*Results) Swapped() (error, string) { return nil, "" } // want put the error last
func (*Results) Found(
	context.Context,
) (mvc.Entity[string], bool) { // want it returns (mvc.Entity[string], bool)
	return mvc.Entity[string]{}, false
}
func (*Results) Never() accepted.Code { return 0 } // want an error that is never nil
func (*Results) Many(...string)       {}           // want it is variadic

type Fields struct {
	mvc.RestController `path:"/fields"`

	_ mvc.Get  `path:"/a" handler:"Search"`
	_ mvc.Get  `path:"/b" handler:"Search"`
	_ mvc.Get  `path:"/c" handler:"Foreign"`
	_ mvc.Post `path:"/d" handler:"Create"`
}

type paging struct {
	Page  int `query:"page"`
	Limit int `qeury:"limit"` // want mvc does not read the tag qeury; did you mean "query"?
}

type search struct {
	paging
	Text string `query:text` // want malformed tag
	Rows []struct {
		ID   int `form:"id"`
		Size int `form:"size" header:"Size"` // want it has two sources
		Kind int `query:"kind"`              // want it is nested in a form field
	} `form:"rows"`

	Sort  string `query:"sort,required"` // want the query tag has no option "required"
	Blank string `query:""`              // want its query tag has no name
	Trace string `header:"X Trace"`      // want cannot be the name of a header
	since string `query:"since"`         // want name it Since
}

func (*Fields) Search(*search)       {}
func (*Fields) Foreign(base.Filter)  {} // want field Filter.Text: mvc does not read the tag uri
func (*Fields) Create(accepted.Note) {} // want take mvc.Body[accepted.Note] for the body

type Twice struct {
	mvc.RestController `path:"/twice"`

	_ mvc.Get `path:"/{id}" handler:"Do"`
	_ mvc.Put `path:"/{id}" handler:"Do"`
	_ mvc.Get `path:"/{name}" handler:"Do"` // want GET /twice/{name} cannot be told from GET /twice/{id} of Twice.Do (refused.go:
}

func (*Twice) Do() {}

type Heir struct { // want Heir has no method "Help"
	mvc.RestController `path:"/heir"`
	base.Needy
}

type Guard struct {
	mvc.Interceptor `paths:"/a,/b"` // want has a comma
}

func (*Guard) AfterCompletion(*mvc.Exchange, error) {}

type Advice struct {
	mvc.ControllerAdvice

	_ mvc.ExceptionHandler `handler:"Fialed"` // want did you mean "Failed"?
	_ mvc.ExceptionHandler `handler:"Failed"` // want the method has no pattern of its own
	_ mvc.ExceptionHandler `handler:"Copy"`
	_ mvc.ExceptionHandler `handler:"Both"`
}

type fault struct{}

func (*fault) Error() string { return "" }

func (*Advice) Failed(error, int)  {}
func (*Advice) Copy(fault)         {} // want take *refused.fault, as only the pointer is an error
func (*Advice) Both(error, *fault) {} // want parameters 1 and 2 are both errors
