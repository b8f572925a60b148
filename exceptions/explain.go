package exceptions

import (
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/web"
)

// Walk visits, in order, what would be asked about a failure of the request: each
// user's resolver that is in scope, the exception handler methods, and the statuses.
func (c *chain) Walk(f *frame.Frame, resolver func(web.ExceptionResolver), methods, statuses func()) {
	last := statuses // without exceptions.Statuses in the chain, the default resolver applies them
	for _, e := range c.entries {
		switch {
		case e.kind == methodsResolver:
			methods()
		case e.kind == statusesResolver:
			statuses()
			last = func() {}
		case f.InScope(e.scope):
			resolver(e.resolver)
		}
	}
	last()
}

// ListNearest makes a 404 list the routes that find returns.
func (c *chain) ListNearest(find func(*frame.Frame) []plan.NearRoute) { c.findNearest = find }

// nearest returns the extensions of a 404's problem. They are cached in the frame,
// since its path is Config.ErrorPath by the time that the error route asks for them.
func (c *chain) nearest(f *frame.Frame, err *web.NoHandlerError) map[string]any {
	if c.findNearest == nil {
		return nil
	}
	memo := f.Memo(err)
	memo.Once.Do(f, func() { memo.Value = c.findNearest(f) })
	if len(memo.Value.([]plan.NearRoute)) == 0 {
		return nil
	}
	return map[string]any{plan.NearestKey: memo.Value}
}
