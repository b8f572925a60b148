package mvctest

import (
	"cmp"
	"crypto/rand"
	"maps"
	"net/url"
	"slices"
	"strings"
)

// File is a file for [Multipart] to send. One with only a Field is what a
// browser sends for a file input that was left untouched.
type File struct {
	// Field is the name of the form's input.
	Field string
	// Name is the file's name.
	Name string
	// ContentType defaults to application/octet-stream.
	ContentType string
	// Content is the file's bytes.
	Content string
}

// Multipart sends a form as multipart/form-data, encoded as a browser does:
// first the values, which may be nil, sorted by key, and then the files in order.
func Multipart(values url.Values, files ...File) Option {
	boundary := rand.Text()
	var body strings.Builder
	add := func(name, moreHeader, content string) {
		body.WriteString("--" + boundary + "\r\nContent-Disposition: form-data; name=" + quoteName(name) + moreHeader + "\r\n\r\n")
		body.WriteString(content)
		body.WriteString("\r\n")
	}
	for _, key := range slices.Sorted(maps.Keys(values)) {
		for _, value := range values[key] {
			add(key, "", value)
		}
	}
	for _, file := range files {
		contentType := cmp.Or(file.ContentType, "application/octet-stream")
		add(file.Field, "; filename="+quoteName(file.Name)+"\r\nContent-Type: "+contentType, file.Content)
	}
	body.WriteString("--" + boundary + "--\r\n")
	return Body("multipart/form-data; boundary="+boundary, body.String())
}

var nameEscapes = strings.NewReplacer(`"`, "%22", "\r", "%0D", "\n", "%0A")

func quoteName(name string) string { return `"` + nameEscapes.Replace(name) + `"` }
