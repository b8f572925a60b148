package auth

import (
	"errors"
	"fmt"

	"github.com/mvc/mvc"
)

// InvalidFor returns a component by which an error of any scheme's function counts as
// [ErrInvalid] if it is target, by errors.Is. So a store's look-up can be that function as it is:
//
//	mvc.New(cfg, auth.APIKey("key", "X-API-Key", db.UserByKey), auth.InvalidFor(sql.ErrNoRows))
//
// The same error from a handler keeps its own status.
func InvalidFor(target error) mvc.Component { return &invalidFor{target} }

type invalidFor struct{ target error }

func (*invalidFor) String() string { return "auth.InvalidFor" }

// Install reports a component that cannot work. The application's first scheme reads the target.
func (c *invalidFor) Install(setup *mvc.Setup) {
	if c.target == nil {
		setup.Refuse("its error is nil; pass one such as sql.ErrNoRows")
	}
	if len(componentsOf[*scheme](setup)) == 0 {
		setup.Refuse("the application has no scheme; pass one, such as auth.APIKey, to mvc.New")
	}
}

// markInvalid adds ErrInvalid to the error of a scheme's function, if an InvalidFor of the application names it.
func markInvalid(x *mvc.Exchange, err error) error {
	a, argErr := mvc.ArgOf[*application](x)
	if argErr != nil {
		return err
	}
	for _, c := range a.invalidFor {
		if errors.Is(err, c.target) {
			return fmt.Errorf("%w: %w", ErrInvalid, err)
		}
	}
	return err
}
