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

// route is the interceptor of one route.
type route struct {
	component     *component
	keepFor       time.Duration
	log           *slog.Logger
	fingerprinter fingerprinter
}

// String is what Explain shows.
func (rt *route) String() string { return "idempotency for " + rt.keepFor.String() }

// PreHandle lets a request pass if it has no key or has claimed it, and responds to a repeat.
func (rt *route) PreHandle(x *mvc.Exchange) (bool, error) {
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
	if key == "" {
		return true, nil
	}
	return rt.runOnce(x, key)
}

// runOnce is PreHandle for a request that has a key.
func (rt *route) runOnce(x *mvc.Exchange, key Key) (pass bool, err error) {
	owner, err := rt.component.owner(x)
	if err != nil {
		return false, err
	}
	if owner == "" {
		return false, errNoOwner
	}
	r := &run{route: rt, claim: Claim{Key: storedKey(owner, key), Token: rand.Text(), Lease: lease}}
	defer func() {
		if !pass { // AfterCompletion will not be called
			r.body.remove()
		}
	}()
	r.claim.Fingerprint, err = rt.fingerprinter.fingerprint(x, &r.body)
	if err != nil {
		return false, err
	}
	first, err := r.claimOrWait(x.Context())
	switch {
	case err != nil:
		return false, err
	case first != nil:
		return false, replay(x, first)
	}
	r.begin(x)
	rt.component.runs.Store(x, r)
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
			return nil, unavailable(err)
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
			return nil, retryLater(http.StatusConflict, "The first request with this Idempotency-Key is still running.")
		}
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-time.After(min(pause, time.Until(deadline))):
		}
	}
}

func replay(x *mvc.Exchange, first *Entry) error {
	if len(first.Response) == 0 {
		return &mvc.Problem{
			Status: http.StatusConflict,
			Detail: "The first request with this Idempotency-Key has taken effect and is not run again. " +
				"Its response was a stream or too large to keep, or it failed after some or all of its work was committed.",
		}
	}
	kept, err := decodeResponse(first.Response)
	if err != nil {
		return unavailable(err)
	}
	kept.replay(x.Response())
	return nil
}

// unavailable returns a 503 whose cause is logged and not sent.
func unavailable(cause error) error {
	problem := retryLater(http.StatusServiceUnavailable, "The Idempotency-Key cannot be checked now, so nothing was done.")
	return fmt.Errorf("idempotency: %w: %w", problem, cause)
}

func retryLater(status int, detail string) error {
	return &mvc.Problem{Status: status, Detail: detail, Header: http.Header{"Retry-After": {"1"}}}
}
