package main

import (
	"errors"
	"strings"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/examples/conduit/auth"
	"github.com/mvc/mvc/examples/conduit/store"
)

// CurrentUser is the argument of a handler that needs a signed-in user. A
// request without one gets a 401 before any of its input is read.
type CurrentUser struct {
	store.User
	// Token is the one that the request came with.
	Token string
}

// Viewer is the argument of a handler that anybody may call. A request needs no
// token, but a bad one is 401, so that a client learns that its sign-in has ended.
type Viewer struct {
	// ID is the signed-in user's, or zero.
	ID int64
}

// SignInError says that a request is not authenticated.
type SignInError struct {
	Subject, Reason string
}

// Error joins the subject and the reason, as in "token is missing".
func (e *SignInError) Error() string { return e.Subject + " " + e.Reason }

var (
	errNoToken        = &SignInError{"token", "is missing"}
	errBadToken       = &SignInError{"token", "is invalid"}
	errBadCredentials = &SignInError{"credentials", "invalid"}
)

// identifier resolves [CurrentUser] and [Viewer] from the header "Authorization: Token <token>".
type identifier struct {
	store  *store.Store
	tokens *auth.Tokens
}

func (i *identifier) currentUser(x *mvc.Exchange) (CurrentUser, error) {
	scheme, token, _ := strings.Cut(x.Request().Header.Get("Authorization"), " ")
	token = strings.TrimSpace(token)
	if !strings.EqualFold(scheme, "Token") || token == "" {
		return CurrentUser{}, errNoToken
	}
	id, err := i.tokens.Verify(token)
	if err != nil {
		return CurrentUser{}, errBadToken
	}
	user, err := i.store.User(x.Context(), id)
	if isNotFound(err) {
		return CurrentUser{}, errBadToken
	}
	return CurrentUser{User: user, Token: token}, err
}

func (i *identifier) viewer(x *mvc.Exchange) (Viewer, error) {
	me, err := i.currentUser(x)
	if errors.Is(err, errNoToken) {
		return Viewer{}, nil
	}
	return Viewer{ID: me.ID}, err
}

func isNotFound(err error) bool { return errors.As(err, new(*store.NotFoundError)) }
