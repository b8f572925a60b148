package render_test

import (
	"fmt"
	"html/template"
	"log/slog"
	"maps"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/language"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/render"
	"github.com/mvc/mvc/web/i18n"
)

const largeSiteLayout = `<!doctype html>
<html lang="en">
<head><meta charset="utf-8"><title>{{block "title" .}}Desk{{end}}</title></head>
<body>
<header>{{template "menu" .}}</header>
{{with flash "notice"}}<p role="status">{{.}}</p>{{end}}
<main>{{template "content" .}}</main>
<footer>{{with attr "user"}}{{msg "greeting" .}}{{else}}{{msg "signin"}}{{end}}</footer>
</body>
</html>`

const largeSitePartials = `
{{define "menu"}}<nav>
  <a href="{{url "tickets"}}">{{msg "tickets"}}</a>
  <a href="{{url "tickets" "state" "open"}}">{{msg "open"}}</a>
  <a href="{{url "ticket" 1}}">{{msg "first"}}</a>
</nav>{{end}}
{{define "agent"}}<span class="agent" title="{{.Name}}">{{upper .Name}}</span>{{end}}
{{define "comment"}}<article>{{template "agent" .Author}} <i>{{.Author.Initial}}</i><p>{{.Text}}</p></article>{{end}}
{{define "input"}}{{with field .}}
  <label>{{msg $}} <input name="{{.Name}}" value="{{.Value}}" {{if .Errors}}aria-invalid="true"{{end}}></label>
  {{range .Errors}}<p role="alert">{{.}}</p>{{end}}
{{end}}{{end}}`

const largeSitePage = `{{define "title"}}{{.Excerpt 20}}{{end}}
<h1><a href="{{url "ticket" .ID}}">{{.Title}}</a>{{if .IsUrgent}} <b>{{msg "urgent"}}</b>{{end}}</h1>
<dl>
  <dt>{{msg "reporter"}}</dt><dd>{{template "agent" .Reporter}}</dd>
  <dt>{{msg "assignee"}}</dt><dd>{{with .Assignee}}{{template "agent" .}}{{else}}{{msg "nobody"}}{{end}}</dd>
  <dt>{{msg "due"}}</dt><dd><time datetime="{{.Due.Format "2006-01-02"}}">{{date .Due "2 Jan"}}</time></dd>
  <dt>{{msg "hours"}}</dt><dd class="{{if and .IsUrgent (gt .Hours 8.0)}}late{{end}}">{{printf "%.1f" .Hours}}</dd>
</dl>
<ul>{{range $name, $value := .Labels}}<li><a href="{{url "tickets" $name $value}}">{{$name}}: {{$value}}</a></li>{{end}}</ul>
<h2>{{msg "comments" (len .Comments)}}</h2>
{{range $i, $comment := .Comments}}
  <section id="c{{$i}}" class="{{if eq $comment.Author.Name $.Reporter.Name}}own{{end}}">{{template "comment" $comment}}</section>
{{else}}
  <p>{{msg "nobody"}}</p>
{{end}}
<form method="post" action="{{url "tickets"}}">
  {{template "input" "title"}}
  <textarea name="body">{{(field "body").Value}}</textarea>
  <button name="action" value="save">{{msg "save"}}</button>
</form>`

type largeSiteData struct {
	deskTicket
	Form deskTicketForm
}

// BenchmarkCheckedViews starts a site of 300 pages, each with a layout and
// partials. It takes turns with a start that parses and escapes the same pages but
// checks none, as mvc.New checks only an application without mistakes. It reports
// the median of each, and of their difference.
func BenchmarkCheckedViews(b *testing.B) {
	messages := []string{"greeting=Hello, {0}", "comments={0} comments"}
	for code := range strings.FieldsSeq("signin tickets open first urgent reporter assignee nobody due hours title save") {
		messages = append(messages, code+"=Text")
	}
	texts := strings.Join(messages, "\n")
	files := apptest.Files("layout.html", largeSiteLayout, "partials/all.html", largeSitePartials,
		"show.html", "", "form.html", "", "messages.properties", texts, "messages_de.properties", texts)
	var expectations []any
	for i := range 300 {
		view := fmt.Sprintf("pages/%d", i)
		maps.Copy(files, apptest.Files(view+".html", largeSitePage))
		expectations = append(expectations, render.Expect[largeSiteData](view))
	}
	start := func(more ...any) (time.Duration, error) {
		runtime.GC() // so that no start pays for the garbage of the one before
		began := time.Now()
		views := render.Templates(files, render.Funcs(template.FuncMap{"upper": strings.ToUpper}))
		components := []any{&helpdesk{}, views, i18n.Messages(files, language.English)}
		app, err := mvc.New(mvc.Config{Logger: slog.New(slog.DiscardHandler)}, slices.Concat(components, expectations, more)...)
		if err == nil {
			err = app.Check()
		}
		return time.Since(began), err
	}
	var checked, unchecked, added []time.Duration
	for b.Loop() {
		with, err := start()
		if err != nil {
			b.Fatal(err)
		}
		without, err := start(render.Expect[any]("missing"))
		if err == nil {
			b.Fatal("a missing view did not stop start-up")
		}
		checked = append(checked, with)
		unchecked = append(unchecked, without)
		added = append(added, with-without)
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(medianMilliseconds(checked), "ms-checked")
	b.ReportMetric(medianMilliseconds(unchecked), "ms-unchecked")
	b.ReportMetric(medianMilliseconds(added), "ms-added")
}

func medianMilliseconds(times []time.Duration) float64 {
	slices.Sort(times)
	return float64(times[len(times)/2]) / float64(time.Millisecond)
}
