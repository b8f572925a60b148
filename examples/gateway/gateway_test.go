package main

import (
	"bufio"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/mvc/mvc/mvctest"
)

func start(t *testing.T) (gateway http.Handler, visitor, admin *mvctest.Client) {
	t.Helper()
	gateway, err := newGateway("secret")
	if err != nil {
		t.Fatal(err)
	}
	visitor = mvctest.New(t, gateway)
	return gateway, visitor, visitor.With(mvctest.Header("Authorization", "Bearer secret"))
}

func post(admin *mvctest.Client, texts ...string) {
	for _, text := range texts {
		admin.Post("/admin/notices", mvctest.JSON(Draft{text})).WantStatus(201)
	}
}

func TestTheApplicationsShareTheBoardAndDifferInASetting(t *testing.T) {
	_, visitor, admin := start(t)
	visitor.Follow(visitor.Get("/")).WantJSON(`[]`)
	post(admin, "a", "b", "c", "d")
	visitor.Get("/status/notices").WantHeader("Site", "Harbour status").WantJSON([]Notice{{2, "b"}, {3, "c"}, {4, "d"}})
	admin.Get("/admin/notices").WantHeader("Site", "Harbour status").WantJSON([]Notice{{1, "a"}, {2, "b"}, {3, "c"}, {4, "d"}})
}

func TestOnlyTheAdminPosts(t *testing.T) {
	_, visitor, admin := start(t)
	visitor.Post("/admin/notices", mvctest.JSON(Draft{"a"})).WantStatus(401)
	admin.Post("/status/notices", mvctest.JSON(Draft{"a"})).WantStatus(405)
	admin.Post("/admin/notices", mvctest.JSON(Draft{})).WantFieldError("text", "required")
}

// watch opens the stream, and returns a check of its next event. The server's
// Close waits for the handler, so a stream that outlives its client hangs the test.
func watch(t *testing.T, gateway http.Handler, lastID string) (wantEvent func(data string)) {
	t.Helper()
	server := httptest.NewServer(gateway)
	t.Cleanup(server.Close)
	r, err := http.NewRequestWithContext(t.Context(), http.MethodGet, server.URL+"/status/notices/live", nil)
	if err != nil {
		t.Fatal(err)
	}
	r.Header.Set("Last-Event-ID", lastID)
	res, err := server.Client().Do(r)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = res.Body.Close() })
	lines := bufio.NewScanner(res.Body)
	return func(want string) {
		t.Helper()
		for lines.Scan() {
			if data, ok := strings.CutPrefix(lines.Text(), "data:"); ok {
				if strings.TrimSpace(data) != want {
					t.Fatalf("got %s, want %s", data, want)
				}
				return
			}
		}
		t.Fatalf("the stream ended before %s: %v", want, lines.Err())
	}
}

func TestANoticeReachesThoseWhoWatch(t *testing.T) {
	gateway, _, admin := start(t)
	first := watch(t, gateway, "")
	first("no news")
	post(admin, "a", "b")
	first(`{"id":1,"text":"a"}`)
	first(`{"id":2,"text":"b"}`)

	resumed := watch(t, gateway, "1")
	resumed(`{"id":2,"text":"b"}`)
	post(admin, "c")
	first(`{"id":3,"text":"c"}`)
	resumed(`{"id":3,"text":"c"}`)

	watch(t, gateway, "99")(`{"id":1,"text":"a"}`)
}
