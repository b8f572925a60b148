package plan

import (
	"net/http"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/mvc/mvc/web"
)

var rowIndex = regexp.MustCompile(`\[[^\]]*\]|\.[0-9]+\b`)

// Translate gives each error the message that the application has for it, if
// any. For rows[2].qty the keys are code.rows[2].qty, code.rows.qty, code.qty
// and code. The arguments are the rule's parameter and the field.
func (f *Frame) Translate(errs []web.FieldError) {
	if f.App.Languages.Messages == nil {
		return
	}
	for i, e := range errs {
		for _, key := range messageKeys(e) {
			if text, ok := f.lookUp(key, e.Param, e.Field); ok {
				errs[i].Message = text
				break
			}
		}
	}
}

var bracketedName = regexp.MustCompile(`\[([^\]0-9][^\]]*)\]`)

func messageKeys(e web.FieldError) []string {
	if e.Code == "" {
		return nil
	}
	var keys []string
	// rows[2][qty] names a field in brackets, and prices[eur] a key.
	for _, spelling := range []string{bracketedName.ReplaceAllString(e.Field, ".$1"), e.Field} {
		plain := rowIndex.ReplaceAllString(spelling, "")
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
func (f *Frame) translateProblem(p *web.Problem) {
	prefix := "problem." + strconv.Itoa(p.Status)
	key := p.Title
	if key == http.StatusText(p.Status) {
		key = prefix + ".title"
	}
	if text, ok := f.lookUp(key); ok {
		p.Title = text
	}
	// A handler may have made the detail with Message, and an exception handler
	// may answer with a problem that has been here before.
	if l := &f.extra().locale; p.Detail == "" || !slices.Contains(l.recent[:], p.Detail) {
		text, ok := f.lookUp(p.Detail)
		if !ok {
			text, ok = f.lookUp(prefix + ".detail")
		}
		if ok {
			p.Detail = text
			l.remember(text)
		}
	}
	p.Errors = slices.Clone(p.Errors)
	f.Translate(p.Errors)
}
