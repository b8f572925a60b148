package store

import "testing"

func TestUsers(t *testing.T) {
	s, ctx := newStore(t), t.Context()
	ada := must(s.CreateUser(ctx, "Ada", "Ada@example.com", "hash"))
	same(t, ada, User{ID: ada.ID, Username: "Ada", Email: "Ada@example.com", PasswordHash: "hash"})
	same(t, must(s.UserByEmail(ctx, "ada@EXAMPLE.com")), ada)
	same[error](t, errOf(s.UserByEmail(ctx, "bob@example.com")), &NotFoundError{Kind: "user"})
	same[error](t, errOf(s.UpdateUser(ctx, ada.ID+1, UserChanges{})), &NotFoundError{Kind: "user"})

	ada.Bio, ada.Image = new("counts"), new("a.png")
	same(t, must(s.UpdateUser(ctx, ada.ID, UserChanges{Bio: ada.Bio, Image: ada.Image})), ada)
	ada.Username, ada.PasswordHash, ada.Bio = "ADA", "other", nil
	must(s.UpdateUser(ctx, ada.ID, UserChanges{Username: new("ADA"), Email: &ada.Email, PasswordHash: new("other"), Bio: new("")}))
	same(t, must(s.User(ctx, ada.ID)), ada)
}

func TestNamesAndAddressesAreUnique(t *testing.T) {
	s, ctx := newStore(t), t.Context()
	addUser(t, s, "ada")
	bob := addUser(t, s, "bob")
	for _, tc := range []struct {
		username, email string
		want            []string
	}{
		{"ADA", "new@example.com", []string{"username"}},
		{"new", "ADA@example.com", []string{"email"}},
		{"ada", "ada@example.com", []string{"username", "email"}},
	} {
		want := &TakenError{Fields: tc.want}
		same[error](t, errOf(s.CreateUser(ctx, tc.username, tc.email, "hash")), want)
		same[error](t, errOf(s.UpdateUser(ctx, bob, UserChanges{Username: &tc.username, Email: &tc.email})), want)
	}
}

func TestFollowing(t *testing.T) {
	s, ctx := newStore(t), t.Context()
	ada, bob, cy := addUser(t, s, "ada"), addUser(t, s, "bob"), addUser(t, s, "cy")
	must(s.SetFollowing(ctx, cy, "bob", true))
	for _, following := range []bool{true, true, false, false} {
		same(t, must(s.SetFollowing(ctx, ada, "bob", following)), Profile{Username: "bob", Following: following})
		same(t, must(s.Profile(ctx, ada, "bob")).Following, following)
		same(t, must(s.Profile(ctx, cy, "bob")).Following, true)
		same(t, must(s.Profile(ctx, bob, "ada")).Following, false)
		same(t, must(s.Profile(ctx, 0, "bob")).Following, false)
		same[error](t, errOf(s.SetFollowing(ctx, ada, "nobody", following)), &NotFoundError{Kind: "profile"})
	}
}
