package templates

import (
	"errors"
	"fmt"
	"html/template"
	"text/template/parse"

	"github.com/mvc/mvc/internal/httpx"
	"github.com/mvc/mvc/internal/preference"
)

// yieldingFuncs are the built-in functions that give way to a user's of the same name.
func (s *requestState) yieldingFuncs() template.FuncMap {
	return template.FuncMap{
		"locale": func() string { return preference.Locale(s.frame).String() },
		"query":  s.query,
		"absurl": s.absoluteURL,
		"nonce":  s.nonce,
	}
}

func (s *requestState) query(pairs ...any) (string, error) {
	if s.frame.WithoutRequest {
		return "", errNeedsRequest
	}
	return s.frame.App.Links.Query(s.frame, pairs)
}

// errNoBaseURL is the failure of absurl in an application without Config.BaseURL.
var errNoBaseURL = errors.New("Config.BaseURL is empty; set it to the site's address, such as https://shop.example.com")

// absoluteURL never reads the Host header, which a client chooses, since its links go into mail.
func (s *requestState) absoluteURL(route string, args ...any) (string, error) {
	app := s.frame.App
	if app.BaseURL == "" {
		return "", errNoBaseURL
	}
	link, err := app.Links.URL(s.frame, route, args)
	return app.BaseURL + link, err
}

func (s *requestState) nonce() (string, error) {
	if s.frame.WithoutRequest {
		return "", errNeedsRequest
	}
	return httpx.Nonce(s.frame.R.Context(), s.frame.W.Header()), nil
}

// CheckLinkFuncs reports the calls of query that must fail, and the first of absurl if all of those must.
func (f *Folder) CheckLinkFuncs(hasBaseURL bool) []error {
	var errs []error
	lacksBaseURL := !hasBaseURL && f.functions.IsBuiltin("absurl")
	for _, each := range f.files {
		each.inspect(func(n parse.Node) {
			switch n := n.(type) {
			case *parse.IdentifierNode:
				if lacksBaseURL && n.Ident == "absurl" {
					errs = append(errs, fmt.Errorf("template: %s: absurl: %w", lineOf(n), errNoBaseURL))
					lacksBaseURL = false
				}
			case *parse.PipeNode:
				if f.functions.IsBuiltin("query") {
					errs = append(errs, checkQueries(n)...)
				}
			}
		})
	}
	return errs
}

func checkQueries(pipe *parse.PipeNode) []error {
	var errs []error
	for i, command := range pipe.Cmds {
		name, ok := command.Args[0].(*parse.IdentifierNode)
		count := len(command.Args) - 1
		if i > 0 { // what is piped in is the last argument
			count++
		}
		if ok && name.Ident == "query" && count%2 != 0 {
			errs = append(errs, fmt.Errorf("template: %s: query: the last key has no value; pass pairs of key and value, with nil to drop a key", lineOf(name)))
		}
	}
	return errs
}
