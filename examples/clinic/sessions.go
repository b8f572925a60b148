package main

import (
	"context"
	"errors"
	"net/url"
	"strings"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/examples/clinic/store"
	"github.com/mvc/mvc/examples/internal/password"
)

// Sessions signs staff in and out.
type Sessions struct {
	mvc.Controller

	_ mvc.Get  `path:"/signin" handler:"New" view:"signin" name:"signin"`
	_ mvc.Post `path:"/signin" handler:"SignIn"`
	_ mvc.Post `path:"/signout" handler:"SignOut" name:"signout"`

	Store     *store.Store
	Passwords *password.Hasher
}

// Credentials is the sign-in form.
type Credentials struct {
	Username string `form:"username" validate:"notblank,max=100"`
	Password string `form:"password" validate:"required,max=256"`
	// Next is the page that the [Guard] turned the user away from.
	Next string `query:"next"`
}

// SignInPage is the dot of the sign-in form.
type SignInPage struct {
	Form           Credentials
	Samples        []store.Staff
	SamplePassword string
}

// New shows the form.
func (*Sessions) New() SignInPage {
	return SignInPage{Samples: store.SampleStaff(), SamplePassword: samplePassword}
}

// SignIn redirects to the page that was asked for. An unknown name gets the same
// response as a wrong password, after the same work.
func (c *Sessions) SignIn(ctx context.Context, session *mvc.Session, form Credentials, errs *mvc.BindingResult) (mvc.ModelAndView, error) {
	if errs.HasErrors() {
		return failed("signin", c.New()), nil
	}
	staff, err := c.Store.StaffByUsername(ctx, strings.TrimSpace(form.Username))
	if err != nil && !errors.Is(err, store.ErrNotFound) {
		return mvc.ModelAndView{}, err
	}
	ok, err := c.Passwords.Match(ctx, staff.PasswordHash, form.Password)
	if !ok {
		errs.Reject("", "credentials")
		return failed("signin", c.New()), err
	}
	session.Renew()
	return seeOther(localOrHome(form.Next)), session.Set(staffKey, staff.ID)
}

// localOrHome returns next if it is a path on this site. The framework would
// refuse to redirect elsewhere, but with a 400, although the sign-in succeeded.
func localOrHome(next string) string {
	_, err := url.Parse(next) // refuses the tabs and line breaks that a browser would drop
	if err != nil || !strings.HasPrefix(next, "/") || strings.HasPrefix(next, "//") || strings.Contains(next, `\`) {
		return "/"
	}
	return next
}

// SignOut ends the session. It takes a POST, which another site cannot send.
func (*Sessions) SignOut(x *mvc.Exchange, session *mvc.Session) (mvc.ModelAndView, error) {
	session.Destroy()
	return succeeded(x, "notice.signedOut", "signin")
}
