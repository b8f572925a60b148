package sessiontest

import (
	"cmp"
	"fmt"
	"time"
)

const (
	// short is the least idle time that is tried.
	short = 50 * time.Millisecond
	// patience is how late a store may expire a session.
	patience = 4 * time.Second
)

// A touch makes a session with the idle time before, and then uses it with the
// idle time after. It returns the session's id, and whether it was still there.
type touch func(p *probe, before, after time.Duration) (id string, alive bool, err error)

var content = values{"a": "1"}

func created(p *probe, _, after time.Duration) (string, bool, error) {
	id := p.newID()
	return id, true, p.create(id, content, after)
}

func loaded(p *probe, before, after time.Duration) (string, bool, error) {
	id, _, createErr := created(p, 0, before)
	v, err := p.load(id, after)
	return id, v != nil, cmp.Or(createErr, err)
}

func updated(p *probe, before, after time.Duration) (string, bool, error) {
	id, _, createErr := created(p, 0, before)
	alive, err := p.update(id, id, content.changes(), after)
	return id, alive, cmp.Or(createErr, err)
}

func moved(p *probe, before, after time.Duration) (string, bool, error) {
	id, _, createErr := created(p, 0, before)
	newID := p.newID()
	alive, err := p.update(id, newID, nil, after)
	return newID, alive, cmp.Or(createErr, err)
}

// expiresAfter checks that a session expires after use. It cannot poll one
// session, as every load prolongs it, so it makes new ones and waits longer
// each time.
func expiresAfter(use touch) func(*probe) error {
	return func(p *probe) error {
		for pause := 2 * short; ; pause = min(3*pause, patience) {
			forLoad, _, loadErr := use(p, long, short)
			forUpdate, _, updateErr := use(p, long, short)
			if err := cmp.Or(loadErr, updateErr, p.sleep(pause)); err != nil {
				return err
			}
			v, loadErr := p.load(forLoad, long)
			alive, updateErr := p.update(forUpdate, forUpdate, content.changes(), long)
			switch err := cmp.Or(loadErr, updateErr); {
			case err != nil:
				return err
			case v == nil && !alive:
				return cmp.Or(wantDead(p, forLoad), wantDead(p, forUpdate))
			case pause < patience:
			case v != nil:
				return fmt.Errorf("LoadSession found a session %v after it was given %v to live", pause, short)
			default:
				return fmt.Errorf("UpdateSession found a session %v after it was given %v to live", pause, short)
			}
		}
	}
}

// prolongedBy checks that use prolongs a session. It tries again with more time
// if the session expired before it could be used, as it may on a busy machine.
func prolongedBy(use touch) func(*probe) error {
	return func(p *probe) error {
		for idle := short; ; idle *= 3 {
			start := time.Now()
			id, alive, err := use(p, idle, long)
			switch took := time.Since(start); {
			case err != nil:
				return err
			case alive:
				return cmp.Or(p.sleep(2*idle), p.want(id, content))
			case took < idle/2 && idle > patience:
				return fmt.Errorf("a session that was given %v to live was gone after %v", idle, took)
			}
		}
	}
}

func (p *probe) sleep(d time.Duration) error {
	select {
	case <-time.After(d):
		return nil
	case <-p.ctx.Done():
		return p.ctx.Err()
	}
}
