package frame

import (
	"context"
	"io"
	"mime/multipart"
	"net/http"
	"time"

	"golang.org/x/text/language"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/internal/input/urlencoded"
	"github.com/mvc/mvc/web"
)

// Lazy is the state that most requests do without.
type Lazy struct {
	original *http.Request // before SetContext or Divert
	Body     Body
	memos    []*Memo
	closers  []io.Closer
	writeErr error // the first that user code got from its writer

	Began          time.Time // if Verbose
	cancel         context.CancelCauseFunc
	timers         []context.CancelFunc
	failedRedirect error
	diversion      Diversion
	stateful       bool // the session or the flash has been asked for
	exiting        bool // user code has called runtime.Goexit
	refused        *refusal
	Locale         Locale
	model          web.Model
	bound          *Bound
	Uploads        *Uploads
	forms          []*multipart.Form // of diverted requests
}

func (f *Frame) Lazy() *Lazy {
	if f.more == nil {
		f.more = f.takeMore()
	}
	return f.more
}

// Body is what is known of the request's body.
type Body struct {
	Read bool
	Data []byte // never pooled, as converters and advice get it
	Err  error

	Form    urlencoded.Text
	HasForm bool
	// Budget is shared by all the parameters that bind the query or the form.
	Budget binding.Budget

	// limited is the reader that user code was given, and source what it reads.
	Limited, Source io.ReadCloser
	Watched         interface{ FirstError() error }
	// inherited is a form that was parsed before the dispatcher, whose files are not ours to remove.
	Inherited *multipart.Form
}

// Uploads is a parsed multipart form, as the binder reads it.
type Uploads struct {
	Text   urlencoded.Text
	Files  []*multipart.FileHeader
	Err    error
	Remove func() error
}

// Locale is what is known of a request's locale.
type Locale struct {
	Choice   web.Locale
	Asked    bool // the resolver has been
	Language language.Tag
	Settled  bool // language is set
	// recent are the last texts that were taken from the messages, by which a
	// problem's detail is known to be translated already.
	Recent [4]string
}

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
	m := f.Lazy()
	for _, memo := range m.memos {
		if memo.key == key {
			return memo
		}
	}
	memo := &Memo{key: key}
	m.memos = append(m.memos, memo)
	return memo
}

// PeekLazy returns the lazy state, or nil if the request has needed none.
func (f *Frame) PeekLazy() *Lazy { return f.more }
