// Package auth enforces the route tag security. Pass mvc.New one scheme for each name
// that the tags use, and take its principal as a parameter:
//
//	type Orders struct {
//		mvc.RestController `path:"/orders" security:"bearer"`
//
//		_ mvc.Get  `handler:"List"`
//		_ mvc.Post `handler:"Create" security:"bearer:write"`
//	}
//
//	func (*Orders) List(user User) []Order
//
//	app, err := mvc.New(mvc.Config{}, &Orders{}, auth.Bearer("bearer", users.ByToken))
//
// With any scheme, a route without the tag stops start-up, so no guard can be forgotten.
// security:"none" makes a route public.
//
// A tag lists alternatives, separated by spaces. Each is none, or schemes joined by +, each with
// any scopes: "oauth:read,write key+cert none". The first that passes gives the principal, and wrong
// credentials end the search. none is tried last. Scopes need a principal with the method
// HasScope(string) bool.
//
// The check runs before the application's interceptors and before the body is read. A
// scheme's function is called at most once a request. Where the principal may be missing,
// take a mvc.Optional of it. mvc.ArgOf gives either to interceptors.
//
// Verifying a token or a password is left to the function that you pass.
//
// A scheme's header that is malformed or sent twice is 401 without a call of the function. A
// nil principal without an error is a 500. The text of the function's error is not sent, and
// WWW-Authenticate stays if an exception handler rewords the refusal. A refused request with
// "Expect: 100-continue" is not asked for its body.
//
// mvc.ArgOf goes by the tag of the route that is being served, and never fails for a
// mvc.Optional. An application's scheme replaces a parent's of the same constructor and name.
// If an interceptor claims security, the schemes still enforce the tag, before it.
//
// Under a params condition on a form, the check comes first if all the routes that could take
// the request have the same tag, and none has a rate. Otherwise the form is read, within its
// limit, to choose one.
package auth

import (
	"context"
	"encoding/base64"
	"fmt"
	"net/http"
	"strings"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/openapi"
)

// Bearer returns the scheme of "Authorization: Bearer <token>", as in RFC 6750.
// verify returns the token's principal, or [ErrInvalid].
//
// The word Bearer may be in any case. The challenge of a 401 for a wrong token has
// error="invalid_token", and that of a 403 has error="insufficient_scope" and the scope.
func Bearer[P any](name string, verify func(ctx context.Context, token string) (P, error)) mvc.Component {
	s := newScheme("Bearer", name, openapi.SecurityScheme{Type: "http", Scheme: "bearer"}, func(x *mvc.Exchange) (none P, _ error) {
		token, err := authorization(x, "Bearer")
		if err != nil {
			return none, err
		}
		return verify(x.Context(), token)
	})
	s.lacksFunction = verify == nil
	return s
}

// APIKey returns the scheme of a key in the given header. verify returns the key's
// principal, or [ErrInvalid].
func APIKey[P any](name, header string, verify func(ctx context.Context, key string) (P, error)) mvc.Component {
	canonical := http.CanonicalHeaderKey(header)
	s := newScheme("APIKey", name, openapi.SecurityScheme{Type: "apiKey", In: "header", Name: header}, func(x *mvc.Exchange) (none P, _ error) {
		switch keys := mvc.OriginalRequest(x).Header[canonical]; {
		case len(keys) > 1:
			return none, errRepeated
		case len(keys) == 0 || keys[0] == "":
			return none, ErrNoCredentials
		default:
			return verify(x.Context(), keys[0])
		}
	})
	s.lacksFunction = verify == nil
	return s
}

// Basic returns the scheme of "Authorization: Basic …", as in RFC 7617. Its realm is
// name. verify returns the user's principal, or [ErrInvalid].
func Basic[P any](name string, verify func(ctx context.Context, user, password string) (P, error)) mvc.Component {
	s := newScheme("Basic", name, openapi.SecurityScheme{Type: "http", Scheme: "basic"}, func(x *mvc.Exchange) (none P, _ error) {
		encoded, err := authorization(x, "Basic")
		if err != nil {
			return none, err
		}
		decoded, err := base64.StdEncoding.DecodeString(encoded)
		user, password, ok := strings.Cut(string(decoded), ":")
		if err != nil || !ok {
			return none, errMalformed
		}
		return verify(x.Context(), user, password)
	})
	s.lacksFunction = verify == nil
	return s
}

// Scheme returns a scheme that finds its own credentials, and that the OpenAPI document
// describes as given. verify returns the principal, [ErrNoCredentials] if the request has
// none for this scheme, or [ErrInvalid].
func Scheme[P any](name string, described openapi.SecurityScheme, verify func(x *mvc.Exchange) (P, error)) mvc.Component {
	s := newScheme("Scheme", name, described, verify)
	s.lacksFunction = verify == nil
	return s
}

// Public returns the component which says that Config.DefaultHandler and the handlers of
// the application's own mvc.HandlerMappings are public. They have no tags, so no scheme
// can guard them, and without it they stop start-up.
func Public() mvc.Component { return public{} }

type public struct{}

func (public) Install(*mvc.Setup) {}

var (
	errRepeated  = fmt.Errorf("%w: the header is repeated", ErrInvalid)
	errMalformed = fmt.Errorf("%w: the header is malformed", ErrInvalid)
)

// authorization returns what follows word, in any case, in the header Authorization.
// Another word is another scheme's. A repeated header is refused, since a proxy may
// have judged the other one.
func authorization(x *mvc.Exchange, word string) (string, error) {
	values := mvc.OriginalRequest(x).Header["Authorization"]
	for _, value := range values {
		first, rest := value, ""
		if i := strings.IndexAny(value, blanks); i >= 0 {
			first, rest = value[:i], strings.Trim(value[i:], blanks)
		}
		switch {
		case !strings.EqualFold(first, word):
		case len(values) > 1:
			return "", errRepeated
		case rest == "" || strings.ContainsAny(rest, blanks):
			return "", errMalformed
		default:
			return rest, nil
		}
	}
	return "", ErrNoCredentials
}

const blanks = " \t"
