package frame

// budget is the memory that a request's query and form have filled, over all
// the parameters that bind them.
type budget struct {
	filled int64
	input  int64 // the longest text that a parameter was bound from
}

// Fill counts size bytes that binding is about to allocate for a text of the
// given length. It returns the request's totals of both.
func (f *Frame) Fill(size, input int64) (filled, longest int64) {
	b := &f.Lazy().Body.budget
	b.filled, b.input = b.filled+size, max(b.input, input)
	return b.filled, b.input
}
