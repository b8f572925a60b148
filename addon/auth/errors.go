package auth

import (
	"net/http"
	"strings"

	"github.com/mvc/mvc"
)

// The errors that a scheme's function returns, wrapped or not. Any other is resolved like
// a handler's, so an outage is no 401. The error of a refused request wraps one of the
// two, or neither for a 403, and a *mvc.Problem.
var (
	// ErrInvalid says that the credentials are wrong. No other alternative is tried.
	// [InvalidFor] makes a store's own error count as this one.
	ErrInvalid error = unauthorized("auth: the credentials are not valid")
	// ErrNoCredentials says that the request has none for the scheme, so the next alternative is tried.
	ErrNoCredentials error = unauthorized("auth: there are no credentials")
)

type unauthorized string

func (e unauthorized) Error() string     { return string(e) }
func (unauthorized) ResponseStatus() int { return http.StatusUnauthorized }

const challengeHeader = "Www-Authenticate"

// refusal is the error of a request that does not meet its route's tag.
type refusal struct {
	problem *mvc.Problem
	// sentinel is ErrInvalid, ErrNoCredentials or nil.
	sentinel error
	// reason is for the log. It is not an error to unwrap, since an exception handler
	// for what the user's function has wrapped would change the status.
	reason string
	// needsSignIn says that the request has no session where the tag names one.
	needsSignIn bool
}

func (r *refusal) Error() string { return r.reason }

func (r *refusal) Unwrap() []error {
	if r.sentinel == nil {
		return []error{r.problem}
	}
	return []error{r.problem, r.sentinel}
}

// missing returns the refusal of a request that has credentials for none of schemes.
func missing(schemes []*scheme) *refusal {
	return &refusal{
		problem:  &mvc.Problem{Status: http.StatusUnauthorized, Detail: "Credentials are required.", Header: challenges(schemes, nil)},
		sentinel: ErrNoCredentials,
		reason:   ErrNoCredentials.Error(),
	}
}

// invalid returns the refusal of a request whose credentials for wrong, one of schemes, gave err.
func invalid(schemes []*scheme, wrong *scheme, err error) *refusal {
	return &refusal{
		problem:  &mvc.Problem{Status: http.StatusUnauthorized, Detail: "The credentials are not valid.", Header: challenges(schemes, wrong)},
		sentinel: ErrInvalid,
		reason:   wrong.String() + ": " + err.Error(),
	}
}

// forbidden returns the refusal of a principal that lacks one of the scopes of d.
func forbidden(d *demand) *refusal {
	scopes := strings.Join(d.scopes, " ")
	problem := &mvc.Problem{Status: http.StatusForbidden, Detail: "The credentials lack a required scope: " + strings.Join(d.scopes, ", ") + "."}
	if d.isBearer() {
		problem.Header = http.Header{challengeHeader: {d.challenge() + `, error="insufficient_scope", scope="` + quoter.Replace(scopes) + `"`}}
	}
	return &refusal{problem: problem, reason: d.String() + ": the principal lacks one of the scopes " + scopes}
}

var quoter = strings.NewReplacer(`\`, `\\`, `"`, `\"`)

// challenges returns the header of a 401. wrong, unless nil, is the scheme that refused its credentials.
func challenges(schemes []*scheme, wrong *scheme) http.Header {
	values := make([]string, len(schemes))
	for i, s := range schemes {
		values[i] = s.challenge()
		if s == wrong && s.isBearer() {
			values[i] += `, error="invalid_token"`
		}
	}
	return http.Header{challengeHeader: values}
}
