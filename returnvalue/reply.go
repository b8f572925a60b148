package returnvalue

import (
	"errors"
	"fmt"
	"net/http"
	"reflect"
	"slices"

	"github.com/mvc/mvc/internal/codec/textvalue"
	"github.com/mvc/mvc/internal/component/handlerrules"
	"github.com/mvc/mvc/internal/declared"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/web"
)

// reply is what is compiled for a mvc.Reply, or for a struct that embeds one.
type reply struct {
	status, body       reflect.StructField
	headers            []replyHeader
	mistakes, warnings []error
}

func isReply(t reflect.Type) bool {
	_, ok := plan.ReplyIndex(t)
	return ok
}

// replyCompiler goes through the fields of a reply's struct.
type replyCompiler struct {
	reply
	types *declared.Types
	index []int // of the mvc.Reply
	rules handlerrules.ReplyHeaders
}

// compileReply compiles t, for which isReply holds.
func compileReply(t reflect.Type, types *declared.Types) *reply {
	c := &replyCompiler{types: types}
	c.index, _ = plan.ReplyIndex(t)
	c.status, _ = plan.EntityField(t, "Status")
	c.body, _ = plan.EntityField(t, "Body")
	c.rules.BodyIsReader = c.body.Type.Implements(readerType)
	if len(c.index) > 0 {
		c.addFields(t, reflect.StructField{}, nil)
	}
	return &c.reply
}

// addFields adds the headers of the struct t. It is the result's own, or else the type of
// the field embedded, which is within the structs outer.
func (c *replyCompiler) addFields(t reflect.Type, embedded reflect.StructField, outer []reflect.Type) {
	if slices.Contains(outer, t) {
		return
	}
	for f := range t.Fields() {
		f.Index = slices.Concat(embedded.Index, f.Index)
		inner := reflectx.Pointee(f.Type)
		_, hasTag := f.Tag.Lookup("header")
		switch {
		case slices.Equal(f.Index, c.index):
		case reflectx.IsGeneric(inner, "Reply"):
			c.refuse(f, errors.New("it is a second mvc.Reply; keep one"))
		case f.Anonymous && !hasTag && c.holdsHeaders(inner):
			c.addFields(inner, f, append(outer, t))
		default:
			c.addField(f)
		}
	}
}

// holdsHeaders reports whether an embedded t is a struct of headers, and not a value such as a time.
func (c *replyCompiler) holdsHeaders(t reflect.Type) bool {
	if t.Kind() != reflect.Struct {
		return false
	}
	isTagged := func(f reflect.StructField) bool { return f.Tag.Get("header") != "" }
	return slices.ContainsFunc(reflect.VisibleFields(t), isTagged) || textvalue.For(t, textvalue.Options{Types: c.types, InHeader: true}) == nil
}

func (c *replyCompiler) addField(f reflect.StructField) {
	name, hasTag := f.Tag.Lookup("header")
	layout, layoutErr := declared.TimeLayoutOf(f)
	header, typeErr := newReplyHeader(name, f, textvalue.Options{Types: c.types, Layout: layout, InHeader: true})
	isHeader, err := c.rules.Check(handlerrules.ReplyField{
		Name: f.Name, IsExported: f.IsExported(), Header: name, HasTag: hasTag, IsList: header.isList,
	})
	switch {
	case err != nil:
		c.refuse(f, err)
	case !isHeader:
	case typeErr != nil:
		c.refuse(f, typeErr)
	default:
		c.headers = append(c.headers, header)
		if layoutErr != nil {
			c.warnings = append(c.warnings, fmt.Errorf("field %s: %w", f.Name, layoutErr))
		}
	}
}

func (c *replyCompiler) refuse(f reflect.StructField, err error) {
	c.mistakes = append(c.mistakes, fmt.Errorf("field %s: %w", f.Name, err))
}

// describe fills in what m's signature says of the reply, and reports what is wrong with it.
func (r *reply) describe(m *plan.Method) {
	m.Result.IsReply = true
	for _, h := range r.headers {
		m.Result.Headers = append(m.Result.Headers, h.ReplyHeader)
	}
	report := m.Report.In("result %s", reflectx.TypeName(m.Result.Type))
	report.Check(errors.Join(r.mistakes...))
	report.WarnOf(r.warnings)
}

func (r *reply) setsContentType() bool {
	return slices.ContainsFunc(r.headers, func(h replyHeader) bool { return h.key == "Content-Type" })
}

// header returns the headers that v sends, under canonical keys, or nil if there are none.
func (r *reply) header(f *frame.Frame, v reflect.Value) (http.Header, error) {
	var header http.Header
	for i := range r.headers {
		h := &r.headers[i]
		lines, err := h.lines(&f.Scratch.Slab, reflectx.FieldAt(v, h.Field.Index))
		if err != nil {
			return nil, fmt.Errorf("mvc: writing the header %s: %w", h.Name, err)
		}
		if len(lines) == 0 {
			continue
		}
		if header == nil {
			header = make(http.Header, len(r.headers))
		}
		header[h.key] = lines
	}
	return header, nil
}

// replyHandler returns the handler of the results that r was compiled for.
func (c *compiler) replyHandler(t reflect.Type, r *reply) handler {
	// Only the type within an interface gets to a request with its mistakes.
	mistake := errors.Join(r.mistakes...)
	return func(f *frame.Frame, v reflect.Value) error {
		var result web.Result
		if body := reflectx.FieldAt(v, r.body.Index); body.IsValid() {
			result.Status = int(reflectx.FieldAt(v, r.status.Index).Int())
			result.Body = bodyIn(body)
		}
		header, err := r.header(f, v)
		if mistake != nil {
			err = fmt.Errorf("mvc: a result of type %s: %w", reflectx.TypeName(t), mistake)
		}
		if err != nil {
			f.CloseLater(result.Body)
			return err
		}
		c.adopt(f, &result)
		setHeader(f, header)
		return nil
	}
}

// setHeader gives the result a header that needs no copy: its keys are
// canonical, and nobody else has it.
func setHeader(f *frame.Frame, header http.Header) {
	f.Guard.Lock()
	f.Result.Header = header
	f.Guard.Unlock()
}
