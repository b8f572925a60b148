package render

import (
	"errors"
	"fmt"
	"io"
	"reflect"
	"slices"
	"strings"

	"github.com/mvc/mvc/internal/mediatype"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/typename"
	"github.com/mvc/mvc/web"
)

// offer is one way to write a type.
type offer struct {
	media mediatype.Type
	// header is the Content-Type, shared by all answers. It has no spare
	// capacity, so that Header.Add copies it.
	header []string
	writer
}

// writer writes a type. Without a function, the body is sent as it is.
type writer struct {
	write   web.BodyWriter
	foreign bool
}

// menu is the ways to write a type for one route, best first.
type menu struct {
	offers []offer
	// firstWins says that the first offer is made unless the client refuses it.
	firstWins bool
	// ownJSON says that a client may name a +json type of its own.
	ownJSON bool
	err     error
}

var readerType = reflect.TypeFor[io.Reader]()

func isRaw(t reflect.Type) bool { return t == bytesType || t.Implements(readerType) }

// menuFor lists the ways to write t as the types in produces, or as its
// default types if there are none.
func (r *Renderer) menuFor(t reflect.Type, produces []mediatype.Type) *menu {
	m := new(menu)
	types := r.concrete(produces, t)
	if len(produces) == 0 {
		types, m.firstWins, m.ownJSON = defaultTypes(t), true, !isRaw(t)
	}
	for _, media := range types {
		w, err := r.writerFor(t, media)
		if err != nil {
			return &menu{err: err}
		}
		m.offers = append(m.offers, offer{media, []string{contentType(media, t)}, w})
	}
	if len(m.offers) == 0 {
		m.err = fmt.Errorf("no message converter writes %s as %s; list a concrete type in produces", typename.Of(t), mediatype.Join(produces))
	}
	return m
}

func defaultTypes(t reflect.Type) []mediatype.Type {
	switch {
	case isRaw(t):
		return []mediatype.Type{mediatype.Bytes}
	case t == stringType:
		return []mediatype.Type{mediatype.Text, mediatype.JSON}
	default:
		return []mediatype.Type{mediatype.JSON}
	}
}

// concrete replaces each range by the types within it that a converter names.
// The client never picks the type, or it could have text served as HTML.
func (r *Renderer) concrete(produces []mediatype.Type, t reflect.Type) []mediatype.Type {
	var types []mediatype.Type
	for _, media := range produces {
		if media.Concrete() {
			types = append(types, media)
			continue
		}
		if isRaw(t) {
			types = append(types, mediatype.Bytes)
			continue
		}
		candidates := defaultTypes(t)
		for _, c := range r.converters {
			if _, err := c.Writer(t); err == nil {
				candidates = append(candidates, c.Types...)
			}
		}
		for _, candidate := range candidates {
			if candidate.Concrete() && media.Includes(candidate) && !slices.Contains(types, candidate) {
				types = append(types, candidate)
			}
		}
	}
	return types
}

// writerKey is a converter and a type, both of which the program bounds.
type writerKey struct {
	converter *plan.Converter
	t         reflect.Type
}

type compiledWriter struct {
	write web.BodyWriter
	err   error
}

// writerFor asks the converters in turn for the function that writes t as media.
func (r *Renderer) writerFor(t reflect.Type, media mediatype.Type) (writer, error) {
	if t.Implements(readerType) {
		return writer{}, nil
	}
	if cs := media.Param("charset"); cs != "" && !strings.EqualFold(cs, "utf-8") && t != bytesType {
		return writer{}, fmt.Errorf("text is written as UTF-8, not as %s; remove the charset, or encode it yourself and return []byte", cs)
	}
	reason := fmt.Errorf("no message converter writes %s as %s; register a mvc.MessageConverter for it, or return a string or []byte", typename.Of(t), media.Essence())
	for _, c := range r.converters {
		if !c.Speaks(media) {
			continue
		}
		cached, ok := r.writers.Load(writerKey{c, t})
		if !ok {
			write, err := c.Writer(t)
			cached, _ = r.writers.LoadOrStore(writerKey{c, t}, compiledWriter{write, err})
		}
		switch w := cached.(compiledWriter); {
		case w.err == nil && w.write != nil && verbatim(c):
			return writer{}, nil
		case w.err == nil && w.write != nil:
			return writer{w.write, c.Foreign}, nil
		case w.err != nil && !errors.Is(w.err, errors.ErrUnsupported):
			reason = fmt.Errorf("it cannot be written as %s: %w", media.Essence(), w.err)
		}
	}
	return writer{}, reason
}

// verbatim reports whether c would only copy the body, which cannot fail and
// so needs no buffer.
func verbatim(c *plan.Converter) bool {
	switch c.MessageConverter.(type) {
	case bytesConverter, textConverter:
		return true
	default:
		return false
	}
}

func contentType(media mediatype.Type, t reflect.Type) string {
	if media.Main == "text" && media.Param("charset") == "" && !isRaw(t) {
		return media.String() + "; charset=utf-8"
	}
	return media.String()
}

// choose returns the offer that the client wants most, and whether another
// Accept header could have had another.
func (m *menu) choose(accept mediatype.Accept) (chosen *offer, varies bool) {
	var wish mediatype.Preference
	for i := range m.offers {
		if rating := accept.Rate(m.offers[i].media); rating.Acceptable() && (chosen == nil || rating.Compare(wish) > 0) {
			if chosen, wish = &m.offers[i], rating; m.firstWins {
				break
			}
		}
	}
	if chosen == nil && m.ownJSON {
		if own, ok := accept.Best(mediatype.AnyJSON); ok {
			return &offer{own, []string{own.String()}, m.offers[len(m.offers)-1].writer}, true
		}
	}
	return chosen, len(m.offers) > 1
}

func (m *menu) refusal() error {
	types := make([]mediatype.Type, len(m.offers))
	for i, o := range m.offers {
		types[i] = o.media
	}
	return plan.NotAcceptable(types)
}
