package auth

import (
	"encoding/json"
	"slices"
	"strings"

	"github.com/mvc/mvc"
)

// FormerKey returns a component for an application that kept the user's id in the
// session itself before it had a [Session] scheme. A string or an integer under key
// counts as the id until the next [SignIn], so the change signs nobody out.
func FormerKey(key string) mvc.Component { return formerKey(key) }

type formerKey string

func (formerKey) String() string { return "auth.FormerKey" }

// Install reports a key that cannot work. The application's first scheme reads the key.
func (k formerKey) Install(setup *mvc.Setup) {
	if k == "" || strings.HasPrefix(string(k), "mvc.") {
		setup.Refuse("the key %q is empty or the framework's; pass the one that your code gave to Session.Set", string(k))
	}
	if !slices.ContainsFunc(componentsOf[*scheme](setup), func(s *scheme) bool { return s.session != nil }) {
		setup.Refuse("the application has no auth.Session; pass one to mvc.New")
	}
}

// formerID returns the id under the first of the application's former keys that has one, or "".
func formerID(x *mvc.Exchange, session *mvc.Session) (string, error) {
	a, err := mvc.ArgOf[*application](x)
	if err != nil {
		return "", err
	}
	for _, key := range a.formerKeys {
		var stored json.RawMessage
		if _, err := session.Get(string(key), &stored); err != nil {
			return "", err
		}
		if id := idOf(stored); id != "" {
			return id, nil
		}
	}
	return "", nil
}

// idOf returns a JSON string's text or an integer's digits, and "" for any other value.
func idOf(stored json.RawMessage) string {
	var text string
	if json.Unmarshal(stored, &text) == nil {
		return text
	}
	if strings.Trim(string(stored), "-0123456789") == "" {
		return string(stored)
	}
	return ""
}
