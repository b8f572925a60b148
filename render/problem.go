package render

import (
	"fmt"

	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/web"
)

var problemJSON = []string{"application/problem+json"}

// problem writes p whatever the client accepts, under the result's status.
func problem(f *plan.Frame, p web.Problem) error {
	p.Status = f.Result.Status
	f.Complete(&p)
	plan.Merge(f.W.Header(), p.Header)
	if !allowsBody(p.Status) {
		f.WriteHeader(p.Status)
		return nil
	}
	body, err := p.MarshalJSON()
	if err != nil {
		return fmt.Errorf("mvc: writing a problem: %w", err)
	}
	send(f, problemJSON, body)
	return nil
}
