package sessiontest

import (
	"cmp"
	"fmt"
	"strconv"
	"sync"
)

const (
	// rounds is how often each race is run.
	rounds = 25
	// callers is how many calls overlap in it.
	callers = 6
)

// repeated runs a race again and again, each time on a new session that has content.
func repeated(race func(p *probe, id string) error) func(*probe) error {
	return func(p *probe) error {
		for range rounds {
			id := p.newID()
			if err := p.create(id, content, long); err != nil {
				return err
			}
			if err := race(p, id); err != nil {
				return err
			}
		}
		return nil
	}
}

// together calls f for each caller at once, and returns the first error in caller order.
func together(f func(caller int) error) error {
	var wg sync.WaitGroup
	var errs [callers]error
	start := make(chan struct{})
	for i := range callers {
		wg.Go(func() {
			<-start
			errs[i] = guarded(func() error { return f(i) })
		})
	}
	close(start)
	wg.Wait()
	return cmp.Or(errs[:]...)
}

// mark is the change that a caller makes.
func mark(caller int) map[string][]byte { return values{strconv.Itoa(caller): "set"}.changes() }

// marked is the content with the marks of the callers that succeeded.
func marked(succeeded [callers]bool) values {
	v := values{"a": content["a"]}
	for i, ok := range succeeded {
		if ok {
			v[strconv.Itoa(i)] = "set"
		}
	}
	return v
}

func overlappingUpdates(p *probe, id string) error {
	var succeeded [callers]bool
	err := together(func(i int) error {
		succeeded[i] = true
		return p.wantUpdate(id, id, mark(i), true)
	})
	return cmp.Or(err, p.want(id, marked(succeeded)))
}

func updateAgainstLoad(p *probe, id string) error {
	return together(func(i int) error {
		both := values{"x": strconv.Itoa(i), "y": strconv.Itoa(i)}
		updateErr := p.wantUpdate(id, id, both.changes(), true)
		v, err := p.load(id, long)
		if err == nil && (v["x"] != v["y"] || v["x"] == "") {
			err = fmt.Errorf("LoadSession has %s and %s for two keys that were always set alike", v.describe("x"), v.describe("y"))
		}
		return cmp.Or(updateErr, err)
	})
}

func updateAgainstDeletion(p *probe, id string) error {
	err := together(func(i int) error {
		if i == callers/2 {
			return p.delete(id)
		}
		_, err := p.update(id, id, mark(i), long)
		return err
	})
	return cmp.Or(err, p.want(id, nil))
}

func updateAgainstMove(p *probe, id string) error {
	newID := p.newID()
	var succeeded [callers]bool
	err := together(func(i int) (err error) {
		if i == callers/2 {
			return p.wantUpdate(id, newID, nil, true)
		}
		succeeded[i], err = p.update(id, id, mark(i), long)
		return err
	})
	// An update that reported false may be there too: a store that sends it again
	// after a lost reply can find that the session has moved since the first try.
	got, loadErr := p.load(newID, long)
	for i := range succeeded {
		succeeded[i] = succeeded[i] || got[strconv.Itoa(i)] != ""
	}
	return cmp.Or(err, loadErr, p.want(id, nil), p.want(newID, marked(succeeded)))
}

func overlappingMoves(p *probe, id string) error {
	winners, err := moveAtOnce(p, id, -1)
	if err == nil && winners == 0 {
		return fmt.Errorf("none of %d moves succeeded", callers)
	}
	return err
}

func moveAgainstDeletion(p *probe, id string) error {
	_, err := moveAtOnce(p, id, callers/2)
	return err
}

// moveAtOnce has every caller move a session, but for deleter, who deletes it.
// At most one may succeed, and only that one's id may have a session.
func moveAtOnce(p *probe, id string, deleter int) (winners int, err error) {
	var newIDs [callers]string
	for i := range newIDs {
		newIDs[i] = p.newID()
	}
	var succeeded [callers]bool
	err = together(func(i int) (err error) {
		if i == deleter {
			return p.delete(id)
		}
		succeeded[i], err = p.update(id, newIDs[i], mark(i), long)
		return err
	})
	for _, ok := range succeeded {
		if ok {
			winners++
		}
	}
	if err == nil && winners > 1 {
		err = fmt.Errorf("%d moves of one session succeeded", winners)
	}
	for i, ok := range succeeded {
		var want values
		if ok {
			want = marked(succeeded)
		}
		err = cmp.Or(err, p.want(newIDs[i], want))
	}
	return winners, cmp.Or(err, p.want(id, nil))
}
