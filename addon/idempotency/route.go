package idempotency

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"time"

	"github.com/mvc/mvc"
)

const (
	// maxWait is how long a repeat waits for the first request. It asks the
	// store at intervals that double from firstPoll to slowestPoll.
	maxWait     = 10 * time.Second
	firstPoll   = 2 * time.Millisecond
	slowestPoll = 100 * time.Millisecond
)

var errNoOwner = errors.New("idempotency: the owner of a request with an Idempotency-Key is empty; " +
	"guard the route, or have the function given to idempotency.New return an error")

var errNoFormOwner = errors.New("idempotency: the owner of a form with {{once}} is empty; " +
	`guard the route, or have the function given to idempotency.New return a name such as "guest"`)

// details are the texts of the problems that a repeat can get.
type details struct{ running, notKept, unavailable string }

var keyDetails = details{
	running: "The first request with this Idempotency-Key is still running.",
	notKept: "The first request with this Idempotency-Key has taken effect and is not run again. " +
		"Its response was a stream or too large to keep, or it failed after some or all of its work was committed.",
	unavailable: "The Idempotency-Key cannot be checked now, so nothing was done.",
}

// formDetails are for a person, who knows of no key.
var formDetails = details{
	running:     "This form has already been sent, and is still being processed.",
	notKept:     "This form has already been sent and has taken effect, so it was not processed again.",
	unavailable: "The form cannot be processed now, so nothing was done. Send it again in a moment.",
}

// route is the interceptor of one route.
type route struct {
	component     *component
	keepFor       time.Duration
	log           *slog.Logger
	fingerprinter fingerprinter
	// mayStream says that the method can read its body as it arrives.
	mayStream bool
}

// String is what Explain shows.
func (rt *route) String() string { return "idempotency for " + rt.keepFor.String() }

// PreHandle lets a request pass if it has no key or has claimed it, and responds to a repeat.
func (rt *route) PreHandle(x *mvc.Exchange) (pass bool, err error) {
	if r := rt.component.runOf(x); r != nil {
		r.forwards++
		return true, nil
	}
	request := x.Request()
	if !isWrite(request.Method) {
		return true, nil
	}
	key, err := keyOf(request)
	if err != nil {
		return false, err
	}
	r := &run{route: rt, key: key, details: &keyDetails}
	defer func() {
		if !pass { // AfterCompletion will not be called
			r.body.remove()
		}
	}()
	var token string
	if key == "" {
		token, err = rt.onceToken(x, &r.body)
	}
	switch {
	case err != nil:
		return false, err
	case key != "" || token != "":
		return r.claimOrReplay(x, token)
	case r.body.file != nil: // it has no key, but AfterCompletion must remove the file
		rt.component.runs.Store(x, r)
	}
	return true, nil
}

// claimOrReplay is PreHandle for a request that has a key, or else the token of a form.
func (r *run) claimOrReplay(x *mvc.Exchange, token string) (pass bool, err error) {
	owner, err := r.component.owner(x)
	if err != nil {
		return false, err
	}
	switch {
	case owner == "" && token != "":
		return false, errNoFormOwner
	case owner == "":
		return false, errNoOwner
	}
	fingerprint, err := r.fingerprinter.fingerprint(x, &r.body)
	if err != nil {
		return false, err
	}
	if token != "" {
		r.key, r.details = formKey(token, fingerprint), &formDetails
		r.flash = x.Flash()
		r.flash.SetID(string(r.key))
	}
	r.claim = Claim{Key: storedKey(owner, r.key), Fingerprint: fingerprint, Token: rand.Text(), Lease: lease}
	first, err := r.claimOrWait(x.Context())
	switch {
	case err != nil:
		return false, err
	case first != nil:
		return false, r.replay(x, first)
	}
	r.begin(x)
	r.component.runs.Store(x, r)
	return true, nil
}

// AfterCompletion ends the claim of the request, if this route made it.
func (rt *route) AfterCompletion(x *mvc.Exchange, _ error) {
	switch r := rt.component.runOf(x); {
	case r == nil:
	case r.forwards > 0:
		r.forwards--
	default:
		rt.component.runs.Delete(x)
		r.end(context.WithoutCancel(x.Context()))
	}
}

// currentKey gives a method its Key.
func (c *component) currentKey(x *mvc.Exchange) (any, error) {
	if r := c.runOf(x); r != nil {
		return r.key, nil
	}
	return keyOf(x.Request())
}

func (c *component) runOf(x *mvc.Exchange) *run {
	value, _ := c.runs.Load(x)
	r, _ := value.(*run)
	return r
}

// claimOrWait returns nil once the request has its key, or the entry of the
// same request once that is done.
func (r *run) claimOrWait(ctx context.Context) (*Entry, error) {
	deadline := time.Now().Add(maxWait)
	for pause := firstPoll; ; pause = min(2*pause, slowestPoll) {
		r.claimed = time.Now()
		first, err := r.component.store.Claim(ctx, r.claim)
		switch {
		case err != nil && ctx.Err() != nil:
			return nil, ctx.Err()
		case err != nil:
			return nil, r.unavailable(err)
		case first == nil:
			return nil, nil
		case first.Fingerprint != r.claim.Fingerprint:
			return nil, &mvc.Problem{
				Status: http.StatusUnprocessableEntity,
				Detail: "The Idempotency-Key was used for a different request; send a new key with each new request.",
			}
		case first.Done:
			return first, nil
		case !time.Now().Before(deadline):
			return nil, retryLater(http.StatusConflict, r.details.running)
		}
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-time.After(min(pause, time.Until(deadline))):
		}
	}
}

func (r *run) replay(x *mvc.Exchange, first *Entry) error {
	if len(first.Response) == 0 {
		return &mvc.Problem{Status: http.StatusConflict, Detail: r.details.notKept}
	}
	kept, err := decodeResponse(first.Response)
	if err == nil {
		err = restoreFlash(x, kept.header)
	}
	if err != nil {
		return r.unavailable(err)
	}
	kept.replay(x.Response())
	return nil
}

// unavailable returns a 503 whose cause is logged and not sent.
func (r *run) unavailable(cause error) error {
	problem := retryLater(http.StatusServiceUnavailable, r.details.unavailable)
	return fmt.Errorf("idempotency: %w: %w", problem, cause)
}

func retryLater(status int, detail string) error {
	return &mvc.Problem{Status: status, Detail: detail, Header: http.Header{"Retry-After": {"1"}}}
}
