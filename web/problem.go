package web

import (
	"cmp"
	"encoding/json"
	"maps"
	"math"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"github.com/mvc/mvc/internal/codec/problemjson"
)

// Problem is a response in the format of RFC 9457. Returned as an error, it is
// sent unchanged, so everything in it must be fit for the client to read.
//
// Sending a problem does not change it, so it can be a package variable. Extensions are written
// as any JSON body is, or as by encoding/json if the problem is nested in another value.
type Problem struct {
	// Status is the HTTP status. Zero means 500.
	Status int
	// Type is a URI that names the kind of problem. It is left out if empty.
	Type string
	// Title defaults to the status's reason phrase.
	Title string
	// Detail explains this occurrence.
	Detail string
	// Instance defaults to the request's path.
	Instance string
	// Errors lists the invalid fields.
	Errors []FieldError
	// Extensions are further members. They are written as a JSON body is, and
	// cannot replace the ones above. One called "errors" is written if Errors is empty.
	Extensions map[string]any
	// Header is added to the response's headers.
	Header http.Header
}

// Error returns the status, the title and the detail.
func (p *Problem) Error() string {
	status := p.ResponseStatus()
	text := strconv.Itoa(status) + " " + cmp.Or(p.Title, http.StatusText(status))
	if p.Detail != "" {
		text += ": " + p.Detail
	}
	return text
}

// ResponseStatus returns Status, or 500 if that is zero.
func (p *Problem) ResponseStatus() int { return cmp.Or(p.Status, http.StatusInternalServerError) }

// problemMembers are the members that RFC 9457 and this package define.
type problemMembers struct {
	Type     string       `json:"type,omitempty"`
	Title    string       `json:"title,omitempty"`
	Status   int          `json:"status,omitempty"`
	Detail   string       `json:"detail,omitempty"`
	Instance string       `json:"instance,omitempty"`
	Errors   []FieldError `json:"errors,omitempty"`
}

// MarshalJSON writes the problem with its extensions as top-level members.
func (p Problem) MarshalJSON() ([]byte, error) {
	members, err := json.Marshal(problemMembers{p.Type, p.Title, p.Status, p.Detail, p.Instance, p.Errors})
	if err != nil {
		return nil, err
	}
	return problemjson.Extend(members, p.Extensions, len(p.Errors) > 0, json.Marshal)
}

// UnmarshalJSON reads a problem, as a client or a test receives it. A member of the
// wrong type is ignored, as RFC 9457 demands. An "errors" that is no list of field
// errors is kept as an extension.
func (p *Problem) UnmarshalJSON(data []byte) error {
	var members map[string]any
	if err := json.Unmarshal(data, &members); err != nil {
		return err
	}
	*p = Problem{}
	p.Type, _ = memberOf(members, "type").(string)
	p.Title, _ = memberOf(members, "title").(string)
	p.Detail, _ = memberOf(members, "detail").(string)
	p.Instance, _ = memberOf(members, "instance").(string)
	if status, _ := memberOf(members, "status").(float64); status == math.Trunc(status) && math.Abs(status) <= math.MaxInt32 {
		p.Status = int(status)
	}
	var listed bool
	p.Errors, listed = fieldErrorsOf(memberOf(members, "errors"))
	p.Extensions = problemjson.Extensions(members, listed)
	return nil
}

// memberOf returns the member of that name, or else, as encoding/json does, one
// whose name differs only in case.
func memberOf(object map[string]any, name string) any {
	if value, ok := object[name]; ok {
		return value
	}
	for _, key := range slices.Sorted(maps.Keys(object)) {
		if strings.EqualFold(key, name) {
			return object[key]
		}
	}
	return nil
}

// fieldErrorsOf converts a decoded member, and reports whether it is null or a list of
// objects that each name a field.
func fieldErrorsOf(member any) (errs []FieldError, ok bool) {
	items, _ := member.([]any)
	for _, item := range items {
		if object, _ := item.(map[string]any); memberOf(object, "field") == nil {
			return nil, false
		}
	}
	text, _ := json.Marshal(member) // it was read from JSON
	if json.Unmarshal(text, &errs) != nil {
		return nil, false
	}
	return errs, true
}
