package exceptions_test

import (
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/exceptions"
	"github.com/mvc/mvc/inject"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/internal/test/witness"
	"github.com/mvc/mvc/mvctest"
)

type (
	quotaError   struct{ Left int }
	anyQuota     struct{ Left int }
	listError    struct{ Items []string }
	blankError   struct{}
	timeoutError interface {
		error
		Timeout() bool
	}
)

func (*quotaError) Error() string { return "no quota" }
func (*anyQuota) Error() string   { return "no quota" }
func (*anyQuota) Is(error) bool   { return true }
func (listError) Error() string   { return "a list" }
func (*blankError) Error() string { return "blank" }

var errNoneLeft = &quotaError{}

func TestAnErrorThatNothingCanMatchIsAWarning(t *testing.T) {
	witness.WantWarnings(t, apptest.New(t, mvc.Config{}, mvc.StatusFor(listError{}, 400)),
		"mvc.StatusFor (sentinels_test.go): its error is a new exceptions_test.listError, which errors.Is finds in no other; "+
			"pass a variable that handlers return, or match the type with exceptions.ViewForType or an exception handler")

	var sound []any
	for _, sentinel := range []error{errNoneLeft, new(fs.PathError), &quotaError{Left: 1}, &anyQuota{}, &blankError{}, errors.New(""), fs.ErrNotExist} {
		sound = append(sound, mvc.StatusFor(sentinel, 404))
	}
	witness.WantWarnings(t, apptest.New(t, mvc.Config{}, sound...))
}

func TestASentinelThatMissesItsOwnTypeIsLoggedOnce(t *testing.T) {
	serve := func(sentinel, returned error) (*mvctest.Client, *witness.Log) {
		log := new(witness.Log)
		return apptest.Client(t, mvc.Config{Logger: slog.New(log)}, failing(returned), errorViews(), exceptions.ViewFor(sentinel, "missing", 404)), log
	}
	c, log := serve(&quotaError{}, fmt.Errorf("wrapped: %w", &quotaError{Left: 3}))
	c.Get("/a").WantStatus(500)
	c.Get("/a").WantStatus(500)
	log.Want(t, "a request failed with another *exceptions_test.quotaError than its own, which errors.Is does not match; "+
		"match the type with exceptions.ViewForType or an exception handler", "request failed", "request failed")

	sentinel := new(quotaError)
	c, log = serve(sentinel, sentinel)
	c.Get("/a").WantStatus(404)
	log.Want(t)
}

func TestViewForType(t *testing.T) {
	byType := exceptions.ViewForType[*quotaError]("missing", 429)
	r := start(t, failing(fmt.Errorf("secret: %w", &quotaError{Left: 3})), byType, errorViews())
	r.Get("/a", browser).WantStatus(429).WantBody("missing 429 ")
	r.Get("/a").WantJSON(`{"title":"Too Many Requests","status":429,"instance":"/a"}`)

	byInterface := exceptions.ViewForType[timeoutError]("missing", 408)
	start(t, failing(&fs.PathError{Err: fs.ErrClosed}), byType, byInterface, errorViews()).Get("/a", browser).WantBody("missing 408 ")

	parent, err := inject.New(nil, byType)
	if err != nil {
		t.Fatal(err)
	}
	nearer := exceptions.ViewForType[*quotaError]("missing", 402)
	startWith(t, mvc.Config{Parent: parent}, failing(errNoneLeft), nearer, errorViews()).Get("/a").WantStatus(402)
}

func TestMistakesInViewForType(t *testing.T) {
	_, err := mvc.New(mvc.Config{}, errorViews(), exceptions.ViewForType[error]("missing", 500),
		exceptions.ViewForType[listError]("missing", 400), exceptions.ViewForType[listError]("missing", 404))
	witness.WantMistakes(t, err,
		"exceptions.ViewForType[error] (sentinels_test.go): it would hide the status of every error; "+
			"name a narrower type, or add the view error, which is for all of them",
		"exceptions.ViewForType[exceptions_test.listError] (sentinels_test.go): the type exceptions_test.listError has the status 400 already, "+
			"from exceptions.ViewForType[exceptions_test.listError] (sentinels_test.go); keep one")
}
