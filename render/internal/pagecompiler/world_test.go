package pagecompiler_test

import (
	"errors"
	"fmt"
	"html/template"
	"iter"
	"math"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/mvc/mvc/web"
)

// journal records the user code that a run has called, in order.
type journal struct{ calls []string }

func (j *journal) note(what string, args ...any) {
	j.calls = append(j.calls, fmt.Sprintf("%s%d", what, len(args)))
	for _, arg := range args {
		j.calls = append(j.calls, fmt.Sprintf("%T", arg))
	}
}

var errPlanned = errors.New("<planned> 100%")

type (
	label     string
	level     int
	loud      struct{ Text string }
	formatted int
	exploding struct{}
	twoFaced  struct{}
	model     map[string]any
	namer     interface{ Name() string }
	hidden    struct{ Promoted string }
	// Base is embedded by pointer, which may be nil.
	Base struct{ Inherited string }
)

func (l level) String() string                 { return fmt.Sprintf("<level %d>", int(l)) }
func (l *loud) String() string                 { return strings.ToUpper(l.Text) }
func (formatted) Format(s fmt.State, _ rune)   { fmt.Fprint(s, "<formatted>") }
func (exploding) String() string               { panic("string") }
func (exploding) MarshalJSON() ([]byte, error) { panic(errPlanned) }
func (twoFaced) String() string                { return "a:value" }
func (*twoFaced) Error() string                { return "a:pointer" }
func (m model) Size() int                      { return len(m) }

// item has a method for each way of being called.
type item struct {
	hidden
	*Base
	S       string
	N       int
	Any     any
	Next    *item
	Loud    loud
	Items   []item
	journal *journal
}

func (i item) Name() string                      { i.journal.note("Name"); return i.S }
func (i *item) ByPointer() string                { i.journal.note("ByPointer"); return "&" + i.S }
func (i *item) IsNil() bool                      { return i == nil }
func (i item) Self() item                        { i.journal.note("Self"); return i }
func (i item) Boxed() any                        { i.journal.note("Boxed"); return i.Any }
func (i item) Add(n int) int                     { i.journal.note("Add"); return i.N + n }
func (i item) Join(s string, more ...any) string { i.journal.note("Join", more...); return s + i.S }
func (i item) Checked() (string, error)          { i.journal.note("Checked"); return i.S, nil }
func (i item) Fail() (string, error)             { i.journal.note("Fail"); return "", errPlanned }
func (i item) Panic() string                     { i.journal.note("Panic"); panic(i.S) }
func (i item) Nothing()                          { i.journal.note("Nothing") }
func (i item) Two() (int, int)                   { return 1, 2 }
func (i item) Reflected() reflect.Value          { return reflect.ValueOf(&i).Elem().FieldByName("Loud") }
func (i item) Sized(a uint8, b float32) string   { return fmt.Sprint(a, b) }
func (i item) Pairs() iter.Seq2[int, string]     { return slices.All([]string{i.S, "b"}) }
func (i item) Heedless() func(func(string) bool) {
	return func(yield func(string) bool) {
		yield(i.S)
		yield("second")
		i.journal.note("Heedless")
	}
}

func (item) Spread(a, b string, more ...int) int { return len(a) + len(b) + len(more) }
func (item) Unexported() reflect.Value           { return reflect.ValueOf(struct{ l label }{"a"}).Field(0) }
func (item) Outbox() chan<- int                  { return outbox }
func (item) Bursting() iter.Seq[int]             { return func(func(int) bool) { panic(errPlanned) } }

var outbox = make(chan int)

func (i item) Queue() chan string {
	queue := make(chan string, 2)
	queue <- i.S
	queue <- "b"
	close(queue)
	return queue
}

// world has a field of each kind of value.
type world struct {
	item
	T, Empty           string
	Zero               int
	Small              int8
	U                  uint
	Huge               uint64
	F, NaN, MinusZero  float64
	F32                float32
	C                  complex128
	Yes, No            bool
	Label              label
	Level              level
	Formatted          formatted
	Exploding          exploding
	TwoFaced           twoFaced
	Time               time.Time
	Err, NoErr         error
	HTML               template.HTML
	URL                template.URL
	JS                 template.JS
	JSStr              template.JSStr
	CSS                template.CSS
	Attr               template.HTMLAttr
	Srcset             template.Srcset
	ToS, NoS           *string
	ToToS              **string
	ToHTML             *template.HTML
	ToAny              *any
	ToLoud, NoLoud     *loud
	Item               item
	NoItem             *item
	Nil                any
	Namer, NoNamer     namer
	Strings, NoStrings []string
	Bytes              []byte
	Array              [2]int
	Mixed              []any
	Map, NoMap         map[string]any
	Model              model
	Web                web.Model
	Texts              map[string]string
	ByInt              map[int]item
	ByUint             map[uint8]string
	ByFloat            map[float64]any
	ByLabel            map[label]int
	ByAny              map[any]string
	Value              reflect.Value
	NoQueue            chan int
	NoFunc             func() string
}

