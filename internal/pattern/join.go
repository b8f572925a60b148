package pattern

import (
	"fmt"
	"net/url"
	"strings"
)

// Join joins a controller's pattern and a route's by Spring's rules: one slash
// between them, the controller's trailing /* or /** dropped, and its
// extension, as in /*.html, put on the route's name.
func Join(outer, inner string) (string, error) {
	if outer == "" || inner == "" {
		return outer + inner, nil
	}
	if !strings.Contains(outer, "{") && strings.ContainsAny(outer, "*?") && matchesText(outer, inner) {
		return inner, nil
	}
	for _, suffix := range []string{"/*", "/**"} {
		if trimmed, ok := strings.CutSuffix(outer, suffix); ok {
			return Concat(trimmed, inner), nil
		}
	}
	dir, extension, ok := strings.Cut(outer, "/*.")
	if !ok || strings.Contains(outer, "{") || strings.Contains(extension, "/") {
		return Concat(outer, inner), nil
	}
	name, own, _ := strings.Cut(inner, ".")
	switch {
	case extension == "*":
		return Concat(dir, inner), nil
	case own == "" || own == "*" || own == extension:
		return Concat(dir, name+"."+extension), nil
	default:
		return "", fmt.Errorf("path %q has another extension than the controller's %q; keep one", inner, outer)
	}
}

// Concat joins two patterns by one slash, or returns the one that is not empty.
func Concat(outer, inner string) string {
	if inner == "" {
		return outer
	}
	return strings.TrimSuffix(outer, "/") + "/" + strings.TrimPrefix(inner, "/")
}

func matchesText(pattern, text string) bool {
	p, err := Parse(pattern)
	var path Path
	return err == nil && path.Parse(&url.URL{Path: text}) == nil && p.Matches(&path)
}
