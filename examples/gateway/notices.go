package main

import (
	"context"
	"iter"
	"math"
	"strconv"

	"github.com/mvc/mvc"
)

// Branding is an interceptor of the root, so it runs in both applications.
type Branding struct {
	Title string `value:"site.title"`
}

// PreHandle names the site in a header.
func (b *Branding) PreHandle(x *mvc.Exchange) (bool, error) {
	x.Response().Header().Set("Site", b.Title)
	return true, nil
}

// Notices reads the board. Each application has its own, with its own settings.
type Notices struct {
	mvc.RestController `path:"/notices"`

	_ mvc.Get `handler:"List"`
	_ mvc.Get `path:"/live" handler:"Live" heartbeat:"15s"`

	Board *Board `inject:""`
	Shown int    `value:"notices.shown"`
}

// List returns the latest notices.
func (c *Notices) List() []Notice {
	notices, _ := c.Board.After(0, c.Shown)
	return notices
}

// Resume is what a browser sends when it reconnects.
type Resume struct {
	After int `header:"Last-Event-ID" validate:"min=0"`
}

// Live sends the latest notices, and then each new one until the client leaves.
func (c *Notices) Live(ctx context.Context, from Resume) iter.Seq[mvc.Event] {
	return func(yield func(mvc.Event) bool) {
		last := from.After
		limit := c.Shown
		for {
			notices, posted := c.Board.After(last, limit)
			limit = math.MaxInt    // only the first batch is limited
			if len(notices) == 0 { // say so, which also tells the client that it is connected
				if !yield(mvc.Event{Name: "quiet", Data: "no news"}) {
					return
				}
			}
			for _, notice := range notices {
				last = notice.ID
				if !yield(mvc.Event{ID: strconv.Itoa(last), Name: "notice", Data: notice}) {
					return
				}
			}
			select {
			case <-posted:
			case <-ctx.Done():
				return
			}
		}
	}
}
