package main

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/mvc/mvc/mvctest"
)

func TestRegisterAndSignIn(t *testing.T) {
	s := newSite(t)
	account := func(token string) object {
		return object{"user": object{"username": "ada", "email": "ada@example.com", "bio": nil, "image": nil, "token": token}}
	}
	registered := s.Post("/api/users", wrapped("user", registration("ada"))).WantStatus(201)
	registered.WantJSON(account(tokenOf(registered)))
	signedIn := signIn(s.Client, "ada@example.com", secret).WantStatus(200)
	signedIn.WantJSON(account(tokenOf(signedIn)))

	for _, token := range []string{tokenOf(registered), tokenOf(signedIn)} {
		s.Get("/api/user", withToken(token)).WantStatus(200).WantJSON(account(token))
	}
}

func TestRegisterRefuses(t *testing.T) {
	s := newSite(t)
	register(s.Client, "ada")
	for _, tc := range []struct {
		field   string
		value   any
		status  int
		message string
	}{
		{"username", "", 422, "can't be blank"},
		{"username", " ", 422, "can't be blank"},
		{"username", nil, 422, "can't be blank"},
		{"email", "", 422, "can't be blank"},
		{"password", "", 422, "can't be blank"},
		{"email", "bob.example.com", 422, "is invalid"},
		{"username", "..", 422, "is invalid"},
		{"username", "a/b", 422, "is invalid"},
		{"username", "ada ", 422, "is invalid"},
		{"username", "a\nb", 422, "is invalid"},
		{"password", "1234567", 422, "must be at least 8 characters"},
		{"username", "ada", 409, "has already been taken"},
		{"username", "ADA", 409, "has already been taken"},
		{"email", "ada@example.com", 409, "has already been taken"},
	} {
		fields := registration("bob")
		fields[tc.field] = tc.value
		s.Post("/api/users", wrapped("user", fields)).WantStatus(tc.status).WantJSON(failure(tc.field, tc.message))
	}
	s.Post("/api/users", wrapped("user", registration("ada"))).WantStatus(409).
		WantJSON(`{"errors": {"username": ["has already been taken"], "email": ["has already been taken"]}}`)
	s.Post("/api/users", wrapped("user", object{"username": "bob"})).WantStatus(422).
		WantJSON(`{"errors": {"email": ["can't be blank"], "password": ["can't be blank"]}}`)
}

func TestSignInRefuses(t *testing.T) {
	s := newSite(t)
	register(s.Client, "ada")
	signIn(s.Client, "", secret).WantStatus(422).WantJSON(failure("email", "can't be blank"))
	signIn(s.Client, "ada@", secret).WantStatus(422).WantJSON(failure("email", "is invalid"))
	signIn(s.Client, "ada@example.com", "").WantStatus(422).WantJSON(failure("password", "can't be blank"))
	signIn(s.Client, "ada@example.com", "wrong").WantStatus(401).WantJSON(failure("credentials", "invalid"))
	signIn(s.Client, "bob@example.com", secret).WantStatus(401).WantJSON(failure("credentials", "invalid"))
}

func TestUpdateChangesOnlyWhatIsSent(t *testing.T) {
	s := newSite(t)
	ada := register(s.Client, "ada")
	want := inside(ada.Get("/api/user"), "user")
	for _, step := range []struct {
		field       string
		sent, reads any
	}{
		{"bio", "Counts", "Counts"}, {"image", "a.png", "a.png"},
		{"bio", "", nil}, {"bio", "Again", "Again"},
		{"image", nil, nil}, {"image", "b.png", "b.png"},
		{"username", "ada", "ada"}, {"username", "lovelace", "lovelace"}, {"email", "al@example.com", "al@example.com"},
		{"bio", nil, nil}, {"image", "", nil},
	} {
		want[step.field] = step.reads
		res := ada.Put("/api/user", wrapped("user", object{step.field: step.sent})).WantStatus(200).WantJSON(object{"user": want})
		s.Get("/api/user", withToken(tokenOf(res))).WantStatus(200).WantJSON(object{"user": want})
	}
	signIn(s.Client, "al@example.com", secret).WantStatus(200)
}

