package sessiontest

import (
	"cmp"
	"errors"
	"strconv"
	"strings"
)

// In these checks cmp.Or returns the first error; all of its arguments run, in order.

func unknownID(p *probe) error {
	id := p.newID()
	return cmp.Or(p.want(id, nil), p.delete(id), p.want(id, nil))
}

func roundTrip(p *probe) error {
	v := values{
		"user": `"ada"`, "User": "1", "user ": "2", "": "3", "mvc.flash.A": "4", "키 {*}:'\"": "5",
		"id": "6", "state": "7", "expires": "8", // names that a store may have a use for
		"empty": "", "binary": "\x00\xff\r\n", "large": strings.Repeat("0123456789abcdef", 8<<10),
	}
	for i := range 200 {
		v[strconv.Itoa(i)] = strconv.Itoa(-i)
	}
	id, filled, newID := p.newID(), p.newID(), p.newID()
	return cmp.Or(
		p.create(id, v, long), p.want(id, v),
		p.wantUpdate(id, newID, nil, true), p.want(newID, v),
		p.create(filled, nil, long), p.wantUpdate(filled, filled, v.changes(), true), p.want(filled, v),
	)
}

func emptySession(p *probe) error {
	id, newID := p.newID(), p.newID()
	return cmp.Or(
		p.create(id, nil, long), p.want(id, values{}),
		p.wantUpdate(id, id, values{"a": "1"}.changes(), true),
		p.wantUpdate(id, id, values{}.changes("a"), true), p.want(id, values{}),
		p.wantUpdate(id, newID, nil, true), p.want(newID, values{}),
	)
}

func separateSessions(p *probe) error {
	one := p.newID()
	other := one + "A"
	p.ids = append(p.ids, other)
	return cmp.Or(
		p.create(one, values{"a": "1"}, long), p.want(other, nil), p.create(other, values{"a": "2"}, long),
		p.wantUpdate(one, one, values{"b": "3"}.changes(), true), p.want(one, values{"a": "1", "b": "3"}),
		p.delete(one), p.want(other, values{"a": "2"}),
	)
}

func partialUpdate(p *probe) error {
	id := p.newID()
	return change(p, id, id)
}

func move(p *probe) error {
	id, newID := p.newID(), p.newID()
	return cmp.Or(change(p, id, newID), wantDead(p, id), p.delete(id), p.wantUpdate(newID, newID, nil, true))
}

// change sets, adds and deletes keys in one update, which may move the session.
func change(p *probe, id, newID string) error {
	return cmp.Or(
		p.create(id, values{"kept": "1", "set": "2", "deleted": "3"}, long),
		p.wantUpdate(id, newID, values{"set": "4", "added": "5"}.changes("deleted", "absent"), true),
		p.want(newID, values{"kept": "1", "set": "4", "added": "5"}),
	)
}

func updateOfNothing(p *probe) error { return wantDead(p, p.newID()) }

func deletion(p *probe) error {
	id := p.newID()
	return cmp.Or(p.create(id, values{"a": "1"}, long), p.delete(id), wantDead(p, id), p.delete(id))
}

// wantDead checks that id has no session, and that no update makes one of it.
func wantDead(p *probe, id string) error {
	newID, v := p.newID(), values{"a": "2"}
	return cmp.Or(
		p.wantUpdate(id, id, v.changes(), false), p.wantUpdate(id, newID, v.changes(), false),
		p.want(id, nil), p.want(newID, nil),
	)
}

func noSharing(p *probe) error {
	id, want := p.newID(), values{"a": "1", "b": "2"}
	first, second := values{"a": "1"}.changes(), values{"b": "2"}.changes("c")
	err := cmp.Or(failed("CreateSession", p.store.CreateSession(p.ctx, id, first, long)), p.wantUpdate(id, id, second, true))
	if err != nil {
		return err
	}
	if len(first) != 1 || string(first["a"]) != "1" || len(second) != 2 || string(second["b"]) != "2" {
		return errors.New("the store changed a map that it was given")
	}
	stored, err := p.store.LoadSession(p.ctx, id, long)
	for _, m := range []map[string][]byte{first, second, stored} {
		for _, value := range m {
			clear(value)
		}
		clear(m)
	}
	return cmp.Or(failed("LoadSession", err), p.want(id, want))
}
