package main

import (
	"fmt"
	"maps"
	"net/url"
	"strings"
	"testing"

	"github.com/mvc/mvc/mvctest"
)

func TestPublishReadAndDelete(t *testing.T) {
	s := newSite(t)
	ada := register(s.Client, "ada")

	res := ada.Post("/api/articles", wrapped("article", draft("On Tea", "tea", "china"))).WantStatus(201)
	created := inside(res, "article")["createdAt"]
	timestamp(t, created)
	want := object{
		"slug": "on-tea-1", "title": "On Tea", "description": "About it", "body": "All about it",
		"tagList": []string{"tea", "china"}, "createdAt": created, "updatedAt": created,
		"favorited": false, "favoritesCount": 0, "author": profile("ada", false),
	}
	res.WantJSON(object{"article": want})
	s.Get("/api/articles/on-tea-1").WantStatus(200).WantJSON(object{"article": want})
	delete(want, "body")
	s.Get("/api/articles").WantStatus(200).WantJSON(object{"articles": []object{want}, "articlesCount": 1})
	s.Get("/api/tags").WantStatus(200).WantJSON(`{"tags": ["china", "tea"]}`)

	ada.Delete("/api/articles/on-tea-1").WantStatus(204).WantBody("")
	s.Get("/api/articles/on-tea-1").WantStatus(404).WantJSON(failure("article", "not found"))
	s.Get("/api/articles").WantStatus(200).WantJSON(`{"articles": [], "articlesCount": 0}`)
	s.Get("/api/tags").WantStatus(200).WantJSON(`{"tags": []}`)
}

func TestEveryTitleIsReachable(t *testing.T) {
	ada := register(newSite(t).Client, "ada")
	seen := map[string]bool{}
	for _, title := range []string{"Feed", "Twice", "Twice", "..", "a/b?c#d%", "お茶の話", "Привет, мир", "🍵", strings.Repeat("長", 1000)} {
		path := publish(ada, title)
		ada.Get(path).WantStatus(200).WantJSONAt("article.title", title).WantJSONAt("article.tagList", []string{})
		if seen[path] {
			t.Errorf("two articles are at %s", path)
		}
		seen[path] = true
	}
}

func TestArticleInputIsChecked(t *testing.T) {
	ada := register(newSite(t).Client, "ada")
	path := publish(ada, "On Tea", "tea")
	before := ada.Get(path).Body
	refused := func(field string, value any) {
		t.Helper()
		fields := draft("On Coffee")
		fields[field] = value
		ada.Post("/api/articles", wrapped("article", fields)).WantStatus(422).WantJSON(failure(field, "can't be blank"))
		ada.Put(path, wrapped("article", fields)).WantStatus(422).WantJSON(failure(field, "can't be blank"))
	}
	for _, field := range []string{"title", "description", "body"} {
		refused(field, "")
		refused(field, " \n")
		refused(field, nil)
	}
	refused("tagList", []string{"tea", ""})
	ada.Put(path, wrapped("article", object{"tagList": nil})).WantStatus(422).WantJSON(failure("tagList", "can't be blank"))
	ada.Put(path, mvctest.JSON(draft("Not wrapped"))).WantStatus(422).WantJSON(failure("article", "can't be blank"))

	ada.Get(path).WantJSON(before)
	ada.Get("/api/articles").WantJSONAt("articlesCount", 1)
}

func TestEditChangesOnlyWhatIsSent(t *testing.T) {
	ada := register(newSite(t).Client, "ada")
	want := inside(ada.Get(publish(ada, "On Tea", "tea", "china")), "article")
	for _, step := range []struct {
		sent object
		slug string
	}{
		{object{"body": "Less about it"}, "on-tea-1"},
		{object{"description": "Shorter"}, "on-tea-1"},
		{object{"title": "On tea!", "tagList": []string{"z", "a"}}, "on-tea-1"},
		{object{"tagList": []string{}}, "on-tea-1"},
		{object{"title": "On Coffee"}, "on-coffee-1"},
	} {
		res := ada.Put(pathOf(want), wrapped("article", step.sent)).WantStatus(200)
		updated := inside(res, "article")["updatedAt"]
		if !timestamp(t, updated).After(timestamp(t, want["updatedAt"])) {
			t.Errorf("updatedAt went from %v to %v", want["updatedAt"], updated)
		}
		maps.Copy(want, step.sent)
		want["slug"], want["updatedAt"] = step.slug, updated
		res.WantJSON(object{"article": want})
		ada.Get(pathOf(want)).WantJSON(object{"article": want})
	}
}

