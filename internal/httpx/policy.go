package httpx

import (
	"cmp"
	"context"
	"net/http"
	"slices"
	"strings"
)

// This file is what filter.SecureHeaders shares with the pages that must obey it.

// PolicyHeader is the name of the header that has a content security policy.
const PolicyHeader = "Content-Security-Policy"

// Policy is the content security policy that a filter has chosen for one request.
type Policy struct {
	Text  string
	Nonce string // or ""
}

type policyKey struct{}

// WithPolicy returns a context that has p. It reaches a page even behind a filter that
// gives it a header of its own, as http.TimeoutHandler does.
func WithPolicy(ctx context.Context, p Policy) context.Context {
	return context.WithValue(ctx, policyKey{}, p)
}

// PolicyOf returns the policy of a request's context, or the zero Policy.
func PolicyOf(ctx context.Context) Policy {
	p, _ := ctx.Value(policyKey{}).(Policy)
	return p
}

// Nonce returns the nonce of the context's policy, else the first in the response's header, else "".
func Nonce(ctx context.Context, response http.Header) string {
	if nonce := PolicyOf(ctx).Nonce; nonce != "" {
		return nonce
	}
	return nonceAmong(strings.FieldsFunc(FirstValue(response, PolicyHeader), func(c rune) bool { return c == ' ' || c == ';' || c == ',' }))
}

// InlineStyle says whether a page may have a style element.
type InlineStyle struct {
	Allowed bool
	Nonce   string // that the element needs, or ""
}

// InlineStyleUnder returns what all the policies of the response's header allow. If it has
// none, that of the context counts.
func InlineStyleUnder(ctx context.Context, response http.Header) InlineStyle {
	policies := cmp.Or(strings.Join(response[PolicyHeader], ","), PolicyOf(ctx).Text)
	style := InlineStyle{Allowed: true}
	for policy := range strings.SplitSeq(policies, ",") {
		sources, restricted := firstDirective(policy, "style-src-elem", "style-src", "default-src")
		if !restricted || allowsAllInline(sources) {
			continue
		}
		nonce := nonceAmong(sources)
		if nonce == "" || (style.Nonce != "" && style.Nonce != nonce) {
			return InlineStyle{}
		}
		style.Nonce = nonce
	}
	return style
}

// firstDirective returns the sources of the first of names that policy has.
func firstDirective(policy string, names ...string) (sources []string, found bool) {
	for _, name := range names {
		for directive := range strings.SplitSeq(policy, ";") {
			if words := strings.Fields(directive); len(words) > 0 && strings.EqualFold(words[0], name) {
				return words[1:], true
			}
		}
	}
	return nil, false
}

// allowsAllInline reports whether sources have 'unsafe-inline', and no nonce or hash, which would cancel it.
func allowsAllInline(sources []string) bool {
	has := func(prefix string) bool {
		return slices.ContainsFunc(sources, func(source string) bool { return strings.HasPrefix(strings.ToLower(source), prefix) })
	}
	return has("'unsafe-inline'") && !has("'nonce-") && !has("'sha")
}

func nonceAmong(sources []string) string {
	for _, source := range sources {
		if nonce, ok := strings.CutPrefix(source, "'nonce-"); ok {
			return strings.TrimSuffix(nonce, "'")
		}
	}
	return ""
}
