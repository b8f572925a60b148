package mvctest

import (
	"cmp"
	"crypto/rand"
	"maps"
	"net/url"
	"slices"
	"strings"
)

// File is a file for [Multipart] or [Client.Submit] to send. One with only a Field is what a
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
	var entries []entry
	for _, key := range slices.Sorted(maps.Keys(values)) {
		entries = append(entries, textEntries(key, values[key]...)...)
	}
	for _, file := range files {
		entries = append(entries, fileEntry(file))
	}
	return multipartBody(entries)
}

// entry is one name and value of a form. The value of a file is its name.
type entry struct {
	name, value string
	file        *File
}

func textEntries(name string, values ...string) []entry {
	entries := make([]entry, len(values))
	for i, value := range values {
		entries[i] = entry{name: name, value: value}
	}
	return entries
}

func fileEntry(file File) entry { return entry{name: file.Field, value: file.Name, file: &file} }

func multipartBody(entries []entry) Option {
	boundary := rand.Text()
	var body strings.Builder
	for _, e := range entries {
		body.WriteString("--" + boundary + "\r\nContent-Disposition: form-data; name=" + quoteName(e.name))
		content := e.value
		if e.file != nil {
			contentType := cmp.Or(e.file.ContentType, "application/octet-stream")
			body.WriteString("; filename=" + quoteName(e.file.Name) + "\r\nContent-Type: " + contentType)
			content = e.file.Content
		}
		body.WriteString("\r\n\r\n")
		body.WriteString(content)
		body.WriteString("\r\n")
	}
	body.WriteString("--" + boundary + "--\r\n")
	return Body("multipart/form-data; boundary="+boundary, body.String())
}

var nameEscapes = strings.NewReplacer(`"`, "%22", "\r", "%0D", "\n", "%0A")

func quoteName(name string) string { return `"` + nameEscapes.Replace(name) + `"` }