func TestFavorites(t *testing.T) {
	s := newSite(t)
	ada, bob := register(s.Client, "ada"), register(s.Client, "bob")
	path := publish(ada, "On Tea")
	article := inside(s.Get(path), "article")
	seenAs := func(favorited bool, count int) object {
		article["favorited"], article["favoritesCount"] = favorited, count
		return object{"article": article}
	}

	bob.Post(path + "/favorite").WantStatus(200).WantJSON(seenAs(true, 1))
	bob.Post(path + "/favorite").WantStatus(200).WantJSON(seenAs(true, 1))
	bob.Get(path).WantJSON(seenAs(true, 1))
	bob.Get("/api/articles").WantJSONAt("articles[0].favorited", true).WantJSONAt("articles[0].favoritesCount", 1)
	s.Get(path).WantJSON(seenAs(false, 1))
	ada.Post(path + "/favorite").WantJSON(seenAs(true, 2))
	bob.Delete(path + "/favorite").WantStatus(200).WantJSON(seenAs(false, 1))
}

// wantList checks the titles in a list, and its total.
func wantList(t *testing.T, res *mvctest.Response, titles string, total int) {
	t.Helper()
	var list struct{ Articles []object }
	res.WantStatus(200).WantJSONAt("articlesCount", total).Decode(&list)
	got := ""
	for _, article := range list.Articles {
		got += fmt.Sprint(article["title"])
	}
	if got != titles {
		t.Errorf("titles = %q, want %q", got, titles)
	}
}

func TestSearch(t *testing.T) {
	s := newSite(t)
	ada, bob := register(s.Client, "ada"), register(s.Client, "bob")
	bob.Post(publish(ada, "A", "c++") + "/favorite").WantStatus(200)
	publish(bob, "B", "c++")
	publish(ada, "C")

	wantList(t, s.Get("/api/articles"), "CBA", 3)
	wantList(t, s.Get("/api/articles?author=ada"), "CA", 2)
	wantList(t, s.Get("/api/articles?tag="+url.QueryEscape("c++")), "BA", 2)
	wantList(t, s.Get("/api/articles?favorited=bob"), "A", 1)
	wantList(t, s.Get("/api/articles?author=bob&favorited=bob"), "", 0)
	wantList(t, s.Get("/api/articles?author=nobody"), "", 0)
}

func TestFeed(t *testing.T) {
	s := newSite(t)
	ada, bob, cy := register(s.Client, "ada"), register(s.Client, "bob"), register(s.Client, "cy")
	path := publish(ada, "A")
	publish(bob, "B")
	publish(cy, "C")
	publish(ada, "D")
	const empty = `{"articles": [], "articlesCount": 0}`

	cy.Get("/api/articles/feed").WantStatus(200).WantJSON(empty)
	cy.Post("/api/profiles/ada/follow").WantStatus(200)
	wantList(t, cy.Get("/api/articles/feed"), "DA", 2)
	cy.Get("/api/articles/feed").WantJSON(cy.Get("/api/articles?author=ada").Body).
		WantJSONAt("articles[0].author", profile("ada", true))
	cy.Get(path).WantJSONAt("article.author.following", true)
	cy.Delete("/api/profiles/ada/follow").WantStatus(200)
	cy.Get("/api/articles/feed").WantJSON(empty)
}

func TestPaging(t *testing.T) {
	s := newSite(t)
	ada, bob := register(s.Client, "ada"), register(s.Client, "bob")
	bob.Post("/api/profiles/ada/follow").WantStatus(200)
	for _, title := range "abcdefghijklmnopqrstu" {
		publish(ada, string(title))
	}
	for _, list := range []string{"/api/articles", "/api/articles/feed"} {
		wantList(t, bob.Get(list), "utsrqponmlkjihgfedcb", 21)
		wantList(t, bob.Get(list+"?limit=1"), "u", 21)
		wantList(t, bob.Get(list+"?limit=2&offset=3"), "rq", 21)
		wantList(t, bob.Get(list+"?limit=99999&offset=19"), "ba", 21)
		wantList(t, bob.Get(list+"?offset=21"), "", 21)
		bob.Get(list + "?limit=0").WantStatus(422).WantJSON(failure("limit", "must be at least 1"))
		bob.Get(list + "?offset=-1").WantStatus(422).WantJSON(failure("offset", "must be at least 0"))
	}
}
