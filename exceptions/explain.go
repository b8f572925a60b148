package exceptions

import (
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/web"
)

// Walk names, in order, what a failure of the request would be put to: each
// resolver in whose scope it is, the exception handler methods, and the statuses.
func (c *chain) Walk(f *frame.Frame, resolver func(web.ExceptionResolver), methods, statuses func()) {
	last := statuses // unless they have a place of their own, the default answers by them
	for _, l := range c.links {
		switch {
		case l.stage == methodsStage:
			methods()
		case l.stage == statusesStage:
			statuses()
			last = func() {}
		case f.InScope(l.scope):
			resolver(l.resolver)
		}
	}
	last()
}

// ListNearest makes a 404 list the routes that find returns.
func (c *chain) ListNearest(find func(*frame.Frame) []plan.NearRoute) { c.findNearest = find }

// nearest returns the extensions of a 404's problem. They are kept, as the
// frame has another path by the time that an error path asks.
func (c *chain) nearest(f *frame.Frame, err *web.NoHandlerError) map[string]any {
	if c.findNearest == nil {
		return nil
	}
	memo := f.Memo(err)
	if !memo.Done {
		memo.Value, memo.Done = c.findNearest(f), true
	}
	if len(memo.Value.([]plan.NearRoute)) == 0 {
		return nil
	}
	return map[string]any{plan.NearestKey: memo.Value}
}
