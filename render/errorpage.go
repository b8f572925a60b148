package render

import (
	"net/http"
	"regexp"
	"strconv"
	"strings"

	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/httpx"
	"github.com/mvc/mvc/internal/locales/translate"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/preference"
	"github.com/mvc/mvc/render/internal/errorpage"
	"github.com/mvc/mvc/render/internal/templates"
	"github.com/mvc/mvc/web"
)

// ShowsCause reports whether the failure gets the page of Config.Development.
func (r *renderer) ShowsCause(f *frame.Frame, status int) bool {
	return r.development && f.Err != nil && status >= http.StatusInternalServerError && f.Accept().PrefersHTML()
}

// errorPage renders p with the first of these views that exists: the result's
// own, error/<status> and error. If there is none, or it fails, the built-in page
// is sent, which runs no user code. A view's failure is logged.
func (r *renderer) errorPage(f *frame.Frame, p *web.Problem) error {
	delete(f.W.Header(), "Content-Type")
	var cause error
	switch {
	case f.Result.ViewName == "" && r.ShowsCause(f, p.Status):
		cause = f.Err
	case p.Status != httpx.StatusClientClosed: // with the client gone, the view's model attributes would only fail
		cause = f.Run(func(f *frame.Frame) error { return r.showProblem(f, p) })
		if f.Status != 0 {
			return cause
		}
		if cause != nil {
			f.LogFailure("the error page failed", cause)
		}
	}
	r.showBuiltinPage(f, p, cause)
	return nil
}

// showBuiltinPage sends our own page. Under Config.Development it shows cause, which may be nil.
func (r *renderer) showBuiltinPage(f *frame.Frame, p *web.Problem, cause error) {
	data := errorpage.Page{Problem: p, Language: "en", Style: allowedStyle(f)}
	if f.App.Languages.Messages != nil {
		data.Language = preference.Locale(f).String()
	}
	if cause != nil && r.development {
		r.addDetails(&data, cause)
	}
	data.Nearest, _ = p.Extensions[plan.NearestKey].([]plan.NearRoute)
	translate.LabelLanguage(f)
	send(f, templates.ContentType, data.HTML())
}

// allowedStyle returns what the content security policy allows the built-in page. A script such
// as htmx parses the page under the policy of the one that is open, which has another nonce.
func allowedStyle(f *frame.Frame) httpx.InlineStyle {
	style := httpx.InlineStyleUnder(f.Context(), f.W.Header())
	if style.Nonce != "" && f.App.PageClients.Include(f) {
		return httpx.InlineStyle{}
	}
	return style
}

// showProblem renders p with the application's error view. If there is none it sends nothing.
func (r *renderer) showProblem(f *frame.Frame, p *web.Problem) error {
	for _, name := range [...]string{f.Result.ViewName, "error/" + strconv.Itoa(p.Status), "error"} {
		if name == "" {
			continue
		}
		view, err := resolve(f, r.plainResolvers, name)
		if err != nil {
			return err
		}
		if view != nil && !isRedirectOrForward(view) {
			f.Result.Data = p
			return show(f, view)
		}
	}
	return nil
}

var templatePosition = regexp.MustCompile(`template: ?([^:"]+\.\w+):(\d+)`)

// addDetails adds err's text and stack and, if err names a line of a template, the source around it.
func (r *renderer) addDetails(data *errorpage.Page, err error) {
	data.Failure, data.Stack = err.Error(), frame.StackOf(err)
	at := templatePosition.FindStringSubmatch(data.Failure)
	if at == nil {
		return
	}
	file, line := at[1], at[2]
	failedLine, _ := strconv.Atoi(line)
	for _, resolver := range r.plainResolvers {
		t, ok := resolver.(frameResolver)
		if !ok {
			continue
		}
		source, err := t.readFile(file)
		if err != nil {
			continue
		}
		data.File = file + ":" + line
		data.Lines = linesAround(string(source), failedLine)
		return
	}
}

// linesAround returns the failed line of source, with a few lines on either side.
func linesAround(source string, failed int) []errorpage.Line {
	const around = 5
	var lines []errorpage.Line
	for i, text := range strings.Split(strings.TrimSuffix(source, "\n"), "\n") {
		if number := i + 1; number >= failed-around && number <= failed+around {
			lines = append(lines, errorpage.Line{Number: number, Text: strings.TrimRight(text, "\r"), Failed: number == failed})
		}
	}
	return lines
}
