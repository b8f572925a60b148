package mapping

import (
	"errors"
	"fmt"
	"maps"
	"net/url"
	"reflect"
	"slices"
	"strings"

	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/httpx"
	"github.com/mvc/mvc/internal/pattern"
	"github.com/mvc/mvc/internal/reflectx"
)

// appendPairs writes a query of keys and values as url.Values would, without its map.
func (l *linker) appendPairs(out []byte, args []any) ([]byte, error) {
	texts, err := l.appendTexts(make([]string, 0, 8), args)
	if err != nil {
		return nil, err
	}
	keys := make([]int, 0, 4) // their indexes in texts
	for i := 0; i < len(texts); i += 2 {
		keys = append(keys, i)
	}
	slices.SortStableFunc(keys, func(a, b int) int { return strings.Compare(texts[a], texts[b]) })
	separator := byte('?')
	for _, i := range keys {
		out = append(out, separator)
		out = append(out, url.QueryEscape(texts[i])...)
		out = append(out, '=')
		out = append(out, url.QueryEscape(texts[i+1])...)
		separator = '&'
	}
	return out, nil
}

// queryOf returns the query of a link, from the arguments that follow the path's. They are
// one url.Values, or else pairs or a url.Values and then a struct, whose keys those replace.
func (l *linker) queryOf(f *frame.Frame, args []any) (url.Values, error) {
	last := len(args) - 1
	if !hasQueryTags(reflect.TypeOf(args[last])) {
		return l.pairsOf(args)
	}
	pairs, err := l.pairsOf(args[:last])
	if err != nil {
		return nil, err
	}
	w := queryWriter{linker: l, frame: f, query: url.Values{}}
	if err := w.addFields("", reflect.ValueOf(args[last]), 0); err != nil {
		return nil, err
	}
	for key := range pairs {
		dropKey(w.query, key)
	}
	maps.Copy(w.query, pairs)
	return w.query, nil
}

func (l *linker) pairsOf(args []any) (url.Values, error) {
	if len(args) == 1 {
		if query, ok := args[0].(url.Values); ok {
			return query, nil
		}
	}
	if len(args)%2 != 0 {
		return nil, errors.New("the values after the path's must be pairs of key and value, or one url.Values, and then at most one struct with query tags")
	}
	pairs, err := l.appendTexts(nil, args)
	query := url.Values{}
	for pair := range slices.Chunk(pairs, 2) {
		query.Add(pair[0], pair[1])
	}
	return query, err
}

// Query returns the path and the query that the client asked for, with the values of
// pairs in place of those of their keys.
func (l *linker) Query(f *frame.Frame, pairs []any) (string, error) {
	if len(pairs)%2 != 0 {
		return "", fmt.Errorf("the last key, %v, has no value; pass pairs of key and value, with nil to drop a key", pairs[len(pairs)-1])
	}
	own := httpx.RequestURL(f.Original())
	query := parseQuery(own.RawQuery)
	w := queryWriter{linker: l, frame: f, query: url.Values{}}
	for pair := range slices.Chunk(pairs, 2) {
		key := reflect.ValueOf(pair[0])
		if key.Kind() != reflect.String {
			return "", fmt.Errorf("the key %v is not a string; pass pairs of key and value", pair[0])
		}
		dropKey(query, key.String())
		if v, _ := w.unwrap(reflect.ValueOf(pair[1])); v.IsValid() && !w.isText(v.Type()) {
			dropParts(query, key.String())
		}
		if reflectx.IsNil(pair[1]) {
			continue
		}
		var format fieldFormat
		if f.Handler != nil {
			format = formatIn(f.Handler.Route, key.String(), "query", "form")
		}
		if err := w.add(key.String(), reflect.ValueOf(pair[1]), format, 0); err != nil {
			return "", err
		}
	}
	maps.Copy(query, w.query)
	return withQuery(localPath(own), query), nil
}

// parseQuery is url.ParseQuery that loses no pair. As in binding, a semicolon is
// text. So is a broken escape.
func parseQuery(raw string) url.Values {
	unescape := func(text string) string {
		if decoded, err := url.QueryUnescape(text); err == nil {
			return decoded
		}
		return text
	}
	query := url.Values{}
	for pair := range strings.SplitSeq(raw, "&") {
		if pair != "" {
			key, value, _ := strings.Cut(pair, "=")
			query.Add(unescape(key), unescape(value))
		}
	}
	return query
}

// dropKey removes key, and the other keys that binding reads as it: key[] and the marker.
func dropKey(query url.Values, key string) {
	delete(query, key)
	delete(query, key+"[]")
	delete(query, "_"+key)
}

// dropParts removes the keys under that of a list, a map or a struct: key[0], key.field and their markers.
// Beside a single value they are keys of their own, as page.size is beside page.
func dropParts(query url.Values, key string) {
	isPart := func(name string) bool { return strings.HasPrefix(name, key+"[") || strings.HasPrefix(name, key+".") }
	maps.DeleteFunc(query, func(name string, _ []string) bool {
		return isPart(name) || isPart(strings.TrimPrefix(name, "_"))
	})
}

// localPath returns the path of u with the client's own escapes. It begins with exactly
// one slash and has no backslash, so that a browser cannot take it for a host.
func localPath(u *url.URL) string {
	var path strings.Builder
	path.WriteByte('/')
	for _, c := range []byte(strings.TrimLeft(pattern.RawPath(u), "/")) {
		if c <= ' ' || c > '~' || strings.IndexByte("\"#<>?\\^`{|}", c) >= 0 {
			fmt.Fprintf(&path, "%%%02X", c)
		} else {
			path.WriteByte(c)
		}
	}
	return path.String()
}

func withQuery(path string, query url.Values) string {
	if encoded := query.Encode(); encoded != "" {
		return path + "?" + encoded
	}
	return path
}
