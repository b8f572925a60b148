package inject_test

import (
	"log/slog"
	"regexp"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/inject"
	"github.com/mvc/mvc/internal/test/witness"
)

type (
	Store  struct{ Name string }
	Mailer interface{ Via() string }
	SMTP   struct{ Host string }
	Outbox struct{}
)

func (s *SMTP) Via() string { return s.Host }
func (Outbox) Via() string  { return "outbox" }

// Needs is a controller with one dependency.
type Needs[T any] struct {
	mvc.RestController
	_ mvc.Get `path:"/needs" handler:"Show"`

	Got T `inject:""`
}

func (c *Needs[T]) Show() string { return "" }

// Responder is a controller whose one route calls a function.
type Responder struct {
	mvc.RestController
	_ mvc.Get `path:"/" handler:"Show"`

	show func(*mvc.Exchange) (string, error)
}

func (c *Responder) Show(x *mvc.Exchange) (string, error) { return c.show(x) }

func responder(show func(*mvc.Exchange) string) *Responder {
	return &Responder{show: func(x *mvc.Exchange) (string, error) { return show(x), nil }}
}

func fails(err error) *Responder {
	return &Responder{show: func(*mvc.Exchange) (string, error) { return "", err }}
}

func container(t *testing.T, parent inject.Parent, components ...any) *inject.Container {
	t.Helper()
	c, err := inject.New(parent, components...)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

var quiet = slog.New(slog.DiscardHandler)

func under(parent inject.Parent) mvc.Config { return mvc.Config{Parent: parent} }

func appError(cfg mvc.Config, components ...any) error {
	cfg.Logger = quiet
	_, err := mvc.New(cfg, components...)
	return err
}

func rootError(components ...any) error {
	_, err := inject.New(nil, components...)
	return err
}

var noise = regexp.MustCompile(` \(\w+_test\.go:\d+\)|inject_test\.`)

// wantMistakes checks the whole of each mistake in err, but for positions and this package's name.
func wantMistakes(t *testing.T, err error, want ...string) {
	t.Helper()
	witness.WantRewritten(t, err, noise, "", want...)
}

func same[T comparable](t *testing.T, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("got %v, want %v", got, want)
	}
}
