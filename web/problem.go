package web

import (
	"cmp"
	"encoding/json"
	"net/http"
	"strconv"

	"github.com/mvc/mvc/internal/codec/problemjson"
)

// Problem is a response in the format of RFC 9457. Returned as an error, it is
// sent unchanged, so everything in it must be fit for the client to read.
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
	// cannot replace the ones above.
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
	return problemjson.Extend(members, p.Extensions, json.Marshal)
}

// UnmarshalJSON reads a problem, as a client or a test receives it.
func (p *Problem) UnmarshalJSON(data []byte) error {
	var m problemMembers
	if err := json.Unmarshal(data, &m); err != nil {
		return err
	}
	var extensions map[string]any
	if err := json.Unmarshal(data, &extensions); err != nil {
		return err
	}
	*p = Problem{
		Status: m.Status, Type: m.Type, Title: m.Title, Detail: m.Detail,
		Instance: m.Instance, Errors: m.Errors, Extensions: problemjson.Extensions(extensions),
	}
	return nil
}
