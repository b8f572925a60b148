package main

import (
	"context"
	"fmt"
	"iter"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/chromedp"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/web/session"
)

// patience is how long one step may take. Steps wait for conditions, so only a
// failing test waits this long.
const patience = 90 * time.Second

type step = chromedp.Action[chromedp.Void]

// server is a clinic on a port, served as the program serves it.
type server struct {
	url      string
	sessions *hastyStore
	// holdNextPost keeps back one response until the browser gives up on it. held says that it waits.
	holdNextPost atomic.Bool
	held         chan struct{}
}

func newServer(t *testing.T) *server {
	t.Helper()
	s := &server{sessions: &hastyStore{SessionStore: session.Memory(0)}, held: make(chan struct{}, 1)}
	app := newSite(t, func(o *options) { o.sessions = s.sessions }).app
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	s.url = "http://" + listener.Addr().String()
	serving := mvc.Server{Handler: http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		hold := r.Method == http.MethodPost && s.holdNextPost.Swap(false)
		app.ServeHTTP(w, r)
		if hold {
			s.held <- struct{}{}
			select {
			case <-r.Context().Done():
			case <-t.Context().Done():
			}
		}
	})}
	ended := make(chan error)
	go func() { ended <- serving.RunListener(t.Context(), listener) }()
	t.Cleanup(func() {
		if err := <-ended; err != nil {
			t.Error(err)
		}
	})
	return s
}

// hastyStore shortens the idle timeout on demand. One that was always short would
// end sessions too early on a busy machine.
type hastyStore struct {
	mvc.SessionStore
	hasty atomic.Bool
}

func (s *hastyStore) LoadSession(ctx context.Context, id string, ttl time.Duration) (map[string][]byte, error) {
	if s.hasty.Load() {
		ttl = time.Nanosecond
	}
	return s.SessionStore.LoadSession(ctx, id, ttl)
}

// openAndIdle opens a page, and lets the session's idle timeout pass.
func (b tab) openAndIdle(path string) {
	b.t.Helper()
	b.clinic.sessions.hasty.Store(true)
	b.open(path)
	b.clinic.sessions.hasty.Store(false)
}

// tab is a browser's tab. A new one has cookies and a clinic of its own.
type tab struct {
	t      *testing.T
	ctx    context.Context
	clinic *server
	// answers holds the answer to the next "Leave this page?". Any other question fails the test.
	answers chan bool
}

func newTab(chromium context.Context, t *testing.T) tab {
	t.Helper()
	return openTab(chromium, t, newServer(t), chromedp.WithNewBrowserContext())
}

// another opens a second tab, with the same cookies.
func (b tab) another() tab {
	b.t.Helper()
	return openTab(b.ctx, b.t, b.clinic)
}

func openTab(parent context.Context, t *testing.T, clinic *server, options ...chromedp.ContextOption) tab {
	t.Helper()
	var watchers sync.WaitGroup
	t.Cleanup(watchers.Wait)
	ctx, closeTab := chromedp.NewContext(parent, options...)
	t.Cleanup(closeTab)
	if err := chromedp.Do(ctx); err != nil {
		t.Fatalf("open a tab: %v", err)
	}
	b := tab{t: t, ctx: ctx, clinic: clinic, answers: make(chan bool, 1)}
	messages, dialogs := chromedp.Console(ctx), chromedp.Events(ctx, page.JavascriptDialogOpening)
	watchers.Go(func() { b.watchConsole(messages) })
	watchers.Go(func() { b.watchDialogs(dialogs) })
	return b
}

// watchConsole fails the test for a violation of the policy, an exception or a
// missing asset. The status of a page is left to the test.
func (b tab) watchConsole(messages iter.Seq2[chromedp.ConsoleMessage, error]) {
	for m, err := range messages {
		if err != nil {
			return
		}
		isPageStatus := m.Source == "network" && !strings.Contains(m.URL, "/assets/")
		if !isPageStatus && m.Type != "debug" {
			b.t.Errorf("the console says: %s", m)
		}
	}
}

func (b tab) watchDialogs(dialogs iter.Seq2[page.EventJavascriptDialogOpening, error]) {
	for dialog, err := range dialogs {
		if err != nil {
			return
		}
		leave := true
		select {
		case leave = <-b.answers:
		default:
			b.t.Errorf("%s asks an unexpected question (%s)", dialog.URL, dialog.Type)
		}
		_, _ = chromedp.Call(b.ctx, page.HandleJavaScriptDialog, page.HandleJavaScriptDialogParams{Accept: leave})
	}
}

// asked takes a step at which the browser must ask whether to leave the page, and answers.
func (b tab) asked(leave bool, trigger step) {
	b.t.Helper()
	b.answers <- leave
	result(b, chromedp.WaitEvent(page.JavascriptDialogClosed, nil, trigger))
}

