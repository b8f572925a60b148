package main

import (
	"log/slog"
	"os"
	"path/filepath"
	"testing"
	"testing/synctest"
	"time"

	"github.com/mvc/mvc/examples/conduit/store"
	"github.com/mvc/mvc/examples/internal/password"
	"github.com/mvc/mvc/mvctest"
)

// testdata/v1.sqlite was written by version 1 of the schema, and is never changed
// or made anew. Its users are invented, and its rows date from the first three
// hours of the year 2000, when the clock of [synctest.Test] starts.
func TestADatabaseOfVersion1Opens(t *testing.T) {
	// The sample's own key signed it, for bob.
	const bobs = "eyJhbGciOiJIUzI1NiIsInR5cCI6IkpXVCJ9.eyJzdWIiOiIyIiwiZXhwIjo5NDc5MDUyMDB9.-2oZZiFuMuaki-KGIay8mbjtkq6nqI1-tMBlYj9BhwM"
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS("testdata")); err != nil {
		t.Fatal(err)
	}
	synctest.Test(t, func(t *testing.T) {
		time.Sleep(24 * time.Hour)
		db, err := store.Open(t.Context(), filepath.Join(dir, "v1.sqlite"))
		if err != nil {
			t.Fatal(err)
		}
		defer func() { _ = db.Close() }()
		app, err := newApp(t.Context(), db, password.Cost{MemoryKiB: 8, Passes: 1}, slog.New(slog.DiscardHandler))
		if err != nil {
			t.Fatal(err)
		}
		c := mvctest.New(t, app)
		bob := c.With(withToken(bobs))

		const article = "/api/articles/green-tea-1"
		bob.Get(article).WantStatus(200).WantJSONAt("article", object{
			"slug": "green-tea-1", "title": "Green tea", "description": "About it", "body": "お茶の話", "tagList": []string{"tea", "green"},
			"createdAt": "2000-01-01T01:00:00Z", "updatedAt": "2000-01-01T02:00:00Z", "favorited": true, "favoritesCount": 1,
			"author": object{"username": "ada", "bio": "Drinks 茶", "image": "https://example.com/ada.png", "following": true},
		})
		bob.Get(article+"/comments").WantJSONAt("comments", []object{{
			"id": 1, "body": "Sehr schön", "createdAt": "2000-01-01T03:00:00Z", "updatedAt": "2000-01-01T03:00:00Z", "author": profile("bob", false),
		}})
		bob.Get("/api/articles/feed").WantJSONAt("articlesCount", 1).WantJSONAt("articles[0].slug", "green-tea-1")
		c.Get("/api/tags").WantJSONAt("tags", []string{"green", "tea"})
		signIn(c, "ada@example.com", secret).WantStatus(200).WantJSONAt("user.username", "ada")

		if got := publish(bob, "Black tea"); got != "/api/articles/black-tea-3" {
			t.Errorf("a new article is at %s, want the id 3: 2 was that of a deleted one", got)
		}
	})
}
