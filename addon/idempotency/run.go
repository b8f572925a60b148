package idempotency

import (
	"context"
	"errors"
	"time"

	"github.com/mvc/mvc"
)

const (
	// lease is how long the key of a process that has died stays claimed. It is below
	// maxWait, so that a repeat which is waiting then runs.
	lease         = 6 * time.Second
	renewInterval = time.Second
	// A store that fails at the end of a request is asked again at retryInterval, for retryFor.
	retryInterval = 250 * time.Millisecond
	retryFor      = time.Minute
)

var errClaimLost = errors.New("idempotency: the claim on the Idempotency-Key could not be renewed")

// run is a request that holds a key, or one whose body was spooled in the search for a key.
type run struct {
	*route
	key     Key // "" if it has none
	details *details
	// flash is nil unless the key is that of a form.
	flash *mvc.Flash
	claim Claim
	// claimed is when the store was asked, so the lease began no earlier.
	claimed   time.Time
	body      spool
	recording *mvc.Recording
	// forwards counts the forwards to idempotent routes that the request is in. They run under its claim.
	forwards int
	// stopRenewing is nil if the claim needs no renewing.
	stopRenewing context.CancelFunc
}

func (r *run) begin(x *mvc.Exchange) {
	r.recording = x.Record(r.component.responseBytes)
	if _, local := r.component.store.(*memory); local { // its claims have no lease
		return
	}
	work, stopWork := context.WithCancelCause(x.Context())
	x.SetContext(work)
	// The method may go on after its client has left, and so does the claim.
	ctx, stop := context.WithCancel(context.WithoutCancel(work))
	r.stopRenewing = stop
	go r.renew(ctx, stopWork)
}

// renew keeps the claim until ctx ends. If the lease runs out, a repeat may start on
// another instance, so this request's context is canceled, which undoes its transaction.
func (r *run) renew(ctx context.Context, stopWork context.CancelCauseFunc) {
	lapse := time.AfterFunc(time.Until(r.claimed.Add(lease)), func() {
		r.log.ErrorContext(ctx, "idempotency: a request is canceled, as its claim on its key could not be renewed")
		stopWork(errClaimLost)
	})
	defer lapse.Stop()
	ticker := time.NewTicker(renewInterval)
	defer ticker.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
		}
		asked := time.Now()
		held, err := r.component.store.Renew(ctx, r.claim)
		switch {
		case err != nil || ctx.Err() != nil:
		case held:
			lapse.Reset(time.Until(asked.Add(lease)))
		default:
			lapse.Reset(0)
			<-ctx.Done()
		}
	}
}

// end frees the key unless some of the work stands, and keeps the response if all of it does. The response
// is decided by now, so a failure of the store does not change it, and is retried in the background.
func (r *run) end(ctx context.Context) {
	r.body.remove()
	if r.key == "" {
		return
	}
	if r.stopRenewing != nil {
		r.stopRenewing()
	}
	store, claim := r.component.store, r.claim
	var encoded []byte
	switch {
	case r.recording.PartlyCommitted:
		r.log.ErrorContext(ctx, "idempotency: a Commit failed after another had succeeded, so a part of the work stands, and a repeat of the request is 409")
	case !r.recording.Committed:
		_ = store.Release(ctx, claim) // after a failure, the lease frees the key
		return
	case r.recording.Whole:
		header := r.recording.Header
		if r.flash != nil {
			header = withFlash(header, r.flash)
		}
		encoded = response{r.recording.Status, header, r.recording.Body}.encode()
	}
	keepFor, log := r.keepFor, r.log
	if store.Keep(ctx, claim, encoded, keepFor) == nil {
		return
	}
	go func() {
		err := retry(func() error { return store.Keep(ctx, claim, encoded, keepFor) })
		if err != nil {
			log.ErrorContext(ctx, "idempotency: a response could not be stored, so a repeat of its request will run again", "error", err)
		}
	}()
}

// retry calls try until it succeeds or retryFor has passed, and returns its last error.
func retry(try func() error) error {
	deadline := time.Now().Add(retryFor)
	for {
		time.Sleep(retryInterval)
		if err := try(); err == nil || time.Now().After(deadline) {
			return err
		}
	}
}