func TestUpdateRefuses(t *testing.T) {
	s := newSite(t)
	register(s.Client, "bob")
	ada := register(s.Client, "ada")
	before := ada.Get("/api/user").Body
	for _, tc := range []struct {
		field   string
		value   any
		status  int
		message string
	}{
		{"username", "", 422, "can't be blank"},
		{"username", nil, 422, "can't be blank"},
		{"username", "a/b", 422, "is invalid"},
		{"email", "", 422, "can't be blank"},
		{"email", nil, 422, "can't be blank"},
		{"email", "ada", 422, "is invalid"},
		{"password", nil, 422, "can't be blank"},
		{"password", "", 422, "must be at least 8 characters"},
		{"password", "1234567", 422, "must be at least 8 characters"},
		{"password", strings.Repeat("語", 7), 422, "must be at least 8 characters"},
		{"username", "bob", 409, "has already been taken"},
		{"email", "bob@example.com", 409, "has already been taken"},
	} {
		ada.Put("/api/user", wrapped("user", object{"bio": "Not kept", tc.field: tc.value})).
			WantStatus(tc.status).WantJSON(failure(tc.field, tc.message))
	}
	ada.Put("/api/user", wrapped("profile", object{"bio": "Not kept"})).WantStatus(422).WantJSON(failure("user", "can't be blank"))
	ada.Get("/api/user").WantJSON(before)
}

func TestChangingThePassword(t *testing.T) {
	s := newSite(t)
	ada, old := register(s.Client, "ada"), secret
	for _, next := range []string{
		"12345678", strings.Repeat(" ", 8), strings.Repeat("x", 64), strings.Repeat("語", 64), strings.Repeat("語", 63) + "!",
	} {
		ada.Put("/api/user", wrapped("user", object{"password": next})).WantStatus(200)
		signIn(s.Client, "ada@example.com", next).WantStatus(200)
		signIn(s.Client, "ada@example.com", old).WantStatus(401)
		old = next
	}
}

func TestSignInsAreThrottled(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := newSite(t)
		ada := register(s.Client, "ada")
		for range 20 {
			signIn(s.Client, "ada@example.com", "a wrong guess").WantStatus(401)
		}
		signIn(s.With(mvctest.Header("Origin", "https://front.example")), "ada@example.com", secret).WantStatus(429).
			WantHeader("Retry-After", "3").WantHeader("Access-Control-Expose-Headers", "Retry-After").
			WantJSON(failure("request", "Too many requests. Try again in 3 s."))

		signIn(s.Client, "ADA@example.com", secret).WantStatus(429)

		ada.Get("/api/user").WantStatus(200)
		signIn(s.Client, "bob@example.com", secret).WantStatus(401)
		elsewhere := s.With(func(r *http.Request) { r.RemoteAddr = "198.51.100.7:1" })
		signIn(elsewhere, "ada@example.com", secret).WantStatus(200)
		time.Sleep(3 * time.Second)
		signIn(s.Client, "ada@example.com", secret).WantStatus(200)
	})
}

func TestGuessesFromOneIPv6NetworkCountTogether(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := newSite(t)
		from := func(host int) *mvctest.Client {
			return s.With(func(r *http.Request) { r.RemoteAddr = fmt.Sprintf("[2001:db8::%x]:1", host) })
		}
		for host := range 20 {
			signIn(from(host), "ada@example.com", "a wrong guess").WantStatus(401)
		}
		signIn(from(20), "ada@example.com", "a wrong guess").WantStatus(429)
	})
}

// RealWorld's suite signs in five times, with new accounts for each run.
func TestOneAddressHasRoomForTwentyRunsOfTheSuite(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := newSite(t)
		for run := range 20 {
			name := fmt.Sprint("user", run)
			register(s.Client, name)
			signIn(s.Client, name+"@example.com", secret).WantStatus(200)
			signIn(s.Client, "", secret).WantStatus(422)
			signIn(s.Client, name+"@example.com", "").WantStatus(422)
			signIn(s.Client, name+"@", secret).WantStatus(422)
			signIn(s.Client, name+"@example.com", "a wrong guess").WantStatus(401)
		}
		signIn(s.Client, "another@example.com", secret).WantStatus(429).WantHeader("Retry-After", "1")
	})
}
