package templates

import (
	"html/template"

	"github.com/mvc/mvc/internal/preference"
)

// yieldingFuncs are the built-in functions that give way to a user's of the same name.
func (s *requestState) yieldingFuncs() template.FuncMap {
	return template.FuncMap{
		"locale": func() string { return preference.Locale(s.frame).String() },
	}
}
