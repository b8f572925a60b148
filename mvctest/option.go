package mvctest

import (
	"encoding/json"
	"io"
	"net/http"
	"net/url"
	"strconv"
	"strings"
)

// Option changes a request before the handler gets it. Options run in order,
// so the later of two wins. One Option may be run on many requests.
type Option func(*http.Request)

// JSON sends v as application/json. A string or a []byte is sent as it is,
// valid or not. Any other value is encoded, and stops the test if it cannot be.
func JSON(v any) Option {
	text, err := jsonText(v)
	if err != nil {
		return func(r *http.Request) { r.Body = unencodable{err: err} }
	}
	return Body("application/json", text)
}

// unencodable stands in for a body that could not be made. It carries the
// reason to the client, as an Option has no other way to report one.
type unencodable struct {
	io.ReadCloser
	err error
}

func jsonText(v any) (string, error) {
	switch v := v.(type) {
	case string:
		return v, nil
	case []byte:
		return string(v), nil
	}
	text, err := json.Marshal(v)
	return string(text), err
}

// Form sends values as application/x-www-form-urlencoded.
func Form(values url.Values) Option {
	return Body("application/x-www-form-urlencoded", values.Encode())
}

// Body sends body under the given Content-Type, or under none if that is empty.
func Body(contentType, body string) Option {
	return func(r *http.Request) {
		Header("Content-Type", contentType)(r)
		r.Header.Del("Content-Length")
		r.Body = http.NoBody
		r.ContentLength = int64(len(body))
		if body != "" {
			r.Header.Set("Content-Length", strconv.Itoa(len(body)))
			r.Body = io.NopCloser(strings.NewReader(body))
		}
	}
}

// Header sets a request header, or removes it if value is empty. The name Host
// sets [http.Request.Host], where a server puts that header.
func Header(name, value string) Option {
	return func(r *http.Request) {
		switch {
		case strings.EqualFold(name, "Host"):
			r.Host = value
		case value == "":
			r.Header.Del(name)
		default:
			r.Header.Set(name, value)
		}
	}
}

// Cookie sends a cookie in place of any other of that name. It does not put the
// cookie in the jar.
func Cookie(name, value string) Option {
	return func(r *http.Request) {
		removeCookie(r, name)
		r.AddCookie(&http.Cookie{Name: name, Value: value}) //nolint:gosec // a request's cookie has no attributes
	}
}
