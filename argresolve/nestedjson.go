package argresolve

import (
	"encoding/json"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/internal/binding/scalar"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/input/urlencoded"
)

// jsonRow is the field of a keyPart whose row was sent as JSON. Such rows are counted
// apart from those with an index in their key, and come after them.
const jsonRow = 1

// jsonTally is what a binder has read as JSON so far.
type jsonTally struct {
	values int
	rows   map[string]int // by the place of their list
	// partBytes is the size of all JSON parts.
	partBytes int64
}

func (b *binder) tally() *jsonTally {
	if b.json == nil {
		b.json = &jsonTally{rows: map[string]int{}}
	}
	return b.json
}

// asJSON returns the decoded value of a key, if it begins as a JSON object or array does.
func asJSON(text urlencoded.Text, raw string) (string, bool) {
	value, err := text.Decode(raw)
	value = strings.TrimSpace(value)
	return value, err == nil && (strings.HasPrefix(value, "{") || strings.HasPrefix(value, "["))
}

// leavesOfJSON reads the JSON that was sent for a struct, a map or a list of them, as
// OpenAPI's clients do below the first level. It returns the leaves that nested keys would
// have given, so the tags, conversions and limits of keys hold. An object that is sent
// for a list is one more row. inPart says that value is a part of a multipart form.
func (k *keyedFields) leavesOfJSON(b *binder, l leaf, value string, inPart bool) []leaf {
	if !json.Valid([]byte(value)) {
		if l.parseErr == notNested {
			l.parseErr = notJSON
		} else if inPart {
			l.parseErr = malformedPart
		}
		return []leaf{l}
	}
	r := jsonReader{Compiler: b.Compiler, frame: b.frame, json: b.tally(), in: k.Fields[l.parts[0].field].In, inPart: inPart}
	r.decoder = json.NewDecoder(strings.NewReader(value))
	r.decoder.UseNumber()
	at := jsonPlace{k.planAt(l.parts), l.parts, binding.Path(nil).Field(binding.ClipName(l.key))}
	if at.plan.Kind == binding.ListKind && value[0] == '{' {
		place := formatParts(at.parts)
		at = at.row(b.json.rows[place])
		b.json.rows[place]++
	}
	r.read(at)
	b.fatal = r.fatal
	return r.leaves
}

// planAt returns the plan that the parts of a key lead to.
func (k *keyedFields) planAt(parts []keyPart) *binding.Plan {
	p := &k.Plan
	for _, part := range parts {
		if p.Kind == binding.StructKind {
			p = p.Fields[part.field].Plan.Core()
		} else {
			p = p.Elem.Core()
		}
	}
	return p
}

// formatParts returns a text that is equal for equal parts, however their key was written.
func formatParts(parts []keyPart) string {
	var place []byte
	for _, part := range parts {
		place = fmt.Appendf(place, "%d%q", part.field, binding.ClipName(part.text))
	}
	return string(place)
}

// jsonPlace is where a JSON value belongs.
type jsonPlace struct {
	plan  *binding.Plan // without its pointers and Optionals
	parts []keyPart
	name  binding.Path
}

func (at jsonPlace) below(p *binding.Plan, part keyPart, name binding.Path) jsonPlace {
	return jsonPlace{p.Core(), append(slices.Clip(at.parts), part), name}
}

func (at jsonPlace) field(i int) jsonPlace {
	f := at.plan.Fields[i]
	return at.below(f.Plan, keyPart{field: i}, at.name.Field(f.Name))
}

func (at jsonPlace) row(i int) jsonPlace {
	return at.below(at.plan.Elem, keyPart{field: jsonRow, text: strconv.Itoa(i), row: true}, at.name.Index(i))
}

// jsonReader walks valid JSON beside a bind plan. So its decoder cannot fail. It
// does not point to the binder, which would move every binder to the heap.
type jsonReader struct {
	*Compiler
	frame   *frame.Frame
	json    *jsonTally
	fatal   error
	in      string
	inPart  bool
	decoder *json.Decoder
	leaves  []leaf
}

func (r *jsonReader) add(at jsonPlace, sent sentValues) {
	r.leaves = append(r.leaves, leaf{key: binding.ClipName(at.name.String()), parts: at.parts, sentValues: sent})
}

// count counts a value as a key, against their limit.
func (r *jsonReader) count() {
	r.json.values++
	if r.json.values > r.limits.FormKeys && r.fatal == nil {
		r.fatal = binding.BadRequest("The JSON in the keys has more than the limit of %d values (Config.MaxFormKeys).", r.limits.FormKeys)
	}
}

// next counts a value and returns its first token.
func (r *jsonReader) next() json.Token {
	r.count()
	token, _ := r.decoder.Token()
	return token
}

// more reports whether the current object or array has a further value, and else leaves it.
func (r *jsonReader) more() bool {
	if r.fatal == nil && r.decoder.More() {
		return true
	}
	_, _ = r.decoder.Token()
	return false
}

