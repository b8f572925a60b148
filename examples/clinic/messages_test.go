package main

import (
	"io/fs"
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/mvc/mvc/mvctest"
)

// bundle returns the keys of one file alone, each with the arguments that its text uses.
func bundle(t *testing.T, name string) map[string][]string {
	t.Helper()
	content, err := fs.ReadFile(embedded, "messages/"+name+".properties")
	if err != nil {
		t.Fatal(err)
	}
	argument := regexp.MustCompile(`\{\d+\}`)
	keys := map[string][]string{}
	for _, entry := range regexp.MustCompile(`(?m)^([^#=\s]+)=(\S.*)$`).FindAllStringSubmatch(string(content), -1) {
		keys[entry[1]] = slices.Sorted(slices.Values(argument.FindAllString(entry[2], -1)))
	}
	return keys
}

func TestBundlesHaveTheSameKeysAndArguments(t *testing.T) {
	english := bundle(t, "messages")
	for _, l := range languages[1:] {
		other := bundle(t, "messages_"+l.Code)
		for key, want := range english {
			if got, ok := other[key]; !ok || !slices.Equal(got, want) {
				t.Errorf("%s: %s is missing, or has the arguments %v instead of %v", l.Code, key, got, want)
			}
			delete(other, key)
		}
		if len(other) > 0 {
			t.Errorf("only %s has %v", l.Code, slices.Sorted(maps.Keys(other)))
		}
	}
}

// A code that has no text is shown as it is, so none may be seen on a page.
func TestEveryPageIsTranslated(t *testing.T) {
	groups := map[string]bool{}
	for key := range bundle(t, "messages") {
		if group, _, dotted := strings.Cut(key, "."); dotted {
			groups[group] = true
		}
	}
	code := regexp.MustCompile(`[>" ](` + strings.Join(slices.Collect(maps.Keys(groups)), "|") + `)\.[a-zA-Z.]+|\{\d\}`)

	c := newSite(t).as("manager")
	for _, l := range languages {
		for _, path := range pages {
			res := c.Get(path, mvctest.Header("Accept-Language", l.Code)).WantStatus(200).WantBodyContains(`<html lang="` + l.Code + `">`)
			if codes := code.FindAllString(res.Body, -1); codes != nil {
				t.Errorf("%s in %s shows %q", path, l.Code, codes)
			}
		}
	}
}
