package preference

import (
	"errors"
	"fmt"
	"regexp"
	"slices"

	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/reflectx"
)

// plainName matches the names that are taken when no source lists the themes.
var plainName = regexp.MustCompile(`^[A-Za-z0-9_-]{1,64}$`)

// findTheme returns name and true if that theme is offered, and else the default.
func findTheme(t *plan.Themes, name string) (string, bool) {
	names := t.Names
	if t.Reloads {
		names = t.Source.Themes()
	}
	if len(names) == 0 {
		if plainName.MatchString(name) {
			return name, true
		}
		return "", false
	}
	if slices.Contains(names, name) {
		return name, true
	}
	return names[0], false
}

type themeKey struct{}

// Theme returns the name of the request's theme.
func Theme(f *frame.Frame) string {
	themes := &f.App.Themes
	memo := f.Memo(themeKey{})
	memo.Once.Do(f, func() {
		if themes.Resolver != nil && !f.WithoutRequest {
			name, _ := findTheme(themes, themes.Resolver.ResolveTheme(f.Exchange()))
			setTheme(f, memo, name)
		}
	})
	f.Guard.Lock()
	name, resolved := memo.Value.(string)
	f.Guard.Unlock()
	if !resolved { // there is no resolver, or it has panicked, or it is asking itself
		name, _ = findTheme(themes, "")
	}
	return name
}

func setTheme(f *frame.Frame, memo *frame.Memo, name string) {
	f.Guard.Lock()
	defer f.Guard.Unlock()
	memo.Value = name
}

// SetTheme changes the theme, for this request and later ones.
func SetTheme(f *frame.Frame, name string) error {
	themes := &f.App.Themes
	if themes.Resolver == nil {
		return errors.New("mvc: nothing keeps a choice of theme; pass theme.Cookie or theme.Session to mvc.New")
	}
	name, offered := findTheme(themes, name)
	// A fixed resolver is always asked, so that the caller gets its error.
	if _, fixed := themes.Resolver.(plan.Unchangeable); offered || fixed {
		if err := reflectx.ErrorOrNil(themes.Resolver.SaveTheme(f.Exchange(), name)); err != nil {
			return err
		}
	}
	memo := f.Memo(themeKey{})
	memo.Once.Do(f, func() {}) // so that the resolver does not replace it later
	setTheme(f, memo, name)
	return nil
}

// ThemeValue returns a value of the request's theme, in its language.
func ThemeValue(f *frame.Frame, key string) (string, error) {
	if f.App.Themes.Source == nil {
		return "", errors.New("there are no themes; pass theme.Source to mvc.New")
	}
	value, ok := f.App.Themes.Source.ThemeValue(Theme(f), Locale(f), key)
	if !ok {
		return "", fmt.Errorf("the theme %q has no key %q", Theme(f), key)
	}
	return value, nil
}
