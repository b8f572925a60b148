package plan

import (
	"cmp"
	"net/http"

	"github.com/mvc/mvc/web"
)

// StatusClientClosed is the status of a request whose client has left. Nobody
// receives it, but access logs and metrics should not count a 200 or a 500.
const StatusClientClosed = 499

// problemIn returns the problem that a result's body is, or nil.
func problemIn(body any) *web.Problem {
	switch p := body.(type) {
	case *web.Problem:
		return p
	case web.Problem:
		return &p
	default:
		return nil
	}
}

// Complete fills in the members of p that follow from its status and the
// request, in the request's language.
func (f *Frame) Complete(p *web.Problem) {
	if p.Status == StatusClientClosed {
		p.Title = cmp.Or(p.Title, "Client Closed Request")
	}
	p.Title = cmp.Or(p.Title, http.StatusText(p.Status))
	if p.Instance == "" {
		p.Instance = f.Original().URL.EscapedPath()
	}
	if f.App.Languages.Messages != nil {
		f.translateProblem(p)
	}
}
