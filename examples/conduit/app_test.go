package main

import (
	"fmt"
	"log/slog"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/examples/conduit/store"
	"github.com/mvc/mvc/examples/internal/password"
	"github.com/mvc/mvc/mvctest"
)

const secret = "correct horse"

// site is an empty Conduit, and a client of it that is not signed in.
type site struct {
	*mvctest.Client
	app *mvc.App
	db  *store.Store
	log *strings.Builder
}

func newSite(t *testing.T) site {
	t.Helper()
	db, err := store.Open(t.Context(), filepath.Join(t.TempDir(), "conduit.db"))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = db.Close() })
	log := new(strings.Builder)
	app, err := newApp(t.Context(), db, password.Cost{MemoryKiB: 8, Passes: 1}, slog.New(slog.NewTextHandler(log, nil)))
	if err != nil {
		t.Fatal(err)
	}
	if err := app.Check(); err != nil {
		t.Fatal(err)
	}
	return site{Client: conforming(t, app), app: app, db: db, log: log}
}

// object is a JSON object. The tests write out the keys, as the application's own
// types would agree with any mistake in their tags.
type object = map[string]any

// wrapped sends fields under one key, as every body of the API is sent.
func wrapped(key string, fields object) mvctest.Option { return mvctest.JSON(object{key: fields}) }

func withToken(token string) mvctest.Option { return mvctest.Header("Authorization", "Token "+token) }

// inside returns the object under a key of the response.
func inside(res *mvctest.Response, key string) object {
	var body map[string]object
	res.Decode(&body)
	return body[key]
}

func tokenOf(res *mvctest.Response) string {
	token, _ := inside(res, "user")["token"].(string)
	return token
}

func registration(name string) object {
	return object{"username": name, "email": name + "@example.com", "password": secret}
}

// register returns a client that is signed in as a new user.
func register(c *mvctest.Client, name string) *mvctest.Client {
	return c.With(withToken(tokenOf(c.Post("/api/users", wrapped("user", registration(name))).WantStatus(201))))
}

func signIn(c *mvctest.Client, email, secret string) *mvctest.Response {
	return c.Post("/api/users/login", wrapped("user", object{"email": email, "password": secret}))
}

func draft(title string, tags ...string) object {
	fields := object{"title": title, "description": "About it", "body": "All about it"}
	if tags != nil {
		fields["tagList"] = tags
	}
	return fields
}

// publish returns the path of a new article.
func publish(c *mvctest.Client, title string, tags ...string) string {
	return pathOf(inside(c.Post("/api/articles", wrapped("article", draft(title, tags...))).WantStatus(201), "article"))
}

func pathOf(article object) string { return fmt.Sprint("/api/articles/", article["slug"]) }

// comment returns the path of a new comment.
func comment(c *mvctest.Client, article, body string) string {
	res := c.Post(article+"/comments", wrapped("comment", object{"body": body})).WantStatus(201)
	return fmt.Sprint(article, "/comments/", inside(res, "comment")["id"])
}

// profile is the profile of a user who has no bio and no image.
func profile(name string, following bool) object {
	return object{"username": name, "bio": nil, "image": nil, "following": following}
}

func failure(subject, message string) object {
	return object{"errors": object{subject: []string{message}}}
}

func timestamp(t *testing.T, value any) time.Time {
	t.Helper()
	parsed, err := time.Parse(time.RFC3339, fmt.Sprint(value))
	if err != nil || parsed.Year() < 2000 {
		t.Errorf("%v is not a recent timestamp (%v)", value, err)
	}
	return parsed
}
