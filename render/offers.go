package render

import (
	"cmp"
	"fmt"
	"io"
	"reflect"
	"slices"

	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/httpx/mediatype"
	"github.com/mvc/mvc/internal/plan"
)

// offer is one way to write a type.
type offer struct {
	media mediatype.Type
	// header is the Content-Type, shared by all answers. It has no spare
	// capacity, so that Header.Add copies it.
	header []string
	writer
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
func (r *renderer) menuFor(t reflect.Type, produces []mediatype.Type) *menu {
	m := new(menu)
	types := r.concrete(produces, t)
	if len(produces) == 0 {
		types, m.firstWins, m.ownJSON = defaultTypes(t), true, !isRaw(t)
		m.ownJSON = m.ownJSON && types[len(types)-1] == mediatype.JSON
	}
	for _, media := range types {
		w, err := r.writerFor(t, media)
		if err != nil {
			return &menu{err: err}
		}
		m.offers = append(m.offers, offer{media, []string{contentType(media, t)}, w})
	}
	if len(m.offers) == 0 {
		m.err = cmp.Or(checkBody(t), fmt.Errorf("no message converter names a type within %s for it; list a concrete type in produces", mediatype.Join(produces)))
	}
	return m
}

func defaultTypes(t reflect.Type) []mediatype.Type {
	if item, ok := plan.StreamItem(t); ok && isEvent(item) {
		return []mediatype.Type{eventStream}
	}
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
func (r *renderer) concrete(produces []mediatype.Type, t reflect.Type) []mediatype.Type {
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
			for _, candidate := range c.Types {
				// Or the text converter would send a string as XML, markup and all.
				if w, err := r.writerFor(t, candidate); err == nil && w.converter == c {
					candidates = append(candidates, candidate)
				}
			}
		}
		if _, ok := plan.StreamItem(t); ok && candidates[0] != eventStream {
			candidates = append(candidates, ndjson, eventStream)
		}
		for _, candidate := range candidates {
			if candidate.Concrete() && media.Includes(candidate) && !slices.Contains(types, candidate) {
				types = append(types, candidate)
			}
		}
	}
	return types
}

func contentType(media mediatype.Type, t reflect.Type) string {
	if media.Main == "text" && media.Param("charset") == "" && !isRaw(t) && !eventStream.Includes(media) {
		return media.String() + "; charset=utf-8"
	}
	return media.String()
}

// choose returns the offer that the client wants most, and whether another
// Accept header could have had another.
func (m *menu) choose(accept mediatype.Accept) (chosen *offer, varies bool) {
	if accept == "*/*" {
		return &m.offers[0], len(m.offers) > 1
	}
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

// checkAccept fails with 406 if the client accepts none of the offers.
func (m *menu) checkAccept(f *frame.Frame) error {
	accept := f.Accept()
	if accept == "*/*" || f.Err != nil { // the response to an error keeps its status
		return nil
	}
	if chosen, _ := m.choose(accept); chosen == nil {
		return m.refusal()
	}
	return nil
}

// formats describes the offers.
func (m *menu) formats() []plan.Format {
	list := make([]plan.Format, len(m.offers))
	for i, o := range m.offers {
		list[i].Media = o.media
		switch {
		case o.stream != nil && o.stream.events:
			list[i].Encoding = plan.AsEvents
		case o.stream != nil && !o.media.IsJSON():
			list[i].Encoding = plan.AsLines
		case o.stream == nil && o.write == nil: // sent as it is
		case o.media.IsJSON():
			list[i].Encoding = plan.AsJSON
		case o.media.IsXML():
			list[i].Encoding = plan.AsXML
		}
	}
	return list
}
