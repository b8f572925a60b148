package plan

// Memo is a value that is computed once in a request.
type Memo struct {
	key     any
	Value   any
	Err     error
	Started bool
	Done    bool
}

// Memo returns the request's memo for key, which must be comparable.
func (f *Frame) Memo(key any) *Memo {
	m := f.extra()
	for _, memo := range m.memos {
		if memo.key == key {
			return memo
		}
	}
	memo := &Memo{key: key}
	m.memos = append(m.memos, memo)
	return memo
}
