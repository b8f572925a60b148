// Package translate puts texts into the language of a request, from the
// application's message source: messages, field errors and problems.
package translate

import (
	"cmp"
	"net/http"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/httpx"
	"github.com/mvc/mvc/internal/preference"
	"github.com/mvc/mvc/web"
)

// Message returns the text of code in the request's language, or else code, which it logs once.
func Message(f *frame.Frame, code string, args []any) string {
	if text, ok := lookUp(f, code, args...); ok {
		remember(f, text)
		return text
	}
	if code != "" {
		f.App.WarnOnce(f.Context(), "a message is missing, so its code is shown; add it to the default language", "", code)
	}
	return code
}

func lookUp(f *frame.Frame, code string, args ...any) (string, bool) {
	if f.App.Languages.Messages == nil || code == "" {
		return "", false
	}
	return f.App.Languages.Messages.Message(preference.Locale(f), code, args...)
}

// LabelLanguage sets Content-Language, if the response has been made for one.
func LabelLanguage(f *frame.Frame) {
	if f.App.Languages.Messages == nil {
		return
	}
	tag, settled := preference.SettledLocale(f)
	if header := f.W.Header(); settled && header["Content-Language"] == nil {
		header.Set("Content-Language", tag.String())
	}
}

// remember notes that text is a translation, so that translateProblem leaves it alone.
func remember(f *frame.Frame, text string) {
	l := &f.Lazy().Locale
	f.Guard.Lock()
	l.Recent[int(l.Oldest)%len(l.Recent)] = text
	l.Oldest++
	f.Guard.Unlock()
}

// CompleteProblem fills in the members of p that follow from its status and the
// request, in the request's language.
func CompleteProblem(f *frame.Frame, p *web.Problem) {
	if p.Status == httpx.StatusClientClosed {
		p.Title = cmp.Or(p.Title, "Client Closed Request")
	}
	p.Title = cmp.Or(p.Title, http.StatusText(p.Status))
	if p.Instance == "" {
		p.Instance = httpx.ClipPath(f.Original().URL.EscapedPath())
	}
	if f.App.Languages.Messages != nil {
		translateProblem(f, p)
	}
	p.Detail = ForVisitor(f, p.Detail)
}

var rowIndex = regexp.MustCompile(`\[[^\]]*\]|\.[0-9]+\b`)

// FieldErrors gives each error the message that the application has for it, if
// any. For rows[2].qty the keys are code.rows[2].qty, code.rows.qty, code.qty
// and code. The arguments are the rule's parameter and the field.
func FieldErrors(f *frame.Frame, errs []web.FieldError) {
	if f.App.Languages.Messages == nil {
		return
	}
	for i, e := range errs {
		// A nil pointer breaks a rule such as max under that code, but with the message of
		// required, which an earlier call may have translated.
		text, ok := fieldMessage(f, web.FieldError{Field: e.Field, Code: "required"})
		if isMissing := ok && (e.Message == "is required" || e.Message == text); !isMissing {
			text, ok = fieldMessage(f, e)
		}
		if ok {
			errs[i].Message = text
		}
	}
}

func fieldMessage(f *frame.Frame, e web.FieldError) (string, bool) {
	for _, key := range messageKeys(e) {
		if text, ok := lookUp(f, key, e.Param, e.Field); ok {
			return text, true
		}
	}
	return "", false
}

var bracketedName = regexp.MustCompile(`\[([^\]0-9][^\]]*)\]`)

// messageKeys returns the keys to try for e, the most specific first.
func messageKeys(e web.FieldError) []string {
	if e.Code == "" {
		return nil
	}
	var keys []string
	// rows[2][qty] names a field in brackets, and prices[eur] a key.
	for _, notation := range []string{bracketedName.ReplaceAllString(e.Field, ".$1"), e.Field} {
		plain := rowIndex.ReplaceAllString(notation, "")
		for _, name := range []string{e.Field, plain, plain[strings.LastIndex(plain, ".")+1:]} {
			if key := e.Code + "." + name; name != "" && !slices.Contains(keys, key) {
				keys = append(keys, key)
			}
		}
	}
	return append(keys, e.Code)
}

// translateProblem puts p into the request's language. A title or a detail may
// itself be a key; otherwise the keys are problem.<status>.title and .detail.
func translateProblem(f *frame.Frame, p *web.Problem) {
	prefix := "problem." + strconv.Itoa(p.Status)
	key := p.Title
	if key == http.StatusText(p.Status) {
		key = prefix + ".title"
	}
	if text, ok := lookUp(f, key); ok {
		p.Title = text
	}
	// The detail is a translation already if a handler made it with Message, or if
	// an exception handler has returned a problem that was completed before.
	f.Guard.Lock()
	translated := p.Detail != "" && slices.Contains(f.Lazy().Locale.Recent[:], p.Detail)
	f.Guard.Unlock()
	if !translated {
		text, ok := lookUp(f, p.Detail)
		if !ok {
			text, ok = lookUp(f, prefix+".detail")
		}
		if ok {
			p.Detail = text
			remember(f, text)
		}
	}
	p.Errors = slices.Clone(p.Errors)
	FieldErrors(f, p.Errors)
}
