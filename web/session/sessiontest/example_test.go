package sessiontest_test

import (
	"context"
	"fmt"
	"time"

	"github.com/mvc/mvc/web"
	"github.com/mvc/mvc/web/session"
	"github.com/mvc/mvc/web/session/sessiontest"
)

// nilIfEmpty has a common mistake: it takes a session without values for none.
type nilIfEmpty struct{ web.SessionStore }

func (s nilIfEmpty) LoadSession(ctx context.Context, id string, idle time.Duration) (map[string][]byte, error) {
	values, err := s.SessionStore.LoadSession(ctx, id, idle)
	if len(values) == 0 {
		return nil, err
	}
	return values, err
}

func ExampleTestStore() {
	ctx := context.Background()
	fmt.Println(sessiontest.TestStore(ctx, session.Memory(0)))
	fmt.Println(sessiontest.TestStore(ctx, nilIfEmpty{session.Memory(0)}))
	// Output:
	// <nil>
	// a session without values exists: LoadSession returned nil, want a session
}
