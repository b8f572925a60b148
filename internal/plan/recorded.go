package plan

import (
	"io"
	"net/url"
)

// recorded is a urlencoded body that keeps what user code reads of it.
// Request.ParseForm drops a pair that has a semicolon or a broken escape, and
// FormValue drops that error, so r.PostForm may not be the form that was sent.
type recorded struct {
	io.ReadCloser
	seen  []byte
	whole bool
}

func (r *recorded) Read(p []byte) (int, error) {
	n, err := r.ReadCloser.Read(p)
	r.seen, r.whole = append(r.seen, p[:n]...), err == io.EOF
	return n, err
}

// Recorded returns the body to give to user code in place of source.
func (f *Frame) Recorded(source io.ReadCloser) io.ReadCloser {
	if _, already := source.(*recorded); already || !f.IsForm() {
		return source
	}
	return &recorded{ReadCloser: source}
}

// parsedForm returns the text of a form that user code has used up by
// ParseForm. What it then changed in r.PostForm counts, unless pairs were lost.
func (f *Frame) parsedForm() (string, bool) {
	if f.R.PostForm == nil || f.extra().body.read {
		return "", false
	}
	if r, ok := f.unlimitedBody().(*recorded); ok && r.whole {
		if _, err := url.ParseQuery(string(r.seen)); err != nil {
			return string(r.seen), true
		}
	}
	return f.R.PostForm.Encode(), len(f.R.PostForm) > 0
}
