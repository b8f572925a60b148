package argresolve

import (
	"reflect"
	"slices"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/internal/reflectx"
)

// spend counts memory that is about to be allocated, and reports whether it may be.
func (b *binder) spend(size int64) bool {
	if b.frame == nil { // a default, which no client chose
		return true
	}
	budget := &b.frame.Body().Budget
	budget.Allow(b.limits.BindBytes, b.limits.BindFactor, b.input)
	budget.Share = b.frame.Body().ShareIfLarge()
	budget.Spend(size)
	if budget.Exceeded() && b.fatal == nil {
		b.fatal = budget.FormError()
	}
	return b.fatal == nil
}

// spendOnKeys is spend for what is kept about the keys that were sent. MaxFormKeys and
// MaxFormDepth bound that, so it counts only as memory in flight.
func (b *binder) spendOnKeys(size int64) bool {
	if b.frame != nil {
		b.frame.Body().Budget.Exempt(size)
	}
	return b.spend(size)
}

// release gives back memory that was needed only for a while.
func (b *binder) release(size int64) {
	if b.frame != nil {
		b.frame.Body().Budget.Release(size)
	}
}

// treeSize is the memory of nested keys.
func treeSize(leaves []leaf) int64 {
	size := int64(cap(leaves)) * binding.SizeOf(reflect.TypeFor[leaf]())
	for i := range leaves {
		size += int64(cap(leaves[i].values)) * binding.SizeOf(reflect.TypeFor[string]())
		size += int64(cap(leaves[i].parts)) * binding.SizeOf(reflect.TypeFor[keyPart]())
	}
	return size
}

// noteSentAs keeps the name under which a value was sent, for its field errors.
func (b *binder) noteSentAs(bound binding.Path, sent []byte) {
	b.spendOnKeys(sentAsSize(bound, sent))
	b.sentAs.Add(bound, sent)
}

// sentAsSize is the memory of one entry of sentAs.
func sentAsSize(bound binding.Path, sent []byte) int64 {
	const entryWeight = 112 // its share of the map, and the rounding of its two strings
	return entryWeight + int64(len(bound)+len(sent))
}

// withSplitBudget returns the compiler for a method of type t. A message converter is
// told its memory limit at start-up and does not report what it used, so it cannot
// share the budget of the query. If the method has a body and also a query that can
// use the fixed part of the limit, each gets half of that part.
func (c *Compiler) withSplitBudget(t reflect.Type) *Compiler {
	if t.NumIn() < 3 {
		return c
	}
	params := slices.Collect(t.Ins())[1:]
	if !slices.ContainsFunc(params, readsBody) || !slices.ContainsFunc(params, c.outgrowsQuery) {
		return c
	}
	halved := &Compiler{
		Converters: c.Converters, JSON: c.JSON, limits: c.limits, types: c.types, resolvers: c.resolvers, conversions: c.conversions,
		validator: c.validator, decoder: c.decoder, carriesStatus: c.carriesStatus, zoned: c.zoned,
	}
	halved.limits.BindBytes /= 2
	return halved
}

// outgrowsQuery reports whether a parameter may take more memory than MaxBindFactor
// allows for the text that fills it, and so may draw on MaxBindBytes.
func (c *Compiler) outgrowsQuery(t reflect.Type) bool {
	r := c.loadedPlanOf(reflect.PointerTo(reflectx.Pointee(t))).boundStruct
	return r != nil && slices.ContainsFunc(r.plan.Fields, func(f *binding.Field) bool {
		core := f.Plan.Core()
		if core.Kind == binding.ListKind && core.Flat() {
			return core.Elem.Size() > c.limits.BindFactor
		}
		return nests(f.In) && !core.Flat()
	})
}
