package htmx

import (
	"context"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
)

// tab is a browser's tab on one site. At the end of its test, its console must have no complaint.
type tab struct {
	t    *testing.T
	ctx  context.Context
	site string
}

func openTab(browser context.Context, t *testing.T, site string) *tab {
	t.Helper()
	ctx, closeTab := chromedp.NewContext(browser)
	t.Cleanup(closeTab)
	if err := chromedp.Do(ctx); err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithTimeout(ctx, time.Minute)
	t.Cleanup(cancel)
	b := &tab{t, ctx, site}
	console := chromedp.Console(ctx)
	t.Cleanup(func() {
		const last = "the test is over"
		b.run(`console.log("` + last + `")`)
		for message, err := range console {
			if err != nil || message.Text == last {
				break
			}
			if isComplaint(message) {
				t.Errorf("the console has %s: %s", message.Type, message.Text)
			}
		}
	})
	return b
}

// isComplaint is true for an exception or a violation of the policy, and false for the report of an error's status.
func isComplaint(m chromedp.ConsoleMessage) bool {
	return m.Type == chromedp.ConsoleException || strings.Contains(m.Text, "Content Security Policy")
}

func (b *tab) do(step chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	if err := chromedp.Do(b.ctx, step); err != nil {
		b.t.Fatal(err)
	}
}

func (b *tab) run(script string) {
	b.t.Helper()
	if _, err := chromedp.Run(b.ctx, chromedp.Evaluate[bool](script+"; true")); err != nil {
		b.t.Fatal(err)
	}
}

// open loads a page, and marks it, so that wantSamePage can tell a swap from a load.
func (b *tab) open(path string) {
	b.t.Helper()
	b.do(chromedp.Navigate(b.site + path))
	b.run(`window.opened = true`)
}

// settle waits until htmx has given life to what it has loaded or swapped in.
func (b *tab) settle() {
	b.t.Helper()
	b.want(`document.readyState + " " + document.querySelectorAll(".htmx-request, .htmx-swapping, .htmx-settling, .htmx-added").length`, "complete 0")
}

func (b *tab) click(selector string) {
	b.t.Helper()
	b.settle()
	b.do(chromedp.Click(chromedp.CSS(selector)))
}

func (b *tab) typeInto(selector, text string) {
	b.t.Helper()
	b.settle()
	b.run(`document.querySelector(` + strconv.Quote(selector) + `).value = ""`)
	b.do(chromedp.SendKeys(chromedp.CSS(selector), text))
}

// want waits until the expression has that value. It asks again after an error, since a page may be loading.
func (b *tab) want(expression, want string) {
	b.t.Helper()
	var got string
	for b.ctx.Err() == nil {
		if value, err := chromedp.Run(b.ctx, chromedp.Evaluate[string]("String("+expression+")")); err == nil {
			got = value
			if got == want {
				return
			}
		}
		time.Sleep(20 * time.Millisecond)
	}
	b.t.Fatalf("%s is %q, want %q", expression, got, want)
}

// wantTexts waits until the elements that match have these texts.
func (b *tab) wantTexts(selector string, want ...string) {
	b.t.Helper()
	b.want(`[...document.querySelectorAll(`+strconv.Quote(selector)+`)].map(e => e.textContent.trim()).join("|")`, strings.Join(want, "|"))
}

func (b *tab) wantAddress(want string) {
	b.t.Helper()
	b.want(`location.href`, b.site+want)
}

func (b *tab) wantSamePage(want bool) {
	b.t.Helper()
	b.want(`window.opened === true`, strconv.FormatBool(want))
}
