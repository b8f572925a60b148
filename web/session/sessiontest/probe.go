package sessiontest

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/mvc/mvc/web"
)

// long is the idle time of a session that must not expire during the test.
const long = time.Hour

// values is a session's content, in a form that no store can change.
type values map[string]string

// changes returns v for a store, with a nil for each key to delete.
func (v values) changes(deleted ...string) map[string][]byte {
	m := map[string][]byte{}
	for key, value := range v {
		m[key] = []byte(value)
	}
	for _, key := range deleted {
		m[key] = nil
	}
	return m
}

// probe is one rule's access to the store. Its methods that do not make ids are
// safe for concurrent use.
type probe struct {
	ctx   context.Context
	store web.SessionStore
	ids   []string
}

// newID returns an id like the framework's.
func (p *probe) newID() string {
	id := rand.Text()
	p.ids = append(p.ids, id)
	return id
}

func (p *probe) clean() error {
	for _, id := range p.ids {
		if err := p.delete(id); err != nil {
			return err
		}
	}
	return nil
}

func (p *probe) create(id string, v values, idle time.Duration) error {
	return failed("CreateSession", p.store.CreateSession(p.ctx, id, v.changes(), idle))
}

// load returns nil if there is no session.
func (p *probe) load(id string, idle time.Duration) (values, error) {
	stored, err := p.store.LoadSession(p.ctx, id, idle)
	if stored == nil || err != nil {
		return nil, failed("LoadSession", err)
	}
	v := values{}
	for key, value := range stored {
		v[key] = string(value)
	}
	return v, nil
}

func (p *probe) update(id, newID string, changes map[string][]byte, idle time.Duration) (bool, error) {
	ok, err := p.store.UpdateSession(p.ctx, id, newID, changes, idle)
	return ok, failed("UpdateSession", err)
}

func (p *probe) delete(id string) error {
	return failed("DeleteSession", p.store.DeleteSession(p.ctx, id))
}

func (p *probe) wantUpdate(id, newID string, changes map[string][]byte, want bool) error {
	ok, err := p.update(id, newID, changes, long)
	if err == nil && ok != want {
		return fmt.Errorf("UpdateSession reported %t, want %t", ok, want)
	}
	return err
}

// want checks a session's content, where nil stands for no session.
func (p *probe) want(id string, want values) error {
	got, err := p.load(id, long)
	switch {
	case err != nil:
		return err
	case got == nil && want != nil:
		return errors.New("LoadSession returned nil, want a session")
	case got != nil && want == nil:
		return errors.New("LoadSession returned a session, want nil")
	}
	for _, key := range slices.Concat(slices.Sorted(maps.Keys(want)), slices.Sorted(maps.Keys(got))) {
		if g, w := got.describe(key), want.describe(key); g != w || got[key] != want[key] {
			return fmt.Errorf("LoadSession has %s for the key %q, want %s", g, key, w)
		}
	}
	return nil
}

func (v values) describe(key string) string {
	const shown = 40
	switch value, ok := v[key]; {
	case !ok:
		return "nothing"
	case len(value) > shown:
		return fmt.Sprintf("%q… (%d bytes)", value[:shown], len(value))
	default:
		return fmt.Sprintf("%q", value)
	}
}

func failed(method string, err error) error {
	if err != nil {
		return fmt.Errorf("%s failed: %w", method, err)
	}
	return nil
}
