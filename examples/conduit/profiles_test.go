package main

import (
	"net/url"
	"testing"
)

func TestFollowing(t *testing.T) {
	s := newSite(t)
	ada, bob := register(s.Client, "ada"), register(s.Client, "bob")
	followed, notFollowed := object{"profile": profile("bob", true)}, object{"profile": profile("bob", false)}

	ada.Get("/api/profiles/bob").WantStatus(200).WantJSON(notFollowed)
	for range 2 {
		ada.Post("/api/profiles/bob/follow").WantStatus(200).WantJSON(followed)
	}
	ada.Get("/api/profiles/bob").WantJSON(followed)
	s.Get("/api/profiles/bob").WantStatus(200).WantJSON(notFollowed)
	bob.Get("/api/profiles/ada").WantJSONAt("profile.following", false)

	for range 2 {
		ada.Delete("/api/profiles/bob/follow").WantStatus(200).WantJSON(notFollowed)
	}
	ada.Get("/api/profiles/bob").WantJSON(notFollowed)
}

func TestProfileFollowsTheAccount(t *testing.T) {
	s := newSite(t)
	register(s.Client, "ada").
		Put("/api/user", wrapped("user", object{"username": "Ада L.; 100%", "bio": "Counts", "image": "a.png"})).WantStatus(200)

	s.Get("/api/profiles/" + url.PathEscape("Ада L.; 100%")).WantStatus(200).
		WantJSON(`{"profile": {"username": "Ада L.; 100%", "bio": "Counts", "image": "a.png", "following": false}}`)
	s.Get("/api/profiles/ada").WantStatus(404)
}
