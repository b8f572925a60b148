package tags

import (
	"errors"
	"regexp"
	"slices"
	"strings"
)

// ErrorStatuses reads a list of the statuses of failures.
func ErrorStatuses(text string) ([]int, error) {
	var list []int
	for item := range strings.FieldsSeq(text) {
		status, err := Status(item)
		if err != nil || status < 400 {
			return nil, errors.New("is not a list of statuses; write numbers from 400 to 599, separated by spaces")
		}
		list = append(list, status)
	}
	return list, nil
}

// Requirement is one way to be let in: the security schemes that it takes, each
// with its scopes. An empty one takes no credentials.
type Requirement map[string][]string

// SchemeName matches what OpenAPI allows as the name of a component.
var SchemeName = regexp.MustCompile(`^[\w.-]+$`)

// Security reads a list of alternatives, such as "oauth:read,write key+cert none".
func Security(text string) ([]Requirement, error) {
	var list []Requirement
	for item := range strings.FieldsSeq(text) {
		r := Requirement{}
		list = append(list, r)
		if item == "none" {
			continue
		}
		for scheme := range strings.SplitSeq(item, "+") {
			name, rest, scoped := strings.Cut(scheme, ":")
			scopes := []string{}
			if scoped {
				scopes = strings.Split(rest, ",")
			}
			if !SchemeName.MatchString(name) || name == "none" || r[name] != nil || slices.Contains(scopes, "") {
				return nil, errors.New("is not a list of security schemes; separate alternatives by spaces, each like bearer, oauth:read,write, key+cert or none")
			}
			r[name] = scopes
		}
	}
	return list, nil
}
