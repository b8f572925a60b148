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
)

// bindOther fills a field from the path, a header, a cookie, the matrix or the session.
func (r *boundStruct) bindOther(b *binder, f *binding.Field, dst reflect.Value) {
	fr := b.frame
	var one [1]string
	g := sentValues{values: one[:]}
	switch f.In {
	case inPath:
		if r.routed {
			one[0] = fr.Handler.Pattern.Value(&fr.Path, f.Variable)
		} else if one[0] = fr.PathValue(f.Name); one[0] == "" {
			g.values = nil
		}
		if !utf8.ValidString(one[0]) {
			g.parseErr = notEncoded
		}
	case inHeader:
		if one[0] = fr.R.Host; f.Header != "Host" {
			g.values = headerTexts(f, fr.R.Header[f.Header])
		}
	case inCookie:
		g = cookieValues(fr, f.Name)
	case inMatrix:
		g = matrixValues(fr, f)
	case inSession:
		if g.values = nil; fromSession(b, f, dst) {
			return
		}
	}
	b.setField(f, f.Name, g, dst)
}

// fromSession fills dst if the session has its key, and reports whether that is settled.
func fromSession(b *binder, f *binding.Field, dst reflect.Value) bool {
	s, err := b.frame.App.Sessions.Session(b.frame)
	found := false
	if err == nil {
		fresh := reflect.New(dst.Type()) // not dst, which may be pooled
		if found, err = s.Get(f.Name, fresh.Interface()); found {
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
	var g sentValues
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
			found, g.values = owner, append(g.values, value)
		}
	}
	return g
}

// segmentOwner returns the variables that stand in segment i, and where they
// begin, which is the same for all the segments of a catch-all.
func segmentOwner(f *frame.Frame, i int) (first int, names []string) {
	first = i
	if f.Handler == nil || f.Handler.Pattern == nil {
		return first, nil
	}
	for _, v := range f.Handler.Pattern.Variables() {
		if from, to := f.Handler.Pattern.Span(&f.Path, v); from <= i && i < to {
			first, names = from, append(names, v.Name)
		}
	}
	return first, names
}

// headerTexts returns a header's values as UTF-8. One that is not is Latin-1,
// which is how a browser's fetch, Java and Python send letters outside ASCII.
// A []byte gets what was sent.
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
		if texts[i] = value; !utf8.ValidString(value) {
			texts[i], _ = charmap.ISO8859_1.NewDecoder().String(value) // every byte is a character
		}
	}
	return texts
}

// cookieValues returns the cookies of one name as a browser keeps them. It does
// not ask net/http, which passes over in silence a value that has a quote, a
// backslash or a letter outside ASCII, though scripts store such text.
func cookieValues(f *frame.Frame, name string) sentValues {
	var g sentValues
	for _, line := range f.R.Header["Cookie"] {
		for cookie := range strings.SplitSeq(line, ";") {
			key, value, _ := strings.Cut(cookie, "=")
			if strings.Trim(key, " \t") != name {
				continue
			}
			if value = cookieText(value); !utf8.ValidString(value) {
				return sentValues{parseErr: notEncoded}
			}
			g.values = append(g.values, value)
		}
	}
	return g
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
