package mvc_test

import (
	"context"
	"log/slog"
	"net/http"
	"testing"
	"testing/synctest"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/internal/test/witness"
)

type hurried struct {
	mvc.RestController `timeout:"2s"`

	_ mvc.Get `path:"/left" handler:"Left"`
	_ mvc.Get `path:"/left/own" handler:"Left" timeout:"5s"`
	_ mvc.Get `path:"/watching" handler:"Watching"`
	_ mvc.Get `path:"/gone" handler:"Gone"`
	_ mvc.Get `path:"/late" handler:"Late"`
}

func (*hurried) Left(ctx context.Context) string {
	deadline, _ := ctx.Deadline()
	return time.Until(deadline).String()
}

func (*hurried) Watching(ctx context.Context) error {
	<-ctx.Done()
	return ctx.Err()
}

func (*hurried) Gone(ctx context.Context) error {
	<-ctx.Done()
	return &mvc.Problem{Status: http.StatusGone}
}

func (*hurried) Late() string {
	time.Sleep(time.Hour)
	return "late"
}

// dawdler takes a second.
type dawdler struct{}

func (dawdler) PreHandle(*mvc.Exchange) (bool, error) {
	time.Sleep(time.Second)
	return true, nil
}

func TestTheTimeoutTagIsTheDeadlineOfTheContext(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		log := new(witness.Log)
		c := apptest.Client(t, mvc.Config{Logger: slog.New(log)}, &hurried{}, dawdler{})
		c.Get("/left").WantBody("1s")
		c.Get("/left/own").WantBody("4s")
		c.Get("/gone").WantStatus(http.StatusGone)
		c.Get("/late").WantStatus(http.StatusOK).WantBody("late")
		log.Want(t)
		c.Get("/watching").WantStatus(http.StatusServiceUnavailable)
		log.Want(t, "context deadline exceeded")
	})
}
