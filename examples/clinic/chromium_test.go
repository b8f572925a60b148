package main

import (
	"context"
	"fmt"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
)

// patience is how long one step may take. Steps wait for conditions, so only a
// failing test waits this long.
const patience = 90 * time.Second

type step = chromedp.Action[chromedp.Void]

// tab is a browser's tab, with cookies and a clinic of its own.
type tab struct {
	t    *testing.T
	ctx  context.Context
	base string
}

func newTab(chromium context.Context, t *testing.T) tab {
	t.Helper()
	server := httptest.NewServer(newSite(t).app)
	t.Cleanup(server.Close)
	ctx, closeTab := chromedp.NewContext(chromium, chromedp.WithNewBrowserContext())
	t.Cleanup(closeTab)
	if err := chromedp.Do(ctx); err != nil {
		t.Fatalf("open a tab: %v", err)
	}
	return tab{t: t, ctx: ctx, base: server.URL}
}

func (b tab) do(steps ...step) {
	b.t.Helper()
	ctx, cancel := context.WithTimeout(b.ctx, patience)
	defer cancel()
	if err := chromedp.Do(ctx, steps...); err != nil {
		b.t.Fatal(err)
	}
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
	b.load(200, chromedp.Navigate(b.base+path))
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

// withoutScripts stops the pages' own scripts. Those of the test still run.
func withoutScripts() step {
	return chromedp.Func(func(ctx context.Context, _ *chromedp.Target) error {
		_, err := chromedp.Call(ctx, emulation.SetScriptExecutionDisabled, emulation.SetScriptExecutionDisabledParams{Value: true})
		return err
	})
}
