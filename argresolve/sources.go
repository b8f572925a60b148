package argresolve

import (
	"net/url"
	"reflect"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/validate"
)

// bindOther fills a field from the path, a header, a cookie, the matrix or the session.
func (r *boundStruct) bindOther(b *binder, f *binding.Field, dst reflect.Value) {
	fr := b.frame
	var one [1]string // keeps a single value on the stack
	sent := sentValues{values: one[:]}
	switch f.In {
	case inPath:
		if r.routed {
			one[0] = fr.Handler.Pattern.Value(&fr.Path, f.Variable)
		} else {
			one[0] = fr.PathValue(f.Name)
			if one[0] == "" { // the route may lack the variable
				sent.values = nil
			}
		}
		if !utf8.ValidString(one[0]) {
			sent.parseErr = notEncoded
		}
	case inHeader:
		if f.Header == "Host" { // net/http moves it out of the header map
			one[0] = fr.R.Host
		} else {
			sent.values = headerTexts(f, fr.R.Header[f.Header])
		}
	case inCookie:
		sent = cookieValues(fr, f.Name)
	case inMatrix:
		sent = matrixValues(fr, f)
	case inSession:
		sent.values = nil
		if done := fromSession(b, f, dst); done {
			return
		}
		if r.rules != nil && f.Plan.Kind == binding.OpaqueKind && dst.IsZero() {
			b.unset = append(b.unset, validate.Unset{In: f.In, Name: f.Name})
		}
	}
	b.setField(f, f.Name, sent, dst)
}

// fromSession fills dst if the session has its key. It reports false if the key is
// absent, so that the field may get its default. An error ends the binding.
func fromSession(b *binder, f *binding.Field, dst reflect.Value) bool {
	s, err := b.frame.App.Sessions.Session(b.frame)
	found := false
	if err == nil {
		fresh := reflect.New(dst.Type()) // not dst, which may be pooled
		found, err = s.Get(f.Name, fresh.Interface())
		if found {
			dst.Set(fresh.Elem())
		}
	}
	if err != nil && b.fatal == nil {
		b.fatal = err
	}
	return found || err != nil
}

// matrixValues finds a matrix parameter: in the segments of the variable that
// the field names, or else in the one segment or catch-all that has it.
func matrixValues(fr *frame.Frame, f *binding.Field) sentValues {
	var sent sentValues
	found := -1
	for i, parameters := range fr.Path.Parameters() {
		owner, names := segmentOwner(fr, i)
		if f.Of != "" && !slices.Contains(names, f.Of) {
			continue
		}
		for parameter := range strings.SplitSeq(parameters, ";") {
			rawKey, rawValue, _ := strings.Cut(parameter, "=")
			if key, _ := url.PathUnescape(rawKey); key != f.Name {
				continue
			}
			value, err := url.PathUnescape(rawValue)
			switch {
			case found >= 0 && found != owner:
				return sentValues{parseErr: inManySegments}
			case err != nil || !utf8.ValidString(value):
				return sentValues{parseErr: notEncoded}
			}
			found = owner
			sent.values = append(sent.values, value)
		}
	}
	return sent
}

// segmentOwner returns the names of the variables that cover path segment i, and the
// segment where they begin. That is the same for all the segments of a catch-all.
func segmentOwner(f *frame.Frame, i int) (first int, names []string) {
	first = i
	if f.Handler == nil || f.Handler.Pattern == nil {
		return first, nil
	}
	for _, v := range f.Handler.Pattern.Variables() {
		if from, to := f.Handler.Pattern.Span(&f.Path, v); from <= i && i < to {
			first = from
			names = append(names, v.Name)
		}
	}
	return first, names
}

// headerTexts returns a header's values as UTF-8. A value that is not valid UTF-8 is
// read as Latin-1, which is how a browser's fetch, Java and Python send letters
// outside ASCII. A []byte field gets the bytes as they were sent.
func headerTexts(f *binding.Field, values []string) []string {
	for _, value := range values {
		if !utf8.ValidString(value) && f.Plan.Core().Type != reflect.TypeFor[[]byte]() {
			return fromLatin1(values)
		}
	}
	return values
}

func fromLatin1(values []string) []string {
	texts := make([]string, len(values))
	for i, value := range values {
		texts[i] = value
		if !utf8.ValidString(value) {
			texts[i], _ = charmap.ISO8859_1.NewDecoder().String(value) // every byte is a character
		}
	}
	return texts
}

// cookieValues returns the values of the cookies of one name. It parses the header
// itself, since net/http silently drops a value that has a quote, a backslash or a
// letter outside ASCII, though scripts store such text.
func cookieValues(f *frame.Frame, name string) sentValues {
	var sent sentValues
	for _, line := range f.R.Header["Cookie"] {
		for cookie := range strings.SplitSeq(line, ";") {
			key, value, _ := strings.Cut(cookie, "=")
			if strings.Trim(key, " \t") != name {
				continue
			}
			value = cookieText(value)
			if !utf8.ValidString(value) {
				return sentValues{parseErr: notEncoded}
			}
			sent.values = append(sent.values, value)
		}
	}
	return sent
}

// cookieText takes off the quotes around a value and decodes its percent
// escapes. A value that is not so encoded is taken as it is.
func cookieText(value string) string {
	value = strings.Trim(value, " \t")
	if len(value) >= 2 && value[0] == '"' && value[len(value)-1] == '"' {
		value = value[1 : len(value)-1]
	}
	if decoded, err := url.PathUnescape(value); err == nil && utf8.ValidString(decoded) {
		return decoded
	}
	return value
}
