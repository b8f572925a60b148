package argresolve_test

import (
	"errors"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
)

type takesAnyType[T any] struct {
	mvc.RestController
	apptest.Keeper[T]

	_ mvc.Route `handler:"Take" consumes:"application/json application/xml text/*"`
}

func takingAt[T any](t *testing.T, pattern string, components ...any) apptest.Endpoint[T] {
	t.Helper()
	return apptest.Mount(t, mvc.Config{}, pattern, &apptest.Takes[T]{}, components...)
}

func body[T any](value T) mvc.Body[T] { return mvc.Body[T]{Value: value} }

func utc(year int, month time.Month, day, hour, minute, second int) time.Time {
	return time.Date(year, month, day, hour, minute, second, 0, time.UTC)
}

// pairID is an array that reads itself, as a UUID is.
type pairID [2]byte

func (p *pairID) UnmarshalText(text []byte) error {
	if len(text) != len(p) {
		return errors.New("not two bytes")
	}
	copy(p[:], text)
	return nil
}

// shout is a string that reads itself.
type shout string

func (s *shout) UnmarshalText(text []byte) error {
	*s = shout(strings.ToUpper(string(text)))
	return nil
}

// point is read by a mvc.Convert.
type point struct{ X, Y string }

var errNoPoint = errors.New("no colon")

func convertPoint() mvc.Component {
	return mvc.Convert(func(text string) (point, error) {
		x, y, ok := strings.Cut(text, ":")
		switch {
		case text == "gone":
			return point{}, &mvc.Problem{Status: http.StatusGone}
		case !ok:
			return point{}, errNoPoint
		}
		return point{x, y}, nil
	})
}