// doubleClick clicks, and clicks again when the clinic has done the work but its response is still on the way.
// It waits for the next page.
func (b tab) doubleClick(selector string) {
	b.t.Helper()
	press := b.aim(selector)
	b.want(`window.clicked = true`, true)
	b.sendSlowly(press)
	b.do(press)
	b.want(`[window.clicked, document.readyState]`, ",complete")
}

// aim returns a click on the place where an element is now. Unlike click, it works while the next page is awaited.
func (b tab) aim(selector string) step {
	b.t.Helper()
	b.do(chromedp.ScrollIntoView(chromedp.CSS(selector)))
	box := result(b, chromedp.Dimensions(chromedp.CSS(selector))).Content
	return chromedp.MouseClickXY((box[0]+box[4])/2, (box[1]+box[5])/2)
}

// sendSlowly takes a step that sends a form, and returns while the clinic keeps back its response.
func (b tab) sendSlowly(send step) {
	b.t.Helper()
	b.clinic.holdNextPost.Store(true)
	b.do(send)
	select {
	case <-b.clinic.held:
	case <-time.After(patience):
		b.t.Fatal("no form was sent")
	}
}

// attach chooses a file with the given content in the input for a photo.
func (b tab) attach(content string) step {
	b.t.Helper()
	path := filepath.Join(b.t.TempDir(), "비스킷.png")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		b.t.Fatal(err)
	}
	return chromedp.SetUploadFiles(chromedp.CSS("#photo"), []string{path})
}

// result runs an action, and returns its value.
func result[T any](b tab, action chromedp.Action[T]) T {
	b.t.Helper()
	ctx, cancel := context.WithTimeout(b.ctx, patience)
	defer cancel()
	value, err := chromedp.Run(ctx, action)
	if err != nil {
		b.t.Fatal(err)
	}
	return value
}

func (b tab) do(steps ...step) {
	b.t.Helper()
	result(b, chromedp.Steps(steps...))
}

// load takes steps that lead to another page, and waits until that has loaded.
func (b tab) load(status int64, steps ...step) {
	b.t.Helper()
	ctx, cancel := context.WithTimeout(b.ctx, patience)
	defer cancel()
	res, err := chromedp.RunResponse(ctx, steps...)
	if err != nil {
		b.t.Fatal(err)
	}
	if res.Status != status {
		b.t.Fatalf("%s returned %d, want %d", res.URL, res.Status, status)
	}
}

func (b tab) open(path string) {
	b.t.Helper()
	b.load(200, chromedp.Navigate(b.clinic.url+path))
}

func (b tab) signIn(username string) {
	b.t.Helper()
	b.open("/signin")
	b.load(200, write("#username", username), write("#password", samplePassword), click("#save"))
}

// want waits until a JavaScript expression reads as want. In it, $ is querySelector.
func (b tab) want(expression string, want any) {
	b.t.Helper()
	script := `($ => { try { return String(` + expression + `) } catch (e) { return String(e) } })(s => document.querySelector(s))`
	ctx, cancel := context.WithTimeout(b.ctx, patience)
	defer cancel()
	var last string
	for ctx.Err() == nil {
		// An error is retried too, as a page that is being replaced gives one.
		if got, err := chromedp.Run(ctx, chromedp.Evaluate[string](script)); err == nil {
			if last = strings.TrimSpace(got); last == fmt.Sprint(want) {
				return
			}
		}
		time.Sleep(20 * time.Millisecond)
	}
	b.t.Fatalf("%s is %q, want %q", expression, last, fmt.Sprint(want))
}

func (b tab) wantText(selector, want string) {
	b.t.Helper()
	b.want(fmt.Sprintf("$(%q).textContent", selector), want)
}

func click(selector string) step { return chromedp.Click(chromedp.CSS(selector)) }

func write(selector, text string) step { return chromedp.SendKeys(chromedp.CSS(selector), text) }

func choose(selector, value string) step { return chromedp.SetValue(chromedp.CSS(selector), value) }

// toFront is what a user does to go on in a tab.
func toFront() step {
	return chromedp.Func(func(ctx context.Context, _ *chromedp.Target) error {
		_, err := chromedp.Call(ctx, page.BringToFront, cdp.Empty{})
		return err
	})
}

// back does not wait for a load, which a page from the browser's cache does not have.
func back() step { return chromedp.Evaluate[chromedp.Void](`setTimeout(() => history.back())`) }

// withoutScripts stops the pages' own scripts. Those of the test still run.
func withoutScripts() step {
	return chromedp.Func(func(ctx context.Context, _ *chromedp.Target) error {
		_, err := chromedp.Call(ctx, emulation.SetScriptExecutionDisabled, emulation.SetScriptExecutionDisabledParams{Value: true})
		return err
	})
}
