package jsoncodec

import (
	"cmp"
	"maps"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// This file learns the keys that a user's codec gives a struct's fields. A field is given a
// sample value, and the key that changes in the output is its name. Each likely name is then
// sent with that value, and those that fill the field are the ones that the codec reads.
//
// Where the field's type allows no such trial, it is made on a stand-in: a struct with one
// int of the same Go name and tag.

// structNames is what has been learned of the fields that a struct declares itself.
type structNames struct {
	fields []fieldNames // by index
	// reads and writes say that the codec takes the struct field by field. Where it does
	// not, the names are those of encoding/json.
	reads, writes bool
	// exactCase says that the codec does not read a key in another case.
	exactCase bool
	// assumed says that only writing has been tried, and gave the names of encoding/json.
	assumed bool
}

// fieldNames is what has been learned of one field.
type fieldNames struct {
	written string   // "" if it is never written
	read    []string // the usual one first
	// flattened says that the field is an embedded struct whose fields stand in its place.
	flattened         bool
	omitEmpty, quoted bool
	// ownEncoder says that the field is not written as other values of its type are.
	ownEncoder bool
}

// namesOf returns the names of the fields of the struct t.
func (c *userCodec) namesOf(t reflect.Type) *structNames {
	return c.names.Get(t, c.learnNames)
}

// field is the naming of the codec.
func (c *userCodec) field(owner reflect.Type, sf reflect.StructField) (Field, bool) {
	names := c.namesOf(owner)
	f, seen := jsonField(owner, sf)
	if !names.reads && !names.writes {
		return f, seen
	}
	n := names.fields[sf.Index[0]]
	switch {
	case n.flattened:
		f.named = false
		return f, true
	case len(n.read) > 0:
		f.Name = n.read[0]
		f.aliases = n.read[1:]
	case n.written != "":
		f.Name = n.written
		f.unread = true
	default:
		return f, false
	}
	f.named = sf.Anonymous || slices.Contains(tagNames(sf.Tag), f.Name)
	f.written = n.written
	f.OmitEmpty = n.omitEmpty && (f.OmitEmpty || !f.OmitZero) // a trial cannot tell the two options apart
	f.stringOption = n.quoted
	f.ownEncoder = n.ownEncoder
	return f, true
}

// trial is the probing of one struct.
type trial struct {
	*userCodec
	typ reflect.Type
	// zero is what the codec writes for the zero struct, and blank what it reads from {}.
	zero  map[string]string
	blank reflect.Value
	// tried and found count the samples that were sent and written, and those that arrived.
	tried, foundRead, foundWritten int
	exactCase                      bool
	triesReading                   bool
}

func (c *userCodec) learnNames(t reflect.Type) *structNames {
	if !c.writesParts() || selfEmbedding(t, map[reflect.Type]bool{}) != nil {
		return &structNames{}
	}
	if c.mayAssume {
		if names := c.newTrial(t, false).run(); names.assumeStandard(t) {
			return names
		}
	}
	if !c.takesParts() {
		return &structNames{}
	}
	return c.newTrial(t, true).run()
}

// assumeStandard reports whether t is written with the names of encoding/json, and if so
// takes those for the ones that are read.
func (names *structNames) assumeStandard(t reflect.Type) bool {
	for i, n := range names.fields {
		name, bound := FieldName(t.Field(i))
		if n.written != name || n.flattened != (bound && name == "") {
			return false
		}
		if name != "" {
			names.fields[i].read = []string{name}
		}
	}
	names.reads = names.writes
	names.assumed = true
	return names.writes
}

func (p *trial) run() *structNames {
	names, t := &structNames{}, p.typ
	for sf := range t.Fields() {
		names.fields = append(names.fields, p.learnField(sf))
	}
	// If no sample arrived, the codec may yet have a rule that hides just those fields.
	names.reads = p.blank.IsValid() && (p.foundRead > 0 || (p.tried == 0 && !p.decodesWhole(t)))
	names.writes = p.zero != nil && (p.foundWritten > 0 || (p.tried == 0 && !p.encodesWhole(t)))
	names.exactCase = p.exactCase
	return names
}

func (c *userCodec) decodesWhole(t reflect.Type) bool {
	return c.jsoniter != nil && c.jsoniter.hasDecoder(t)
}
func (c *userCodec) encodesWhole(t reflect.Type) bool {
	return c.jsoniter != nil && c.jsoniter.hasEncoder(t)
}

func (c *userCodec) newTrial(t reflect.Type, triesReading bool) *trial {
	p := &trial{userCodec: c, typ: t, triesReading: triesReading}
	if zero, ok := c.tryObject(reflect.New(t).Elem()); ok {
		p.zero = zero
	}
	if blank := reflect.New(t); triesReading && c.tryDecode("{}", blank.Interface()) == nil {
		p.blank = blank.Elem()
	}
	return p
}

func (p *trial) learnField(sf reflect.StructField) fieldNames {
	embedsStruct := sf.Anonymous && pointee(sf.Type).Kind() == reflect.Struct
	if !sf.IsExported() && !embedsStruct {
		return fieldNames{}
	}
	general := p.learnStandIn(sf)
	if named := tagNames(sf.Tag); embedsStruct && !slices.Contains(named, general.written) {
		return fieldNames{flattened: general.written != "" || !slices.Contains(named, "-")}
	}
	own, tried := p.learnSample(sf, general.written)
	if !tried {
		return general
	}
	own.omitEmpty = general.omitEmpty
	own.quoted = general.quoted
	basic := isBasic(sf.Type)
	if basic && general.written != "" {
		p.tried++
	}
	if len(own.read) == 0 && own.written != "" && (!basic || p.jsoniter != nil) && own.written == general.written {
		own.read = general.read
	}
	if len(own.read) == 0 && own.written != "" && !basic {
		own.read = []string{own.written}
	}
	return own
}

// learnStandIn returns the names that the codec gives any field with sf's Go name and tag.
func (p *trial) learnStandIn(sf reflect.StructField) fieldNames {
	field := reflect.StructField{Name: sf.Name, Type: reflect.TypeFor[int](), Tag: sf.Tag}
	if !sf.IsExported() {
		field.Name = "Embedded"
	}
	t := reflect.StructOf([]reflect.StructField{field})
	standIn := p.newTrial(t, p.triesReading)
	names, _ := standIn.learnSample(t.Field(0), "")
	p.exactCase = p.exactCase || standIn.exactCase
	_, keepsZero := standIn.zero[names.written]
	names.omitEmpty = !keepsZero
	names.quoted = names.ownEncoder
	names.ownEncoder = false
	return names
}

// learnSample tries a sample in the field sf, and reports false if none can be made or
// written. usual is the name that such a field has in other structs.
func (p *trial) learnSample(sf reflect.StructField, usual string) (names fieldNames, tried bool) {
	v := reflect.New(p.typ).Elem()
	field := v.Field(sf.Index[0])
	if p.zero == nil || !fillSample(field, sampleDepth) {
		return names, false
	}
	written, ok := p.tryObject(v)
	if !ok {
		return names, false
	}
	changed := slices.DeleteFunc(slices.Sorted(maps.Keys(written)), func(key string) bool { return written[key] == p.zero[key] })
	if _, isWritten := written[usual]; isWritten && (len(changed) == 0 || slices.Contains(changed, usual)) {
		names.written = usual
	} else if len(changed) > 0 {
		names.written = changed[0]
	}
	if len(changed) > 0 {
		p.foundWritten++
	}
	alone, _ := p.tryEncode(field.Addr().Interface())
	value := cmp.Or(written[names.written], string(alone))
	names.ownEncoder = value != string(alone)
	for _, name := range likelyNames(sf, names.written, usual) {
		isKnown := slices.ContainsFunc(names.read, func(known string) bool { return !p.exactCase && strings.EqualFold(known, name) })
		if isKnown || !p.fills(sf, name, value) {
			continue
		}
		if names.read == nil {
			p.foundRead++
			p.exactCase = p.exactCase || !p.fills(sf, strings.Map(swapCase, name), value)
		}
		names.read = append(names.read, name)
	}
	return names, true
}

// fills reports whether the codec reads the member name into the field sf.
func (p *trial) fills(sf reflect.StructField, name, value string) bool {
	v := reflect.New(p.typ)
	if !p.blank.IsValid() || p.tryDecode("{"+quote(name)+":"+value+"}", v.Interface()) != nil {
		return false
	}
	return !reflect.DeepEqual(v.Elem().Field(sf.Index[0]).Interface(), p.blank.Field(sf.Index[0]).Interface())
}

// swapCase changes the case of an ASCII letter, which is all that some codecs fold.
func swapCase(r rune) rune {
	if r <= unicode.MaxASCII && unicode.IsLetter(r) {
		return r ^ ('a' - 'A')
	}
	return r
}

var (
	wordStart = regexp.MustCompile(`([\p{Ll}\d])(\p{Lu})|(\p{Lu})(\p{Lu}\p{Ll})`)
	tagName   = regexp.MustCompile(`(?:^|\s)([^\s:"]+):"([^",]*)`)
)

// likelyNames returns the keys that a codec may read into sf, beginning with the given ones.
func likelyNames(sf reflect.StructField, given ...string) []string {
	snake := strings.ToLower(wordStart.ReplaceAllString(sf.Name, "${1}${3}_${2}${4}"))
	camel := strings.ToLower(sf.Name[:1]) + sf.Name[1:]
	var names []string
	for _, name := range slices.Concat(given, tagNames(sf.Tag), []string{snake, strings.ReplaceAll(snake, "_", "-"), sf.Name, camel}) {
		if name != "" && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}

// tagNames returns the first word of each value in a tag, as any of its keys may be the codec's.
func tagNames(tag reflect.StructTag) (names []string) {
	for _, match := range tagName.FindAllStringSubmatch(string(tag), -1) {
		if key, name := match[1], match[2]; name != "" && key != "validate" && key != "default" {
			names = append(names, name)
		}
	}
	return names
}
