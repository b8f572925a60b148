package filter

import (
	"regexp"
	"slices"
	"strings"

	"github.com/mvc/mvc/internal/diag"
)

// A browser skips what it cannot read in a content security policy, which leaves a site
// unprotected or broken in silence. This file finds such text. A directive or a keyword
// that is not listed here may be newer than the list, so it passes unless it is nearly a listed one.
var (
	// sourceDirectives take a list of sources.
	sourceDirectives = strings.Fields(`base-uri child-src connect-src default-src fenced-frame-src font-src form-action
		frame-ancestors frame-src img-src manifest-src media-src navigate-to object-src prefetch-src script-src
		script-src-attr script-src-elem style-src style-src-attr style-src-elem worker-src`)
	directives = slices.Concat(sourceDirectives, strings.Fields(`block-all-mixed-content plugin-types report-to report-uri
		require-sri-for require-trusted-types-for sandbox trusted-types upgrade-insecure-requests webrtc`))
	keywords = strings.Fields(`inline-speculation-rules none report-sample report-sha256 report-sha384 report-sha512 self
		strict-dynamic trusted-types-eval unsafe-allow-redirects unsafe-eval unsafe-hashes unsafe-inline wasm-unsafe-eval`)
)

func checkPolicy(csp string, wrong *mistakes) {
	if i := strings.IndexFunc(csp, func(c rune) bool { return c < ' ' || c > '~' }); i >= 0 {
		wrong.addf("the policy has the character %q; write it on one line, in ASCII", []rune(csp[i:])[0])
		return
	}
	if csp != "" && strings.Trim(csp, " ;,") == "" {
		wrong.addf(`the policy has no directive; write one such as "default-src 'self'", or pass "" for no policy`)
	}
	for policy := range strings.SplitSeq(csp, ",") {
		var seen []string
		for directive := range strings.SplitSeq(policy, ";") {
			words := strings.Fields(directive)
			if len(words) == 0 {
				continue
			}
			name := strings.ToLower(words[0])
			if slices.Contains(seen, name) {
				wrong.addf("%s is there twice, and browsers ignore the second; join them", name)
			}
			seen = append(seen, name)
			checkDirective(name, words[1:], wrong)
		}
	}
}

func checkDirective(name string, values []string, wrong *mistakes) {
	if !slices.Contains(directives, name) {
		if hint := diag.Hint(name, directives); hint != "" {
			wrong.addf("%q is not a directive%s", name, hint)
		} else if looksLikeOne, _ := regexp.MatchString(`^[a-z]+(-[a-z]+)+$`, name); !looksLikeOne {
			wrong.addf("%q is not a directive; begin each with a name such as script-src, and put spaces between its sources", name)
		}
	}
	for _, value := range values {
		switch {
		case value == noncePlaceholder:
		case strings.ContainsAny(value, "{}"):
			wrong.addf("%s: %s is not the nonce; write %s by itself, without quotes", name, value, noncePlaceholder)
		case slices.Contains(sourceDirectives, name):
			checkSource(name, value, wrong)
		case slices.Contains(sourceDirectives, value):
			wrong.addf("%s: %s is a directive; put a semicolon before it", name, value)
		}
	}
}

func checkSource(directive, source string, wrong *mistakes) {
	bare := strings.Trim(source, `'"`)
	word := strings.ToLower(bare)
	isQuoted := source == "'"+bare+"'"
	isNonceOrHash, _ := regexp.MatchString(`^(nonce|sha256|sha384|sha512)-[a-z0-9+/_-]+=*$`, word)
	switch {
	case slices.Contains(keywords, word) || isNonceOrHash:
		if !isQuoted {
			wrong.addf("%s: %s needs single quotes; write '%s'", directive, source, bare)
		}
	case slices.Contains(directives, strings.ToLower(source)):
		wrong.addf("%s: %s is a directive; put a semicolon before it", directive, source)
	case source == bare:
	case !isQuoted || strings.ContainsAny(bare, ".:/*"):
		wrong.addf("%s: %s has quotes, which only a keyword or a hash takes; write %s", directive, source, bare)
	case diag.Hint(word, keywords) != "":
		wrong.addf("%s: %s is not a keyword%s", directive, source, diag.Hint(word, keywords))
	}
}
