package auth

import (
	"errors"
	"fmt"
	"reflect"
	"regexp"
	"strings"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/openapi"
)

// scheme is the component that each constructor returns. It holds nothing of an
// application, so that several can share it through a parent.
type scheme struct {
	constructor, name string
	described         openapi.SecurityScheme
	principal         principalType
	lacksFunction     bool
	// verify returns the request's principal, which is of the type above.
	verify func(*mvc.Exchange) (any, error)
	// session is set for the scheme of Session.
	session *sessionScheme
}

// principalType is what needs the type parameter of a constructor.
type principalType struct {
	plain, optional reflect.Type
	// wrap returns a principal, or nil for none, as a mvc.Optional.
	wrap func(principal any) any
}

// scoped is a principal that can meet scopes.
type scoped interface{ HasScope(scope string) bool }

func newScheme[P any](constructor, name string, described openapi.SecurityScheme, verify func(*mvc.Exchange) (P, error)) *scheme {
	s := &scheme{constructor: constructor, name: name, described: described, principal: principalTypeOf[P]()}
	s.verify = func(x *mvc.Exchange) (any, error) {
		return mvc.Memo(x, s, func() (any, error) {
			principal, err := verify(x)
			return s.checked(x, principal, err)
		})
	}
	return s
}

func principalTypeOf[P any]() principalType {
	var absent any = mvc.Optional[P]{}
	wrap := func(principal any) any {
		if p, ok := principal.(P); ok {
			return mvc.Some(p)
		}
		return absent
	}
	return principalType{plain: reflect.TypeFor[P](), optional: reflect.TypeOf(absent), wrap: wrap}
}

// checked returns the results of the user's function. A nil principal without an
// error, as from a look-up that found nobody, must not let the request pass.
func (s *scheme) checked(x *mvc.Exchange, principal any, err error) (any, error) {
	if err != nil {
		return nil, markInvalid(x, err)
	}
	if v := reflect.ValueOf(principal); !v.IsValid() || ((v.Kind() == reflect.Pointer || v.Kind() == reflect.Map) && v.IsNil()) {
		return nil, fmt.Errorf("%s: its function returned neither a principal nor an error; return auth.ErrInvalid for wrong credentials", s)
	}
	return principal, nil
}

func (s *scheme) String() string { return fmt.Sprintf("auth.%s(%q)", s.constructor, s.name) }

// token matches a header's name or an authentication scheme, as in RFC 9110.
var token = regexp.MustCompile("^[\\w!#$%&'*+.^`|~-]+$")

// mistake returns what is wrong with the arguments of the constructor, or nil.
func (s *scheme) mistake() error {
	switch d := s.described; {
	case s.lacksFunction:
		return errors.New("its function is nil; pass one")
	case d.In == "header" && !token.MatchString(d.Name):
		return fmt.Errorf("%q is not the name of a header; write one such as X-API-Key", d.Name)
	case d.Scheme != "" && !token.MatchString(d.Scheme):
		return fmt.Errorf("%q is not an authentication scheme; write one word, such as bearer", d.Scheme)
	case s.session != nil && (!isLocal(s.session.signInPath) || strings.Contains(s.session.signInPath, "#")):
		return fmt.Errorf("%q is not a path of the application; write one such as /signin", s.session.signInPath)
	default:
		return d.Check(s.name)
	}
}

// isBearer reports whether the scheme's credentials are those of RFC 6750.
func (s *scheme) isBearer() bool {
	d := s.described
	return strings.EqualFold(d.Scheme, "bearer") || d.Type == "oauth2" || d.Type == "openIdConnect"
}

// challenge returns the scheme's value of WWW-Authenticate. A 401 must have one, so
// the schemes for which HTTP has no word make one up, which browsers ignore.
func (s *scheme) challenge() string {
	realm := ` realm="` + s.name + `"`
	switch d := s.described; {
	case s.isBearer():
		return "Bearer" + realm
	case strings.EqualFold(d.Scheme, "basic"):
		return "Basic" + realm + `, charset="UTF-8"`
	case d.Scheme != "":
		return capitalized(d.Scheme) + realm
	case s.session != nil:
		return "Session" + realm
	case s.constructor == "APIKey":
		return "APIKey" + realm + `, header="` + d.Name + `"`
	default:
		return capitalized(s.name) + realm
	}
}

func capitalized(word string) string {
	first := min(1, len(word))
	return strings.ToUpper(word[:first]) + word[first:]
}
