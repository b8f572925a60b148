// Package xmlcodec is the message converter for XML. Tags mean what they mean
// to encoding/xml, which also writes.
//
// Left to itself, that package stops at the first bad value without saying
// where, cannot tell absent from blank, and has no limits. So a body is read in
// two passes over its tokens, both led by the type's [decodePlan]: the guard
// checks syntax and limits before anything is allocated, then the filler finds
// each value's field and converts it there. The tokens come from a [lexer] that
// is tested against that package, and is several times as fast.
//
// A value is inspected before it is written, for cycles and for the parts that
// encoding/xml would write unchecked, unless its type can hold neither.
package xmlcodec

import (
	"fmt"
	"io"
	"reflect"
	"sync"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/internal/declared"
	"github.com/mvc/mvc/internal/inflight"
	"github.com/mvc/mvc/web"
)

// Converter reads and writes XML. It and its readers and writers are safe for
// concurrent use.
type Converter struct {
	// CarriesStatus reports whether an error of a wire type's parse function has an HTTP
	// status, and so is the error of the whole body. Set it before the first request.
	CarriesStatus func(error) bool

	parse  binding.DefaultParser
	types  *declared.Types
	traits sync.Map // reflect.Type to *traits
}

var _ web.MessageConverter = (*Converter)(nil)

// New returns a converter that reads default tags with parse.
func New(parse binding.DefaultParser, types *declared.Types) *Converter {
	return &Converter{parse: parse, types: types}
}

// MediaTypes lists the media types of XML.
func (c *Converter) MediaTypes() []string {
	return []string{"application/xml", "text/xml", "application/*+xml"}
}

// Reader returns the function that reads a UTF-8 document into a zero *t, or an
// error that names the field which XML cannot fill.
func (c *Converter) Reader(t reflect.Type, options web.ReadOptions) (web.BodyReader, error) {
	return binding.Unmetered(c.MeteredReader(t, options))
}

// MeteredReader is Reader for a body whose memory may be counted.
func (c *Converter) MeteredReader(t reflect.Type, options web.ReadOptions) (binding.MeteredReader, error) {
	root, known, err := planRoot(t, c.parse, c.types)
	if err != nil {
		return nil, err
	}
	return func(body []byte, dst any, share *inflight.Share) error {
		s := scanner{lexer: newLexer(body, known)}
		found, err := guard(&s, root, options, share)
		if err != nil {
			return err
		}
		s.rewind()
		return c.fill(&s.lexer, found, root, reflect.ValueOf(dst).Elem(), options)
	}, nil
}

// Writer returns the function that writes a t as one well-formed document,
// without a declaration, or an error that names the field which XML cannot write.
func (c *Converter) Writer(t reflect.Type) (web.BodyWriter, error) {
	check := writable{converter: c, checked: map[reflect.Type]bool{}}
	if err := check.value(t, modeElement); err != nil {
		return nil, err
	}
	write := c.inspectAndWrite
	if (plainTypes{c, map[typeInMode]bool{}}).has(t, modeElement) {
		write = documentWriter{Converter: c}.document
	}
	return func(w io.Writer, body any) error {
		// The copy is addressable, so that methods with pointer receivers count.
		v := reflect.New(t).Elem()
		if body != nil {
			v.Set(reflect.ValueOf(body))
		}
		if err := write(w, v); err != nil {
			return fmt.Errorf("writing XML: %w", err)
		}
		return nil
	}, nil
}