// skip passes over the rest of the value that begins with first.
func (r *jsonReader) skip(first json.Token) {
	if _, nests := first.(json.Delim); !nests {
		return
	}
	for r.more() {
		if first == json.Delim('{') {
			_, _ = r.decoder.Token()
		}
		r.skip(r.next())
	}
}

func (r *jsonReader) read(at jsonPlace) {
	if len(at.parts) > r.limits.FormDepth {
		r.fatal = tooDeepError(r.limits.FormDepth)
		return
	}
	if at.plan.Kind == binding.PartKind {
		r.readWhole(at)
		return
	}
	first := r.next()
	_, nests := first.(json.Delim)
	switch kind := at.plan.Kind; {
	case first == nil:
		r.add(at, sentValues{})
	case at.plan.Flat() && !nests: // as for a key, one value is a list of one
		r.add(at, sentValues{values: []string{tokenText(at.plan, first)}})
	case kind == binding.ScalarKind:
		r.refuse(at, first, notOneValue)
	case kind == binding.ListKind && first != json.Delim('['):
		r.refuse(at, first, notList)
	case kind == binding.ListKind && at.plan.Flat():
		r.readItems(at)
	case kind == binding.ListKind:
		r.readRows(at)
	case first != json.Delim('{'):
		r.refuse(at, first, notObject)
	case kind == binding.MapKind:
		r.readEntries(at)
	default:
		r.readFields(at)
	}
}

// tokenText returns a JSON value as the text of a key, for a flat plan. An integer loses
// the point and the zeros with which some clients write it, as it does in a body.
func tokenText(p *binding.Plan, token json.Token) string {
	text := fmt.Sprint(token)
	whole, fraction, _ := strings.Cut(text, ".")
	if _, isNumber := token.(json.Number); isNumber && strings.Trim(fraction, "0") == "" && takesInteger(p.Innermost()) {
		return whole
	}
	return text
}

// takesInteger reports whether the text of a scalar is that of a plain integer.
func takesInteger(p *binding.Plan) bool {
	t := sentType(p)
	zero := reflect.Zero(t)
	return !p.Converted && (zero.CanInt() || zero.CanUint()) && scalar.For(t) == scalar.OfKind(t.Kind())
}

// readWhole keeps a value as its text, for the reader of bodies.
func (r *jsonReader) readWhole(at jsonPlace) {
	r.count()
	var whole json.RawMessage
	_ = r.decoder.Decode(&whole)
	switch {
	case string(whole) == "null":
		r.add(at, sentValues{})
	case !r.inPart:
		r.add(at, sentValues{parseErr: notPart})
	default:
		r.add(at, sentValues{values: []string{string(whole)}})
	}
}

func (r *jsonReader) refuse(at jsonPlace, first json.Token, why parseError) {
	r.add(at, sentValues{parseErr: why})
	r.skip(first)
}

// readItems reads a list of scalars. Null is a blank item.
func (r *jsonReader) readItems(at jsonPlace) {
	sent := sentValues{marked: true}
	for r.more() {
		switch item := r.next(); item.(type) {
		case nil:
			sent.values = append(sent.values, "")
		case json.Delim:
			sent.parseErr = notOneValue
			r.skip(item)
		default:
			sent.values = append(sent.values, tokenText(at.plan, item))
		}
	}
	r.add(at, sent)
}

func (r *jsonReader) readRows(at jsonPlace) {
	r.add(at, sentValues{marked: true}) // without rows, the list is empty
	place := formatParts(at.parts)
	for r.more() {
		row := at.row(r.json.rows[place])
		r.json.rows[place]++
		r.read(row)
	}
}

func (r *jsonReader) readEntries(at jsonPlace) {
	r.add(at, sentValues{marked: true}) // without entries, the map is empty
	for r.more() {
		key := r.member()
		r.read(at.below(at.plan.Elem, keyPart{text: key}, at.name.Key(key)))
	}
}

func (r *jsonReader) readFields(at jsonPlace) {
	before := len(r.leaves)
	for r.more() {
		name := r.member()
		if i := at.plan.FieldIndex(name); i >= 0 {
			r.read(at.field(i))
			continue
		}
		if endpoint := r.frame.Endpoint(); endpoint != nil && endpoint.Strict {
			reject(r.frame, binding.UnknownKeyError(r.in, at.name.Field(binding.ClipName(name)).String()))
		}
		r.skip(r.next())
	}
	if len(r.leaves) == before && len(at.plan.Fields) > 0 {
		r.add(at.field(0), sentValues{}) // a leaf without a value makes the struct, with its defaults
	}
}

// member returns the name of an object's next member.
func (r *jsonReader) member() string {
	token, _ := r.decoder.Token()
	name, _ := token.(string)
	return name
}
