// Package apptest holds what the library's own tests share to build an
// application and talk to it. Users have package mvctest.
package apptest

import (
	"log/slog"
	"math"
	"net/http"
	"slices"
	"testing"
	"testing/fstest"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/mvctest"
)

// New returns an application, or ends the test. It logs nothing unless cfg has a logger.
func New(t testing.TB, cfg mvc.Config, components ...any) *mvc.App {
	t.Helper()
	if cfg.Logger == nil {
		cfg.Logger = slog.New(slog.DiscardHandler)
	}
	app, err := mvc.New(cfg, components...)
	if err != nil {
		t.Fatal(err)
	}
	return app
}

// Client returns a client of what New would.
func Client(t testing.TB, cfg mvc.Config, components ...any) *mvctest.Client {
	t.Helper()
	return mvctest.New(t, New(t, cfg, components...))
}

// Serve is Client with the zero Config.
func Serve(t testing.TB, components ...any) *mvctest.Client {
	t.Helper()
	return Client(t, mvc.Config{}, components...)
}

// Files makes a file system of names and texts in turn.
func Files(pairs ...string) fstest.MapFS {
	fsys := fstest.MapFS{}
	for pair := range slices.Chunk(pairs, 2) {
		fsys[pair[0]] = &fstest.MapFile{Data: []byte(pair[1])}
	}
	return fsys
}

// Discard is a writer that keeps no body and allocates nothing, for tests that count allocations.
type Discard struct {
	Status int // the last that was sent
	header http.Header
}

// NewDiscard returns a Discard with an empty header.
func NewDiscard() *Discard { return &Discard{header: http.Header{}} }

// Header returns the same header for every response.
func (d *Discard) Header() http.Header { return d.header }

// WriteHeader keeps the status.
func (d *Discard) WriteHeader(status int) { d.Status = status }

// Write drops p.
func (*Discard) Write(p []byte) (int, error) { return len(p), nil }

// WriteString drops s.
func (*Discard) WriteString(s string) (int, error) { return len(s), nil }

// LeastAllocations returns the fewest allocations of many runs. An average would
// vary under the race detector, where pools drop things at random.
func LeastAllocations(run func()) float64 {
	least := math.Inf(1)
	for range 200 {
		least = min(least, testing.AllocsPerRun(1, run))
	}
	return least
}
