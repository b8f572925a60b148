package argresolve_test

import (
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
)

type (
	ledger struct {
		Account  ledgerLine               `form:"account"`
		Backup   *ledgerLine              `form:"backup"`
		Spare    mvc.Optional[ledgerLine] `form:"spare"`
		Lines    []ledgerLine             `form:"lines"`
		Extras   map[string]ledgerLine    `form:"extras"`
		Pointers map[string]*ledgerLine   `form:"pointers"`
		Section  ledgerSection            `form:"section"`
	}
	ledgerLine struct {
		Name   string      `form:"name"`
		Next   *ledgerLine `form:"next"`
		Banned bool        `form:"-"`
		Price  int
		secret string
	}
	ledgerSection struct {
		*Audited
		Head ledgerLine `form:"head"`
	}
	Audited struct {
		Note string `form:"note"`
		By   string
	}
)

// editor binds each request over what load returns.
type editor[T any] struct {
	mvc.RestController

	_ mvc.Route `path:"/x" handler:"Edit"`

	load func() T
	got  T
}

func (e *editor[T]) Edit(x *mvc.Exchange) error {
	e.got = e.load()
	_, err := x.Bind(&e.got)
	return err
}

func editing[T any](t *testing.T, load func() T) apptest.Endpoint[T] {
	t.Helper()
	e := &editor[T]{load: load}
	return apptest.Watch(t, apptest.Serve(t, e), &e.got)
}

func TestMarkerClearsOnlyTaggedFields(t *testing.T) {
	full := ledgerLine{Name: "a", Banned: true, Price: 5, secret: "s"}
	cleared := ledgerLine{Banned: true, Price: 5, secret: "s"}
	load := func() ledger {
		return ledger{
			Account: full, Backup: new(full), Spare: mvc.Some(full), Lines: []ledgerLine{full},
			Extras: map[string]ledgerLine{"k": full}, Pointers: map[string]*ledgerLine{"k": new(full)},
			Section: ledgerSection{&Audited{"n", "root"}, full},
		}
	}
	e := editing(t, load)
	for form, change := range map[string]func(*ledger){
		"_account=":                          func(l *ledger) { l.Account = cleared },
		"_backup=":                           func(l *ledger) { l.Backup = &cleared },
		"_spare=":                            func(l *ledger) { l.Spare = mvc.Some(cleared) },
		"_lines[0]=":                         func(l *ledger) { l.Lines[0] = cleared },
		"_extras[k]=":                        func(l *ledger) { l.Extras["k"] = cleared },
		"_pointers.k=":                       func(l *ledger) { l.Pointers["k"] = &cleared },
		"section._head=":                     func(l *ledger) { l.Section.Head = cleared },
		"_section=":                          func(l *ledger) { l.Section = ledgerSection{&Audited{By: "root"}, cleared} },
		`lines[0].name=a&lines={"name":"b"}`: func(l *ledger) { l.Lines = append(l.Lines, ledgerLine{Name: "b"}) },
		`account={"name":""}&lines=[{"name":""}]`: func(l *ledger) { l.Account, l.Lines[0] = cleared, cleared },

		"_lines=": func(l *ledger) { l.Lines = []ledgerLine{} },

		"account=&backup=&lines[0]=&extras[k]=":       func(*ledger) {},
		"lines[00].name=&extras[k].name=&backup.name": func(l *ledger) { l.Lines[0], l.Extras["k"], l.Backup = cleared, cleared, &cleared },
	} {
		want := load()
		change(&want)
		e.Binds(apptest.Form(form), want)
	}
}

func TestMarkerLeavesWhatAPointerShares(t *testing.T) {
	ring := &ledgerLine{Name: "a", Price: 5}
	ring.Next = ring
	editing(t, func() ledger { return ledger{Backup: ring} }).Binds(apptest.Form("_backup="), ledger{Backup: &ledgerLine{Price: 5}})

	plain := &ledgerLine{Name: "a"}
	editing(t, func() ledger { return ledger{Backup: plain} }).Binds(apptest.Form("_backup="), ledger{})
	if ring.Name != "a" || plain.Name != "a" {
		t.Errorf("the shared records have the names %q and %q", ring.Name, plain.Name)
	}
}
