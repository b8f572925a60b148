package main

import (
	"errors"
	"net/http"
	"net/url"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/examples/clinic/store"
)

// staffKey is where a session keeps the id of whoever has signed in.
const staffKey = "staff"

// signedIn resolves arguments of type store.Staff: the zero value if nobody has
// signed in. It reads the database on each request, so a change of role takes
// effect at once.
func signedIn(db *store.Store) func(*mvc.Exchange) (store.Staff, error) {
	return func(x *mvc.Exchange) (store.Staff, error) {
		session, err := x.Session()
		if err != nil {
			return store.Staff{}, err
		}
		var id int64
		if ok, err := session.Get(staffKey, &id); !ok || err != nil {
			return store.Staff{}, err
		}
		staff, err := db.Staff(x.Context(), id)
		if errors.Is(err, store.ErrNotFound) {
			return store.Staff{}, nil
		}
		return staff, err
	}
}

// Guard is the interceptor of every route that has a role tag. It claims that
// tag, so without the Guard the application would refuse to start.
type Guard struct {
	mvc.Interceptor `tag:"role"`
}

// PreHandle redirects anonymous users to the sign-in page. For staff who lack
// the role it returns false, which gives a 403.
func (*Guard) PreHandle(x *mvc.Exchange) (bool, error) {
	// The Back button must not bring records back after a sign-out.
	x.Response().Header().Set("Cache-Control", "no-store")

	staff, err := mvc.ArgOf[store.Staff](x)
	if err != nil {
		return false, err
	}
	if staff.ID != 0 {
		return staff.Has(store.Role(x.Tag("role"))), nil
	}
	query := url.Values{}
	if r := x.Request(); r.Method == http.MethodGet && r.URL.Path != "/" {
		query.Set("next", r.URL.RequestURI())
	}
	target, err := x.URL("signin", query)
	if err != nil {
		return false, err
	}
	return false, x.Redirect(target)
}
