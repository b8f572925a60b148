package store

import (
	"strings"
	"testing"
)

func TestSlugStem(t *testing.T) {
	for title, want := range map[string]string{
		"  Hello,   World! ":           "hello-world",
		"Don’t say 'no'":               "dont-say-no",
		"a/b?c#d%e..":                  "a-b-c-d-e",
		"Cafe\u0301 Ｎo２":               "café-no2",
		"Привет, мир":                  "привет-мир",
		"お茶の話":                         "お茶の話",
		"नमस्ते दुनिया":                "नमस्ते-दुनिया",
		"مرحبا بالعالم":                "مرحبا-بالعالم",
		"\u2764\ufe0f ???":             "article",
		strings.Repeat("語", 200):       strings.Repeat("語", 60),
		strings.Repeat("a", 59) + " b": strings.Repeat("a", 59),
	} {
		same(t, slugStem(title), want)
	}
}

func TestSlugsAreNeverShared(t *testing.T) {
	s := newStore(t)
	ada := addUser(t, s, "ada")
	same(t, addArticle(t, s, ada, "Tea 2"), "tea-2-1")
	same(t, addArticle(t, s, ada, "Tea"), "tea-2")
	same(t, addArticle(t, s, ada, "Tea"), "tea-3")
	same(t, s.DeleteArticle(t.Context(), ada, "tea-3"), nil)
	same(t, addArticle(t, s, ada, "Tea"), "tea-4")
}

func TestTextIsKeptAsWritten(t *testing.T) {
	s := newStore(t)
	odd := []string{"z", `"\`, "a,b", "nul\x00inside", "nul\x00other", "007", "null", "[1]", "😀", "2024-01-02 03:04:05"}
	body := strings.Join(odd, "")
	a := must(s.CreateArticle(t.Context(), addUser(t, s, "ada"), Draft{Title: "T", Body: body, Tags: append(odd, "z")}))
	same(t, a.Tags, odd)
	same(t, a.Body, body)
}

func TestUpdateArticle(t *testing.T) {
	s, ctx := newStore(t), t.Context()
	ada, bob := addUser(t, s, "ada"), addUser(t, s, "bob")
	slug := addArticle(t, s, ada, "Tea", "green", "black")
	// As if the clock had been set back by a day since.
	must(s.db.Writer.ExecContext(ctx, `UPDATE articles SET updated_at = updated_at + 86400000000`))
	want := must(s.Article(ctx, ada, slug))

	got := must(s.UpdateArticle(ctx, ada, slug, ArticleChanges{Body: new("new")}))
	same(t, got.UpdatedAt.After(want.UpdatedAt), true)
	want.Body, want.UpdatedAt = "new", got.UpdatedAt
	same(t, got, want)

	same[error](t, errOf(s.UpdateArticle(ctx, bob, slug, ArticleChanges{Body: new("x")})), &NotAuthorError{Kind: "article"})
	same(t, must(s.Article(ctx, ada, slug)), want)

	got = must(s.UpdateArticle(ctx, ada, slug, ArticleChanges{Title: new("Coffee"), Tags: new([]string(nil))}))
	same(t, got.Slug, "coffee-1")
	same(t, len(got.Tags), 0)
	same[error](t, errOf(s.UpdateArticle(ctx, ada, slug, ArticleChanges{})), &NotFoundError{Kind: "article"})
}

func TestDeleteArticleLeavesNothing(t *testing.T) {
	s, ctx := newStore(t), t.Context()
	ada, bob := addUser(t, s, "ada"), addUser(t, s, "bob")
	slug := addArticle(t, s, ada, "Tea", "green")
	must(s.SetFavorite(ctx, bob, slug, true))
	must(s.CreateComment(ctx, bob, slug, "yes"))

	same[error](t, s.DeleteArticle(ctx, bob, slug), &NotAuthorError{Kind: "article"})
	same(t, s.DeleteArticle(ctx, ada, slug), nil)
	for _, table := range []string{"articles", "tags", "favorites", "comments"} {
		same(t, table+value(t, s, "SELECT count(*) FROM "+table), table+"0")
	}
}

func TestFavoritesCountEachUserOnce(t *testing.T) {
	s, ctx := newStore(t), t.Context()
	ada, bob := addUser(t, s, "ada"), addUser(t, s, "bob")
	slug := addArticle(t, s, ada, "Tea")
	for _, step := range []struct {
		user     int64
		favorite bool
		count    int
	}{{bob, true, 1}, {bob, true, 1}, {ada, true, 2}, {bob, false, 1}, {bob, false, 1}} {
		a := must(s.SetFavorite(ctx, step.user, slug, step.favorite))
		same(t, a.Favorited, step.favorite)
		same(t, a.FavoritesCount, step.count)
	}
}

func TestTagsByUse(t *testing.T) {
	s := newStore(t)
	ada := addUser(t, s, "ada")
	addArticle(t, s, ada, "One", "c", "b")
	addArticle(t, s, ada, "Two", "a", "c")
	same(t, must(s.Tags(t.Context())), []string{"c", "a", "b"})
}

func TestComments(t *testing.T) {
	s, ctx := newStore(t), t.Context()
	ada, bob := addUser(t, s, "ada"), addUser(t, s, "bob")
	tea, coffee := addArticle(t, s, ada, "Tea"), addArticle(t, s, ada, "Coffee")
	first, second := must(s.CreateComment(ctx, bob, tea, "first")), must(s.CreateComment(ctx, ada, tea, "second"))
	same(t, must(s.Comments(ctx, 0, tea)), []Comment{second, first})
	same(t, must(s.Comments(ctx, 0, coffee)), nil)

	same[error](t, s.DeleteComment(ctx, ada, tea, first.ID), &NotAuthorError{Kind: "comment"})
	same[error](t, s.DeleteComment(ctx, bob, coffee, first.ID), &NotFoundError{Kind: "comment"})
	same[error](t, s.DeleteComment(ctx, bob, "none", first.ID), &NotFoundError{Kind: "article"})
	same(t, s.DeleteComment(ctx, bob, tea, first.ID), nil)
	same(t, must(s.Comments(ctx, 0, tea)), []Comment{second})
}
