package binding

import (
	"math"
	"reflect"

	"github.com/mvc/mvc/internal/inflight"
	"github.com/mvc/mvc/web"
)

// Budget bounds the memory that binding allocates for a request's input. Without
// it, three bytes such as "{}," could each ask for a struct of any size. The zero
// Budget allows nothing until Allow is called.
type Budget struct {
	spent, limit int64
	input        int64 // the length of the longest input so far
	exempt       int64 // the part of spent that the limit does not apply to

	// Share, unless nil, is charged with what is spent. If it refuses, the budget is exceeded.
	Share   *inflight.Share
	charged int64
	refused error
}

// MeteredReader is a web.BodyReader that charges what it allocates to share, which may be nil.
type MeteredReader func(body []byte, dst any, share *inflight.Share) error

// MeteredConverter is a built-in converter that has such a reader for each type that it reads.
type MeteredConverter interface {
	MeteredReader(t reflect.Type, options web.ReadOptions) (MeteredReader, error)
}

// Unmetered returns read as a web.BodyReader. It passes on err, so that it can wrap a call.
func Unmetered(read MeteredReader, err error) (web.BodyReader, error) {
	if err != nil {
		return nil, err
	}
	return func(body []byte, dst any) error { return read(body, dst, nil) }, nil
}

// BodyBudget returns the budget of a body of the given length.
func BodyBudget(options web.ReadOptions, length int) Budget {
	var b Budget
	b.Allow(options.MaxBindBytes, options.MaxBindFactor, length)
	return b
}

// Allow sets the limit to base bytes, plus factor bytes for each byte of input.
// Several parameters may bind the same query or form, so their inputs do not add
// up: the longest counts. If base and factor are both zero, there is no limit.
func (b *Budget) Allow(base, factor int64, input int) {
	base = max(base, 0)
	factor = max(factor, 0)
	b.input = max(b.input, int64(input))
	unlimited := base == 0 && factor == 0
	if unlimited || factor > (math.MaxInt64-base)/max(b.input, 1) {
		b.limit = math.MaxInt64
	} else {
		b.limit = base + factor*b.input
	}
}

// Spend counts bytes that are about to be allocated. Ask Exceeded whether they may be.
func (b *Budget) Spend(bytes int64) {
	b.spent += min(bytes, math.MaxInt64-b.spent)
	if b.Share != nil {
		b.charge()
	}
}

// Exempt takes bytes that are about to be spent out of the limit, since another limit
// bounds them. The share is still charged with them.
func (b *Budget) Exempt(bytes int64) { b.exempt += bytes }

// charge takes what has been spent from the share, in steps, since each takes a lock.
func (b *Budget) charge() {
	if b.spent > b.charged && !b.Exceeded() {
		step := max(b.spent-b.charged, inflight.Small)
		b.charged += step
		b.refused = b.Share.Take(step)
	}
}

// Release gives back bytes that were needed only for a while. A budget that has been
// exceeded stays so.
func (b *Budget) Release(bytes int64) {
	if !b.Exceeded() {
		b.spent -= bytes
	}
}

// Exceeded reports whether more has been spent than the limit allows.
func (b *Budget) Exceeded() bool { return b.spent-b.exempt > b.limit || b.refused != nil }

// Limit returns the bytes that may be spent in all.
func (b *Budget) Limit() int64 { return b.limit }

// BodyError is the error of a body that exceeds the budget.
func (b *Budget) BodyError() error {
	if b.refused != nil {
		return b.refused
	}
	return TooLarge("The body would take more than %d bytes of memory to read (Config.MaxBindBytes).", b.limit)
}

// FormError is the error of a query or a form that exceeds the budget.
func (b *Budget) FormError() error {
	if b.refused != nil {
		return b.refused
	}
	return TooLarge("The values would take more than the limit of %d bytes of memory (Config.MaxBindBytes).", b.limit)
}
