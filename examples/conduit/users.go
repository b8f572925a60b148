package main

import (
	"context"
	"strings"
	"unicode"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/addon/ratelimit"
	"github.com/mvc/mvc/examples/conduit/auth"
	"github.com/mvc/mvc/examples/conduit/store"
	"github.com/mvc/mvc/examples/internal/password"
)

// Users serves registration, sign-in and the user's own account.
type Users struct {
	mvc.RestController `path:"/api" security:"token"`

	_ mvc.Post `path:"/users" handler:"Register" status:"201" security:"none" summary:"Register"`
	_ mvc.Post `path:"/users/login" handler:"SignIn" security:"none" rate:"100/1m" summary:"Sign in"`
	_ mvc.Get  `path:"/user" handler:"Show" summary:"Read your account"`
	_ mvc.Put  `path:"/user" handler:"Update" summary:"Change your account"`

	Store     *store.Store
	Tokens    *auth.Tokens
	Passwords *password.Hasher
	Guesses   ratelimit.Buckets
}

// Registration is the input of [Users.Register].
type Registration struct {
	User struct {
		Username string `json:"username" validate:"notblank,max=100,username" example:"ada"`
		Email    string `json:"email" validate:"notblank,max=254,email" example:"ada@example.com"`
		Password string `json:"password" validate:"required,min=8,max=256" example:"correct horse"`
	} `json:"user"`
}

// Credentials is the input of [Users.SignIn].
type Credentials struct {
	User struct {
		Email    string `json:"email" validate:"notblank,max=254,email" example:"ada@example.com"`
		Password string `json:"password" validate:"required,max=256" example:"correct horse"`
	} `json:"user"`
}

// UserUpdate is the input of [Users.Update].
type UserUpdate struct {
	User *struct {
		Username mvc.Optional[string] `json:"username" validate:"notnull,notblank,max=100,username"`
		Email    mvc.Optional[string] `json:"email" validate:"notnull,notblank,max=254,email"`
		Password mvc.Optional[string] `json:"password" validate:"notnull,min=8,max=256"`
		Bio      mvc.Optional[string] `json:"bio" validate:"max=10000"`
		Image    mvc.Optional[string] `json:"image" validate:"max=2000"`
	} `json:"user" validate:"required"`
}

// validUsername is the rule "username": a name must be visible, and usable
// as one segment of its profile's path.
func validUsername(name, _ string) bool {
	return name != "." && name != ".." && name == strings.TrimSpace(name) &&
		!strings.ContainsAny(name, `/\`) && !strings.ContainsFunc(name, unicode.IsControl)
}

// UserBody is the response of every method of [Users].
type UserBody struct {
	User Account `json:"user"`
}

// Account is what users may read about themselves.
type Account struct {
	Username string  `json:"username"`
	Email    string  `json:"email"`
	Bio      *string `json:"bio"`
	Image    *string `json:"image"`
	Token    string  `json:"token"`
}

func userBody(u store.User, token string) UserBody {
	return UserBody{Account{Username: u.Username, Email: u.Email, Bio: u.Bio, Image: u.Image, Token: token}}
}

// Register makes an account and signs it in.
func (c *Users) Register(ctx context.Context, in mvc.Body[Registration]) (UserBody, error) {
	sent := in.Value.User
	hash, err := c.Passwords.Hash(ctx, sent.Password)
	if err != nil {
		return UserBody{}, err
	}
	user, err := c.Store.CreateUser(ctx, sent.Username, sent.Email, hash)
	if err != nil {
		return UserBody{}, err
	}
	token, err := c.Tokens.Issue(user.ID)
	return userBody(user, token), err
}

// SignInError says that an address and a password do not go together.
type SignInError struct{}

// Error does not say which of the two is wrong.
func (*SignInError) Error() string { return "invalid credentials" }

// SignIn gives a token for an address and its password. An unknown address gets
// the same response as a wrong password, after the same work.
func (c *Users) SignIn(ctx context.Context, x *mvc.Exchange, in mvc.Body[Credentials]) (UserBody, error) {
	sent := in.Value.User
	if err := countGuess(x, c.Guesses, sent.Email); err != nil {
		return UserBody{}, err
	}
	user, err := c.Store.UserByEmail(ctx, sent.Email)
	if err != nil && !isNotFound(err) {
		return UserBody{}, err
	}
	ok, err := c.Passwords.Match(ctx, user.PasswordHash, sent.Password)
	if err != nil {
		return UserBody{}, err
	}
	if !ok {
		return UserBody{}, &SignInError{}
	}
	token, err := c.Tokens.Issue(user.ID)
	return userBody(user, token), err
}

// Show returns the account. The token is the request's own: if a token could be
// exchanged for a newer one, a sign-in would never expire.
func (*Users) Show(me CurrentUser) UserBody {
	return userBody(me.User, me.Token)
}

// Update changes the fields that were sent.
func (c *Users) Update(ctx context.Context, me CurrentUser, in mvc.Body[UserUpdate]) (UserBody, error) {
	sent := in.Value.User
	changes := store.UserChanges{
		Username: change(sent.Username), Email: change(sent.Email), Bio: change(sent.Bio), Image: change(sent.Image),
	}
	if text, ok := sent.Password.Get(); ok {
		hash, err := c.Passwords.Hash(ctx, text)
		if err != nil {
			return UserBody{}, err
		}
		changes.PasswordHash = &hash
	}
	user, err := c.Store.UpdateUser(ctx, me.ID, changes)
	return userBody(user, me.Token), err
}