// newWorld fills a world with two texts.
//
//nolint:gosec // the typed texts are hostile on purpose
func newWorld(j *journal, s, t string) *world {
	leaf := item{S: t, N: -3, journal: j, Loud: loud{s}}
	one := item{hidden{t}, &Base{s}, s, 1, t, &leaf, loud{t}, []item{leaf, leaf}, j}
	entries := map[string]any{"S": s, "N": 2, "Nil": nil, "Item": one, "HTML": template.HTML(t), "Strings": []string{t}}
	return &world{
		item: one, T: t, Small: -1, U: 2, Huge: math.MaxUint64, F: 1e21, NaN: math.NaN(), MinusZero: math.Copysign(0, -1), F32: 0.1, C: 1i, Yes: true,
		Label: label(s), Level: 2, Time: time.Unix(1e9, 0).UTC(), Err: errors.New(t),
		HTML: template.HTML(s), URL: template.URL(s), JS: template.JS(s), JSStr: template.JSStr(s), CSS: template.CSS(s),
		Attr: template.HTMLAttr(s), Srcset: template.Srcset(s),
		ToS: &s, ToToS: new(&t), ToHTML: new(template.HTML(t)), ToAny: new(any(template.HTML(s))), ToLoud: &loud{s},
		Item: one, Namer: &leaf, Strings: []string{s, t, ""}, Bytes: []byte("<a"), Array: [2]int{0, 300},
		Mixed: []any{s, 1, nil, template.URL(t), &leaf, level(0), 2.5, entries, false}, Map: entries, Model: entries, Web: entries,
		Texts: map[string]string{"S": s, "T": t, "a": ""}, ByInt: map[int]item{1: one, -1: leaf, 0: leaf}, ByUint: map[uint8]string{2: s, 1: t},
		ByFloat: map[float64]any{2: s, -1: nil}, ByLabel: map[label]int{"b": 1, "S": 2}, ByAny: map[any]string{"S": s, "a": t},
		Value: reflect.ValueOf(""),
	}
}

// funcs has the signatures that are called directly, and others.
func funcs(j *journal) template.FuncMap {
	return template.FuncMap{
		"now":      func() string { j.note("now"); return "<now>" },
		"today":    func() (string, error) { return "", errPlanned },
		"dict":     func(pairs ...any) (map[string]any, error) { return map[string]any{"a": pairs[1]}, nil },
		"boxed":    func() any { j.note("boxed"); return nil },
		"upper":    func(s string) string { j.note("upper"); return strings.ToUpper(s) },
		"safe":     func(s string) template.HTML { return template.HTML(s) }, //nolint:gosec // on purpose
		"lookup":   func(s string) (any, error) { j.note("lookup"); return map[string]any{"a": s, "S": 1}[s], nil },
		"kind":     func(v any) string { j.note("kind", v); return fmt.Sprintf("%T", v) },
		"inc":      func(n int) int { j.note("inc"); return n%5 + 1 },
		"div":      func(a, b int) int { return a / b },
		"prefixed": strings.HasPrefix,
		"year":     func(t time.Time) string { return t.Format("2006") },
		"list":     func(values ...any) []any { j.note("list", values...); return values },
		"fail":     func(string) (string, error) { j.note("fail"); return "", errPlanned },
		"boom":     func(any) string { j.note("boom"); panic(errPlanned) },
		"named":    func(n namer) bool { j.note("named", n); return n == nil },
		"pointer":  func(i *item) bool { return i == nil },
		"copied":   func(i item) string { return i.S },
		"labelled": func(l label, yes bool) label { return l + label(fmt.Sprint(yes)) },
		"rotate":   func(c complex64) complex64 { return c * 1i },
		"count":    func(texts ...string) int { return len(texts) },
		"same":     func(v reflect.Value) reflect.Value { return v },
	}
}

// locals are the functions that a machine has of its own.
func locals(j *journal) template.FuncMap {
	return template.FuncMap{
		"msg": func(code string, args ...any) string { j.note("msg", args...); return "<" + code },
		"url": func(route string, args ...any) (string, error) {
			if j.note("url", args...); route == "" {
				return "", errPlanned
			}
			return "/" + route, nil
		},
		"date":  func(v any, layout string) (string, error) { j.note("date", v); return layout, nil },
		"field": func(name string) *item { j.note("field"); return &item{S: name, journal: j} },
	}
}
