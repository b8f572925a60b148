package auth

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"sync/atomic"
	"time"
	"unicode/utf8"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/openapi"
)

// Session returns the scheme of a browser's session. load returns the principal of the id
// that [SignIn] has stored. Its [ErrInvalid], as for a user who was removed, ends the session.
//
// A browser that is not signed in is redirected to signInPath, with the parameter that
// [Next] reads, and with unsaved=1 if what it has sent is lost. Other clients get 401.
// Routes that name the scheme are Cache-Control: no-store, unless they set that header.
//
// A browser is a client that prefers HTML. For a refused write, next is the page that held the
// form, if the Referer is on the site. For a swap of htmx, it is the page that is open, not
// the fragment.
//
// A mvc.Static with a cacheControl tag keeps that. A forward from a guarded route to static
// files stays no-store whatever their tag, since a cache would keep the file under the guarded
// URL.
func Session[P any](name, signInPath string, load func(ctx context.Context, id string) (P, error)) mvc.Component {
	s := &scheme{
		constructor:   "Session",
		name:          name,
		described:     openapi.SecurityScheme{Type: "apiKey", In: "cookie", Name: "session"},
		principal:     principalTypeOf[P](),
		lacksFunction: load == nil,
		session:       &sessionScheme{key: sessionKeyPrefix + name, signInPath: signInPath},
	}
	s.session.load = func(x *mvc.Exchange, id string) (any, error) {
		principal, err := load(x.Context(), id)
		return s.checked(x, principal, err)
	}
	s.verify = s.session.verify
	return s
}

// sessionKeyPrefix and the scheme's name make the key of the id in the session, which is
// a JSON string. So applications that share a store do not take each other's users for their own.
const sessionKeyPrefix = "mvc.auth.v1."

// sessionScheme is what the scheme of Session has beside the others.
type sessionScheme struct {
	key, signInPath string
	load            func(x *mvc.Exchange, id string) (any, error)
}

// visit is what one request has done with the scheme.
type visit struct {
	// id is the one that the session held when a guard last looked, or nil. It does not
	// follow SignIn and SignOut until a forward, so a route has one principal throughout.
	id         atomic.Pointer[string]
	remembered atomic.Bool
}

func (s *sessionScheme) visit(x *mvc.Exchange) *visit {
	v, _ := mvc.Memo(x, s, func() (*visit, error) { return new(visit), nil })
	return v
}

// refresh makes the next verify read the session again.
func (s *sessionScheme) refresh(x *mvc.Exchange) { s.visit(x).id.Store(nil) }

// loadKey is the key under which a request keeps the principal of an id.
type loadKey struct{ id string }

func (s *sessionScheme) verify(x *mvc.Exchange) (any, error) {
	session, err := x.Session()
	if err != nil {
		return nil, err
	}
	v := s.visit(x)
	id := v.id.Load()
	if id == nil {
		id = new(string)
		if _, err := session.Get(s.key, id); err != nil {
			return nil, err
		}
		if *id == "" {
			if *id, err = formerID(x, session); err != nil {
				return nil, err
			}
		}
		v.id.Store(id)
	}
	if *id == "" {
		return nil, ErrNoCredentials
	}
	return mvc.Memo(x, loadKey{*id}, func() (any, error) {
		principal, err := s.load(x, *id)
		if errors.Is(err, ErrInvalid) {
			session.Destroy()
			return nil, ErrNoCredentials
		}
		return principal, err
	})
}

// sessionOf returns the application, which has a Session scheme, and the request's session, for the function caller.
func sessionOf(x *mvc.Exchange, caller string) (*application, *mvc.Session, error) {
	a, err := mvc.ArgOf[*application](x)
	if err != nil || a.session == nil {
		return nil, nil, fmt.Errorf("auth.%s: the application has no auth.Session; pass one to mvc.New", caller)
	}
	session, err := x.Session()
	return a, session, err
}

// SignIn stores id in the session for the application's [Session] scheme. Call it when
// you have checked the user's password. It renews the session, so that a cookie which
// somebody else knew is worth nothing, and ends what [Remember] did in an earlier request.
//
// The id is stored under the scheme's name, so it counts for no other scheme in a shared
// store.
func SignIn(x *mvc.Exchange, id string) error {
	if id == "" || !utf8.ValidString(id) { // JSON would change such an id, perhaps into another user's
		return fmt.Errorf("auth.SignIn: the id %q is empty or not UTF-8; pass the text that the function of auth.Session finds the user by", id)
	}
	a, session, err := sessionOf(x, "SignIn")
	if err != nil {
		return err
	}
	if err := session.Set(a.session.key, id); err != nil {
		return err
	}
	for _, key := range a.formerKeys {
		session.Delete(string(key))
	}
	session.Renew()
	if !a.session.visit(x).remembered.Load() {
		session.Remember(0)
	}
	return nil
}

// Remember makes this one session last for d from now. Neither closing the browser
// nor the idle timeout and lifetime of session.Settings end it sooner.
func Remember(x *mvc.Exchange, d time.Duration) error {
	if d <= 0 {
		return fmt.Errorf("auth.Remember: the duration is %v; pass one such as 30 * 24 * time.Hour", d)
	}
	a, session, err := sessionOf(x, "Remember")
	if err != nil {
		return err
	}
	a.session.visit(x).remembered.Store(true)
	session.Remember(d)
	return nil
}

// SignedIn returns the principal of the application's [Session] scheme, whatever the
// route's tag is, or nil if nobody is signed in. It checks no scope.
//
// It is for what a layout shows on every page, since a public page, a 403 and a 404 have no
// principal of their own. Pass render.Helper("user", auth.SignedIn[User]) to mvc.New, and
// a template can write {{with user}}{{.Name}}{{end}}.
func SignedIn[P any](x *mvc.Exchange) (*P, error) {
	a, _, err := sessionOf(x, "SignedIn")
	if err != nil {
		return nil, err
	}
	principal, err := a.session.verify(x)
	if errors.Is(err, ErrNoCredentials) {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	p, ok := principal.(P)
	if !ok {
		return nil, fmt.Errorf("auth.SignedIn: the principal of auth.Session is a %T; ask for that, not for %s", principal, reflect.TypeFor[P]())
	}
	return &p, nil
}

// SignOut destroys the session, with all of its values.
func SignOut(x *mvc.Exchange) error {
	session, err := x.Session()
	if err != nil {
		return err
	}
	session.Destroy()
	return nil
}
