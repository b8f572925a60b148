package main

import (
	"context"
	"errors"
	"strconv"
	"strings"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/addon/auth"
	"github.com/mvc/mvc/examples/clinic/store"
	"github.com/mvc/mvc/examples/internal/password"
)

// rememberFor is also in the text signIn.remember.
const rememberFor = 30 * 24 * time.Hour

// Sessions signs staff in and out.
type Sessions struct {
	mvc.Controller `security:"none"`

	_ mvc.Get  `path:"/signin" handler:"New" view:"signin" name:"signin"`
	_ mvc.Post `path:"/signin" handler:"SignIn" rate:"10/1m"`
	_ mvc.Post `path:"/signout" handler:"SignOut" name:"signout"`

	Store     *store.Store
	Passwords *password.Hasher
}

// Credentials is the sign-in form.
type Credentials struct {
	Username string `form:"username" validate:"notblank,max=100"`
	Password string `form:"password" validate:"required,max=256"`
	Remember bool   `form:"remember"`
}

// Refusal is what the guard adds to the sign-in page's address.
type Refusal struct {
	// Unsaved says that a form was sent after the session had ended.
	Unsaved bool `query:"unsaved"`
}

// SignInPage is the dot of the sign-in form.
type SignInPage struct {
	Refusal
	Form           Credentials
	Samples        []store.Staff
	SamplePassword string
}

// New shows the form.
func (*Sessions) New(x *mvc.Exchange, r Refusal) SignInPage {
	// Otherwise Back would bring the form back with its password.
	x.Response().Header().Set("Cache-Control", "no-store")
	return SignInPage{Refusal: r, Samples: store.SampleStaff(), SamplePassword: samplePassword}
}

// SignIn redirects to the page that was asked for. An unknown name gets the same
// response as a wrong password, after the same work.
func (c *Sessions) SignIn(x *mvc.Exchange, form Credentials, r Refusal, errs *mvc.BindingResult) (mvc.ModelAndView, error) {
	if errs.HasErrors() {
		return failed("signin", c.New(x, r)), nil
	}
	staff, err := c.Store.StaffByUsername(x.Context(), strings.TrimSpace(form.Username))
	if err != nil && !errors.Is(err, store.ErrNotFound) {
		return mvc.ModelAndView{}, err
	}
	ok, err := c.Passwords.Match(x.Context(), staff.PasswordHash, form.Password)
	if !ok {
		errs.Reject("", "credentials")
		return failed("signin", c.New(x, r)), err
	}
	if form.Remember {
		if err := auth.Remember(x, rememberFor); err != nil {
			return mvc.ModelAndView{}, err
		}
	}
	return seeOther(auth.Next(x)), auth.SignIn(x, strconv.FormatInt(staff.ID, 10))
}

// SignOut ends the session. It takes a POST, which another site cannot send.
func (*Sessions) SignOut(x *mvc.Exchange) (mvc.ModelAndView, error) {
	if err := auth.SignOut(x); err != nil {
		return mvc.ModelAndView{}, err
	}
	return succeeded(x, "notice.signedOut", "signin")
}

// staffByID finds whom a session belongs to. It reads the database on each
// request, so a change of role takes effect at once.
func staffByID(db *store.Store) func(context.Context, string) (store.Staff, error) {
	return func(ctx context.Context, text string) (store.Staff, error) {
		id, err := strconv.ParseInt(text, 10, 64)
		if err != nil {
			return store.Staff{}, auth.ErrInvalid
		}
		return db.Staff(ctx, id)
	}
}

// submitter says whose form a request sends, so that nobody gets the response to another's.
func submitter(x *mvc.Exchange) (string, error) {
	staff, err := mvc.ArgOf[store.Staff](x)
	return strconv.FormatInt(staff.ID, 10), err
}
