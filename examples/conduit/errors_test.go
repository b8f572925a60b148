package main

import (
	"strings"
	"testing"

	"github.com/mvc/mvc/examples/conduit/auth"
	"github.com/mvc/mvc/mvctest"
)

// send sends a request that is written as "METHOD /path".
func send(c *mvctest.Client, request string, options ...mvctest.Option) *mvctest.Response {
	method, path, _ := strings.Cut(request, " ")
	return c.Do(method, path, options...)
}

// Each request is also wrong in every other way that it can be.
func TestTheTokenIsCheckedFirst(t *testing.T) {
	s := newSite(t)
	for _, request := range []string{
		"GET /api/user", "PUT /api/user",
		"POST /api/profiles/nobody/follow", "DELETE /api/profiles/nobody/follow",
		"GET /api/articles/feed?limit=x", "POST /api/articles", "PUT /api/articles/none", "DELETE /api/articles/none",
		"POST /api/articles/none/favorite", "DELETE /api/articles/none/favorite",
		"POST /api/articles/none/comments", "DELETE /api/articles/none/comments/x",
	} {
		for _, body := range []mvctest.Option{mvctest.JSON(`{`), mvctest.Body("text/csv", "a"), mvctest.Body("", "")} {
			send(s.Client, request, body).WantStatus(401).
				WantJSON(failure("token", "is missing")).WantHeader("WWW-Authenticate", "Token")
			send(s.Client, request, body, withToken("bad")).WantStatus(401).WantJSON(failure("token", "is invalid"))
		}
	}
}

func TestTokensThatNameNobody(t *testing.T) {
	s := newSite(t)
	register(s.Client, "ada")
	key, err := s.db.SigningKey(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	ofNoUser, err := auth.NewTokens(key).Issue(99)
	if err != nil {
		t.Fatal(err)
	}
	ofAnotherSite := tokenOf(register(newSite(t).Client, "ada").Get("/api/user"))

	for _, path := range []string{"/api/user", "/api/articles"} {
		for _, token := range []string{ofNoUser, ofAnotherSite} {
			s.Get(path, withToken(token)).WantStatus(401).WantJSON(failure("token", "is invalid"))
		}
	}
	for _, header := range []string{"Token", "Basic YTpi"} {
		s.Get("/api/user", mvctest.Header("Authorization", header)).WantStatus(401).WantJSON(failure("token", "is missing"))
		s.Get("/api/articles", mvctest.Header("Authorization", header)).WantStatus(200)
	}
}

func TestUnknownRecords(t *testing.T) {
	ada := register(newSite(t).Client, "ada")
	article := publish(ada, "On Tea")
	comment(ada, publish(ada, "On Coffee"), "This one has the id 1")
	body := mvctest.JSON(`{"article": {"body": "x"}, "comment": {"body": "x"}}`)
	for kind, requests := range map[string][]string{
		"profile": {"GET /api/profiles/nobody", "POST /api/profiles/nobody/follow", "DELETE /api/profiles/nobody/follow"},
		"article": {
			"GET /api/articles/none", "PUT /api/articles/none", "DELETE /api/articles/none",
			"POST /api/articles/none/favorite", "DELETE /api/articles/none/favorite",
			"GET /api/articles/none/comments", "POST /api/articles/none/comments", "DELETE /api/articles/none/comments/99",
		},
		"comment": {"DELETE " + article + "/comments/99", "DELETE " + article + "/comments/1"},
	} {
		for _, request := range requests {
			send(ada, request, body).WantStatus(404).WantJSON(failure(kind, "not found"))
		}
	}
}

func TestOnlyTheAuthorChangesAThing(t *testing.T) {
	s := newSite(t)
	ada, bob := register(s.Client, "ada"), register(s.Client, "bob")
	article := publish(ada, "On Tea")
	bobs := comment(bob, article, "Mine")
	before := s.Get(article).Body

	bob.Put(article, wrapped("article", object{"body": "x"})).WantStatus(403).WantJSON(failure("article", "forbidden"))
	bob.Delete(article).WantStatus(403).WantJSON(failure("article", "forbidden"))
	ada.Delete(bobs).WantStatus(403).WantJSON(failure("comment", "forbidden"))

	s.Get(article).WantJSON(before)
	s.Get(article+"/comments").WantJSONAt("comments[0].body", "Mine")
}

func TestTheFrameworksErrorsHaveTheSameShape(t *testing.T) {
	ada := register(newSite(t).Client, "ada")
	nothing := mvctest.Body("", "")
	for _, tc := range []struct {
		request string
		option  mvctest.Option
		status  int
		subject string
	}{
		{"GET /", nothing, 404, "request"},
		{"GET /api/nothing", mvctest.Header("Accept", "text/html"), 404, "request"},
		{"GET /api/articles/none", mvctest.Header("Accept", "text/html,*/*;q=0.8"), 404, "article"},
		{"POST /api/users", mvctest.Header("Sec-Fetch-Site", "cross-site"), 403, "request"},
		{"PATCH /api/user", nothing, 405, "request"},
		{"GET /api/tags", mvctest.Header("Accept", "text/csv"), 406, "request"},
		{"GET /api/articles?limit=many", nothing, 400, "limit"},
		{"DELETE /api/articles/none/comments/x", nothing, 400, "id"},
		{"POST /api/articles", nothing, 400, "request"},
		{"POST /api/articles", mvctest.JSON(`{"article":`), 400, "request"},
		{"POST /api/articles", mvctest.JSON(`[]`), 400, "request"},
		{"PUT /api/user", mvctest.JSON(`{"user": {"bio": 7}}`), 400, "bio"},
		{"POST /api/articles", mvctest.Body("text/csv", "a,b"), 415, "request"},
		{"POST /api/articles", wrapped("article", draft(strings.Repeat("x", 1<<20))), 413, "request"},
	} {
		var body map[string]map[string][]string
		res := send(ada, tc.request, tc.option).WantStatus(tc.status).Decode(&body)
		if messages := body["errors"][tc.subject]; len(body) != 1 || len(messages) != 1 || messages[0] == "" {
			t.Errorf("%s: body = %s, want only errors, with one message about %s", tc.request, res.Body, tc.subject)
		}
	}
	ada.Post("/api/tags").WantStatus(405).WantHeader("Allow", "GET, HEAD, OPTIONS")
}

func TestAnInternalErrorIsLoggedAndNotShown(t *testing.T) {
	s := newSite(t)
	if err := s.db.Close(); err != nil {
		t.Fatal(err)
	}
	s.Get("/api/tags").WantStatus(500).WantJSON(failure("request", "internal server error"))
	if got := s.log.String(); strings.Count(got, "database is closed") != 1 {
		t.Errorf("log = %q, want the cause once", got)
	}
}
