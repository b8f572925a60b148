package ratelimit_test

import (
	"context"
	"errors"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/addon/ratelimit"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
)

// fakeStore notes what it is asked for, and never refuses.
type fakeStore struct {
	asked []ratelimit.Bucket
	err   error
}

func (s *fakeStore) Take(ctx context.Context, b ratelimit.Bucket) (time.Duration, error) {
	s.asked = append(s.asked, b)
	return 0, errors.Join(s.err, ctx.Err())
}

func TestABucketKeepsItsIDWhenOtherRoutesChange(t *testing.T) {
	store := &fakeStore{}
	limiter := ratelimit.New(ratelimit.Store(store))
	apptest.Serve(t, limiter, route("/a", "5/1m")).Get("/a")
	apptest.Serve(t, route("/a", "5/1m", `params:"x"`), route("/b", "5/1m"), route("/a", "5/60s"), limiter).Get("/a")
	apptest.Serve(t, limiter, route("/a", "5/1h")).Get("/a")
	apptest.Client(t, mvc.Config{Prefix: "/shop"}, limiter, route("/a", "5/1m")).Get("/shop/a")

	first := store.asked[0]
	if first.Size != 5 || first.Interval != 12*time.Second || store.asked[1] != first {
		t.Errorf("the buckets are %v", store.asked[:2])
	}
	if slices.ContainsFunc(store.asked[2:], func(b ratelimit.Bucket) bool { return b.ID == first.ID }) {
		t.Error("another rate or prefix has the same bucket")
	}
}

func TestRequestsPassWhileTheStoreIsDown(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var log strings.Builder
		store := &fakeStore{err: errors.New("no route to host")}
		c := apptest.Client(t, mvc.Config{Logger: slog.New(slog.NewTextHandler(&log, nil))}, ratelimit.New(ratelimit.Store(store)), route("/", "1/1h"))
		log.Reset()
		for range 15 {
			c.Get("/").WantStatus(200)
			time.Sleep(time.Second)
		}
		for _, store.err = range []error{nil, store.err, nil, store.err, nil} { // a flapping store is no noisier
			c.Get("/").WantStatus(200)
		}
		const want = `level=ERROR msg="the store of rate limits failed, so requests pass uncounted" error="no route to host" uncounted=1
level=ERROR msg="the store of rate limits failed, so requests pass uncounted" error="no route to host" uncounted=10
level=INFO msg="the store of rate limits works again" uncounted=4
`
		if regexp.MustCompile(`time=\S+ `).ReplaceAllString(log.String(), "") != want {
			t.Errorf("the log is\n%s", &log)
		}
	})
}

func TestAClientThatHasLeftIsNoOutage(t *testing.T) {
	var log strings.Builder
	ran := false
	handler := mvc.Tagged(`rate:"1/1h"`, mvc.Handle("/", http.HandlerFunc(func(http.ResponseWriter, *http.Request) { ran = true })))
	app := apptest.New(t, mvc.Config{Logger: slog.New(slog.NewTextHandler(&log, nil))}, ratelimit.New(ratelimit.Store(&fakeStore{})), handler)
	log.Reset()
	ctx, leave := context.WithCancel(t.Context())
	leave()
	app.ServeHTTP(httptest.NewRecorder(), httptest.NewRequestWithContext(ctx, http.MethodGet, "/", nil))
	if ran || log.Len() > 0 {
		t.Errorf("the handler ran: %t; the log is %q", ran, &log)
	}
}

func heapInUse() int64 {
	runtime.GC()
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc) //nolint:gosec // no heap is that large
}

// The flood has half as many keys again as the table has slots, and empties each one's bucket.
func TestAFloodOfKeysFreesNobodyAndTakesNoMemory(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		app := apptest.New(t, mvc.Config{}, ratelimit.New(byHeader), route("/signin", "2/1m"), route("/flood", "1/24h"))
		c := mvctest.New(t, app)
		w, r := apptest.NewDiscard(), httptest.NewRequest(http.MethodGet, "/flood", nil)
		const clients, floodPerClient = 200, 1000
		for i := range clients {
			wantBurst(t, c, "/signin", 2, mvctest.Header("Key", "client "+strconv.Itoa(i)))
		}

		before := heapInUse()
		for i := range clients * floodPerClient {
			r.Header.Set("Key", strconv.Itoa(i))
			app.ServeHTTP(w, r)
			if i%floodPerClient == 0 { // these arrive during the flood
				wantBurst(t, c, "/signin", 2, mvctest.Header("Key", "client "+strconv.Itoa(clients+i/floodPerClient)))
			}
		}
		if grown := heapInUse() - before; grown > 1<<20 {
			t.Errorf("the heap has grown by %d bytes", grown)
		}
		for i := range 2 * clients {
			wantBurst(t, c, "/signin", 0, mvctest.Header("Key", "client "+strconv.Itoa(i)))
		}
	})
}

func TestAMemoryRemembersAsManyBucketsAsItsSizeHolds(t *testing.T) {
	for maxBytes, want := range map[int64]int{1: 16, 512: 16, 1 << 20: 100, 0: 100} {
		store := ratelimit.Memory(maxBytes)
		refuses := func(client byte) bool {
			wait, _ := store.Take(t.Context(), ratelimit.Bucket{ID: [32]byte{client}, Size: 1, Interval: time.Hour})
			return wait > 0
		}
		for client := range byte(100) {
			refuses(client)
		}
		// The oldest buckets stay, and the last slot has the newest.
		remembered := 0
		if refuses(99) {
			remembered++
		}
		for client := range byte(99) {
			if refuses(client) {
				remembered++
			}
		}
		if remembered != want {
			t.Errorf("Memory(%d) remembers %d of 100 clients, want %d", maxBytes, remembered, want)
		}
	}
}
