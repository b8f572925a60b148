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
	// contentType is media as the header has it, with any charset.
	contentType string
	writer
}

// offers is the ways to write a type for one route.
type offers struct {
	list []offer // in the server's order of preference
	// firstWins says that the first acceptable offer is chosen, however the client
	// ranks the others. It is set for a route without a produces tag.
	firstWins bool
	// anyJSON says that a client that accepts only some +json type gets the last
	// offer, which is JSON, under that type.
	anyJSON bool
	// err says why the type cannot be written. The list is then empty.
	err error
}

var readerType = reflect.TypeFor[io.Reader]()

// isRaw reports whether t is bytes or a reader, which are sent without encoding.
func isRaw(t reflect.Type) bool { return t == bytesType || t.Implements(readerType) }

// makeOffers lists the ways to write t as the types in produces, or as its
// default types if there are none.
func (r *renderer) makeOffers(t reflect.Type, produces []mediatype.Type) *offers {
	s := new(offers)
	types := r.expandRanges(produces, t)
	if len(produces) == 0 {
		types = defaultTypes(t)
		s.firstWins = true
		s.anyJSON = !isRaw(t) && types[len(types)-1] == mediatype.JSON
	}
	for _, media := range types {
		w, err := r.writerFor(t, media)
		if err != nil {
			return &offers{err: err}
		}
		s.list = append(s.list, offer{media, contentType(media, t), w})
	}
	if len(s.list) == 0 {
		noType := fmt.Errorf("no message converter names a type within %s for it; list a concrete type in produces", mediatype.Join(produces))
		s.err = cmp.Or(checkBody(t), noType)
	}
	return s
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

// expandRanges replaces each media range in produces, such as text/*, by the
// concrete types within it that t can be written as. The type is never taken from
// the Accept header, or a client could have text served as HTML.
func (r *renderer) expandRanges(produces []mediatype.Type, t reflect.Type) []mediatype.Type {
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
		for _, candidate := range r.writableTypes(t) {
			if candidate.Concrete() && media.Includes(candidate) && !slices.Contains(types, candidate) {
				types = append(types, candidate)
			}
		}
	}
	return types
}

// writableTypes lists t's default types, and then those that a converter names and writes it as.
func (r *renderer) writableTypes(t reflect.Type) []mediatype.Type {
	types := defaultTypes(t)
	for _, c := range r.converters {
		for _, media := range c.Types {
			// The converter that names the type must be the one that writes it.
			// Otherwise the text converter would send a string as XML, unescaped.
			if w, err := r.writerFor(t, media); err == nil && w.converter == c {
				types = append(types, media)
			}
		}
	}
	if _, ok := plan.StreamItem(t); ok && types[0] != eventStream {
		types = append(types, ndjson, eventStream)
	}
	return types
}

// contentType returns the Content-Type of a t that is written as media.
func contentType(media mediatype.Type, t reflect.Type) string {
	if media.Main == "text" && media.Param("charset") == "" && !isRaw(t) && !eventStream.Includes(media) {
		return media.String() + "; charset=utf-8"
	}
	return media.String()
}

// choose returns the offer that the client prefers, or nil if it accepts none.
// varies says that the choice depends on the Accept header.
func (s *offers) choose(accept *mediatype.Accept) (chosen *offer, varies bool) {
	if accept.IsAny() {
		return &s.list[0], len(s.list) > 1
	}
	var best mediatype.Preference
	for i := range s.list {
		rating := accept.Rate(s.list[i].media)
		if !rating.Acceptable() || (chosen != nil && rating.Compare(best) <= 0) {
			continue
		}
		chosen, best = &s.list[i], rating
		if s.firstWins {
			break
		}
	}
	if chosen == nil && s.anyJSON {
		if own, ok := accept.Best(mediatype.AnyJSON); ok {
			return &offer{own, own.String(), s.list[len(s.list)-1].writer}, true
		}
	}
	return chosen, len(s.list) > 1
}

// notAcceptable returns the 406 that lists the offers.
func (s *offers) notAcceptable() error {
	types := make([]mediatype.Type, len(s.list))
	for i, o := range s.list {
		types[i] = o.media
	}
	return plan.NotAcceptable(types)
}

// checkAccept fails with 406 if the client accepts none of the offers.
func (s *offers) checkAccept(f *frame.Frame) error {
	accept := f.Accept()
	if accept.IsAny() || f.Err != nil { // the response to an error keeps its status
		return nil
	}
	if chosen, _ := s.choose(accept); chosen == nil {
		return s.notAcceptable()
	}
	return nil
}

// checkHeartbeat reports a heartbeat tag on a route whose streams are all written by converters.
func (s *offers) checkHeartbeat(m *plan.Method) {
	hasHeartbeat := func(o offer) bool { return o.writeItems == nil }
	if m.Route != nil && m.Route.Heartbeat > 0 && len(s.list) > 0 && !slices.ContainsFunc(s.list, hasHeartbeat) {
		m.Report.Addf("it has a heartbeat tag, but a stream that a converter writes has no heartbeat; remove the tag")
	}
}

// formats describes the offers for App.Routes and the OpenAPI document.
func (s *offers) formats() []plan.Format {
	list := make([]plan.Format, len(s.list))
	for i, o := range s.list {
		list[i].Media = o.media
		switch {
		case o.writeItems != nil:
			list[i].Encoding = plan.AsConverted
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
