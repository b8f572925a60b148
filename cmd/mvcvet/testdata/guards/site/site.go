// Package site has guards that start, and do less than they seem to.
package site

import "github.com/mvc/mvc"

type (
	signIn     struct{}
	permission struct{}
)

func (signIn) PreHandle(*mvc.Exchange) (bool, error)      { return false, nil }
func (*permission) PreHandle(*mvc.Exchange) (bool, error) { return false, nil }
func (signIn) AfterCompletion(*mvc.Exchange, error)       {}

type Lost struct {
	mvc.Interceptor
	signIn
	*permission
}

type part struct {
	mvc.Interceptor
	signIn
	permission
}

// Settled supplies the method that its part has lost.
type Settled struct{ part }

func (Settled) PreHandle(*mvc.Exchange) (bool, error) { return true, nil }

type Cancelled struct {
	mvc.Interceptor `paths:"/a/**" exclude:"/**"`
	signIn
}

type Stray struct {
	mvc.RestController

	_ struct{} `role:"admin"`
	_ struct{} `other:"library"`
	_ mvc.Get  `handler:"Show"`
}

func (*Stray) Show() {}
