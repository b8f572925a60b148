package frame

import (
	"context"
	"io"
	"mime/multipart"
	"net/http"
	"reflect"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/text/language"

	"github.com/mvc/mvc/internal/binding/formstate"
	"github.com/mvc/mvc/internal/httpx"
	"github.com/mvc/mvc/internal/input/upload"
	"github.com/mvc/mvc/internal/input/urlencoded"
	"github.com/mvc/mvc/web"
)

// Lazy is the state that most requests never need. It is made on first use, so
// that a frame is small and quick to clear.
type Lazy struct {
	// Uploads belongs to package input, Locale to packages preference and
	// translate, and Began to package requestlog.
	Uploads *Uploads // nil until a multipart form is parsed
	Locale  Locale
	Began   time.Time
	// Declared is set by package returnvalue, for package render.
	Declared DeclaredResult

	// mu guards vary, conditionVary and writeErr.
	mu sync.Mutex
	// vary are the request's headers that the response depends on, as far as they are set.
	vary [3]string
	// conditionVary are those that the add-ons' conditions have read.
	conditionVary []string

	dispatch   Dispatch
	laterMemos []*Memo // those for which the frame has no room; under its memos.mu
	model      web.Model
	bound      *formstate.Bound

	savesSession   atomic.Bool  // the session or the flash has been asked for
	muted          *mutedWriter // set while a response is discarded; see beforeHeader
	writeErr       error        // the first error that user code got from its writer
	failedRedirect error        // see FailedRedirect
	exiting        bool         // user code has called runtime.Goexit

	work lazyWork

	// These are closed, removed or canceled when the request ends.
	closers        []io.Closer
	forwardedForms []*multipart.Form // what user code parsed during a forward
	cancel         context.CancelCauseFunc
}

// Lazy returns the lazy state, which it makes on the first call.
func (f *Frame) Lazy() *Lazy {
	if lazy := f.lazy.Load(); lazy != nil {
		return lazy
	}
	return makeLazy(f)
}

// PeekLazy returns the lazy state, or nil if the request has not needed it.
func (f *Frame) PeekLazy() *Lazy { return f.lazy.Load() }

// Uploads is a parsed multipart form, in the form that the binder reads.
type Uploads struct {
	// Text is the form as if it were urlencoded. The value of a file is a
	// placeholder with the file's index in Files.
	Text  urlencoded.Text
	Files []*upload.Entry
	Err   error
	// Remove, unless nil, deletes the form's temporary files.
	Remove func() error
}

// DeclaredResult is set if the method returned its body, or its page's data, as an
// interface that has a mvc.OneOf or a mvc.WireType. A Result holds it as an any, from
// which the interface cannot be told.
type DeclaredResult struct {
	As   reflect.Type // the interface
	Held reflect.Type // what was in it
}

// Locale caches the request's language and time zone. It is under the Guard.
type Locale struct {
	// Choice is what the locale resolver returned, once Asked is done.
	Choice web.Locale
	Asked  Once
	// Language is the offered language that the response is in, once Settled is set.
	Language language.Tag
	Settled  bool
	// Oldest, modulo the length of Recent, is the index of the text to replace next.
	Oldest uint8
	// Recent are the last texts that were taken from the messages. A problem's
	// detail that is among them is not translated a second time.
	Recent [4]string
}

// Bound returns what has been bound so far.
func (l *Lazy) Bound() *formstate.Bound {
	if l.bound == nil {
		l.bound = new(formstate.Bound)
	}
	return l.bound
}

// VaryByCookie notes that the response depends on the request's cookies. The header
// is changed only when it is about to be sent, so any goroutine may call this.
func (l *Lazy) VaryByCookie() { l.VaryBy("Cookie") }

// VaryByLanguage is VaryByCookie for Accept-Language.
func (l *Lazy) VaryByLanguage() { l.VaryBy("Accept-Language") }

// VaryBy is VaryByCookie for any header. Beside those two, there is room for one: that of an API version.
func (l *Lazy) VaryBy(name string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	i := slices.IndexFunc(l.vary[:], func(noted string) bool { return noted == "" || noted == name })
	l.vary[i] = name
}

// varyByAll is VaryBy for any number of headers. names must not change afterwards.
func (l *Lazy) varyByAll(names []string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.conditionVary == nil {
		l.conditionVary = slices.Clip(names)
		return
	}
	for _, name := range names {
		if !slices.Contains(l.conditionVary, name) {
			l.conditionVary = append(l.conditionVary, name)
		}
	}
}

// addVary adds to a response's header what VaryBy and varyByAll have noted.
func (l *Lazy) addVary(header http.Header) {
	l.mu.Lock()
	names, ofConditions := l.vary, l.conditionVary
	l.mu.Unlock()
	for _, name := range names {
		if name != "" {
			httpx.Vary(header, name)
		}
	}
	for _, name := range ofConditions {
		httpx.Vary(header, name)
	}
}

// SaveSessionLater has the session and the flash saved before the header is sent,
// and again when the request ends.
func (l *Lazy) SaveSessionLater() { l.savesSession.Store(true) }
