package frame

import (
	"slices"

	"github.com/mvc/mvc/internal/httpx"
)

// headerField is one field of a response's header.
type headerField struct {
	name   string
	values []string
}

// MarkHeader notes the response's header as it is before the handler runs. If a Commit
// fails, the header goes back to that, so what filters and PreHandle have set is kept.
// The values are not copied, since http.Header's methods never change one in place.
func (w Work) MarkHeader() {
	f := w.frame
	if f.Dispatch().Depth > 0 {
		return
	}
	f.headerMarked = true
	mark := f.Scratch.headerMark
	clear(mark)
	mark = mark[:0]
	for name, values := range f.W.Header() {
		mark = append(mark, headerField{name, values})
	}
	f.Scratch.headerMark = mark
}

// restoreHeader takes the response's header back to the mark, if there is one.
func restoreHeader(f *Frame) {
	if !f.headerMarked {
		return
	}
	header := f.W.Header()
	noStore := httpx.NoStore(header)
	clear(header)
	for _, field := range f.Scratch.headerMark {
		header[field.name] = slices.Clip(field.values)
	}
	if noStore { // it is as right for the error as it was for the result
		header.Set("Cache-Control", "no-store")
	}
}
