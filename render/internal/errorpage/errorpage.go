// Package errorpage writes the built-in error page. It uses no html/template, so
// that a program without templates does not link that package's 0.5 MB.
package errorpage

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/mvc/mvc/internal/httpx"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/web"
)

// Page is what the error page shows.
type Page struct {
	*web.Problem
	Language string
	// Style is what the content security policy allows. The page goes without its style rather than break that.
	Style httpx.InlineStyle
	// The rest is shown only under Config.Development.
	Failure, File, Stack string
	Lines                []Line
	Nearest              []plan.NearRoute
}

// Line is one line of the template that failed.
type Line struct {
	Number int
	Text   string
	Failed bool
}

// markup is HTML of our own. A string becomes markup only if it is a constant.
type markup string

// document is a page being written.
type document []byte

// escaper escapes as html/template does in text and in a quoted attribute.
var escaper = strings.NewReplacer("\x00", "\uFFFD", `"`, "&#34;", "&", "&amp;", "'", "&#39;", "+", "&#43;", "<", "&lt;", ">", "&gt;")

// add appends format, with the next of texts, escaped, in place of each %s.
func (d *document) add(format markup, texts ...string) {
	escaped := make([]any, len(texts))
	for i, text := range texts {
		escaped[i] = escaper.Replace(text)
	}
	*d = fmt.Appendf(*d, string(format), escaped...)
}

const head = `<!DOCTYPE html>
<html lang="%s">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>%s %s</title>
`

// style takes the page's width and the space above it.
const style = `
:root { color-scheme: light dark; --quiet: light-dark(#5b6470, #a3acb9); --panel: light-dark(#f3f4f6, #22262c); --failed: light-dark(#fde2e1, #5c2523) }
body { font: 1rem/1.55 system-ui, sans-serif; max-width: %s; margin: 0 auto; padding: %s 1.25rem 3rem; overflow-wrap: anywhere }
h1 { font-size: 1.9rem; line-height: 1.2; margin: 0 0 .75rem }
h1 small { display: block; margin-bottom: .35rem; font-size: 1rem; letter-spacing: .06em; color: var(--quiet) }
h2 { font-size: 1rem; margin: 1.75rem 0 .5rem }
pre { font: .85rem/1.5 ui-monospace, monospace; background: var(--panel); border-radius: .4rem; padding: .8rem 1rem; margin: 0; overflow-x: auto }
pre.failure { white-space: pre-wrap }
pre mark { background: var(--failed); color: inherit }
.quiet { color: var(--quiet) }
`

// HTML returns the whole document.
func (p *Page) HTML() []byte {
	d := new(document)
	status := strconv.Itoa(p.Status)
	d.add(head, p.Language, status, p.Title)
	p.addStyle(d)
	d.add("</head>\n<body>\n<main>\n<h1><small>%s</small> %s</h1>\n", status, p.Title)
	if p.Detail != "" {
		d.add("<p>%s</p>\n", p.Detail)
	}
	p.addFieldErrors(d)
	p.addFailure(d)
	p.addNearest(d)
	if p.hasDetails() {
		d.add("<p class=\"quiet\">These details are shown because Config.Development is set.</p>\n")
	}
	d.add("</main>\n</body>\n</html>\n")
	return *d
}

func (p *Page) hasDetails() bool { return p.Failure != "" || len(p.Nearest) > 0 }

func (p *Page) addStyle(d *document) {
	if !p.Style.Allowed {
		return
	}
	if p.Style.Nonce == "" {
		d.add("<style>")
	} else {
		d.add(`<style nonce="%s">`, p.Style.Nonce)
	}
	if p.hasDetails() {
		d.add(style, "60rem", "3rem")
	} else {
		d.add(style, "36rem", "18vh")
	}
	d.add("</style>\n")
}

func (p *Page) addFieldErrors(d *document) {
	if len(p.Errors) == 0 {
		return
	}
	d.add("<ul>\n")
	for _, e := range p.Errors {
		if e.Field == "" {
			d.add("<li>%s</li>\n", e.Message)
		} else {
			d.add("<li><strong>%s</strong> %s</li>\n", e.Field, e.Message)
		}
	}
	d.add("</ul>\n")
}

func (p *Page) addFailure(d *document) {
	if p.Failure == "" {
		return
	}
	d.add("<pre class=\"failure\">%s</pre>\n", p.Failure)
	p.addSource(d)
	if p.Stack != "" {
		d.add("<h2>Stack</h2>\n<pre>%s</pre>\n", p.Stack)
	}
}

func (p *Page) addSource(d *document) {
	if len(p.Lines) == 0 {
		return
	}
	d.add("<h2>%s</h2>\n<pre>", p.File)
	for _, line := range p.Lines {
		d.add(`<span class="quiet">%s</span>  `, fmt.Sprintf("%4d", line.Number))
		if line.Failed {
			d.add("<mark>%s</mark>\n", line.Text)
		} else {
			d.add("%s\n", line.Text)
		}
	}
	d.add("</pre>\n")
}

func (p *Page) addNearest(d *document) {
	if len(p.Nearest) == 0 {
		return
	}
	d.add("<h2>The nearest routes</h2>\n<ul>\n")
	for _, near := range p.Nearest {
		d.add("<li><code>%s</code> <span class=\"quiet\">%s</span><br>%s</li>\n", near.Route, near.Handler, near.Reason)
	}
	d.add("</ul>\n")
}
