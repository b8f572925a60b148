package bodies_test

import (
	"bytes"
	"encoding/json"
	"encoding/xml"
	"errors"
	"iter"
	"math/big"
	"net/netip"
	"regexp"
	"testing"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/internal/test/witness"
)

type givesXML[T any] struct {
	mvc.RestController

	_ mvc.Get `handler:"Give" produces:"application/xml"`
}

func (*givesXML[T]) Give() (value T) { return value }

type takesXMLStrictly[T any] struct {
	mvc.RestController
	apptest.Keeper[mvc.Body[T]]

	_ mvc.Post `handler:"Take" consumes:"application/xml" strict:"true"`
}

// noise is the start of a warning, up to the parameter or the result, and this package's name.
var noise = regexp.MustCompile(`^.*?: (parameter|result) [^:]*: |bodies_test\.`)

func wantWarnings(t *testing.T, controller any, want ...string) {
	t.Helper()
	witness.WantRewritten(t, apptest.New(t, mvc.Config{}, controller).Check(), noise, "", want...)
}

type (
	stamp  time.Time
	secret struct{ text string } //nolint:unused // the mistake under test
	event  struct {
		Name  string
		Steps []struct{ At *stamp }
	}
)

func TestATypeThatABodyCannotSeeIntoIsAWarning(t *testing.T) {
	const lacks = "field Steps.At: stamp lacks the methods of time.Time, so "
	const fix = "; use time.Time, embed that in a struct, or add the method "
	wantWarnings(t, &gives[event]{}, lacks+"JSON writes it empty"+fix+"MarshalText")
	wantWarnings(t, &gives[iter.Seq[event]]{}, lacks+"JSON writes it empty"+fix+"MarshalText")
	wantWarnings(t, &givesXML[event]{}, lacks+"XML writes it empty"+fix+"MarshalText")
	wantWarnings(t, &takesBoth[event]{}, lacks+"JSON reads nothing into it"+fix+"UnmarshalText", lacks+"XML reads nothing into it"+fix+"UnmarshalText")
	wantWarnings(t, &gives[holds[map[string]mvc.Optional[secret]]]{},
		`field V: secret has no exported field, so JSON writes it empty; export its fields, add the method MarshalJSON, or tag the field json:"-"`)
	wantWarnings(t, &apptest.Takes[mvc.Body[secret]]{},
		"secret has no exported field, so JSON reads nothing into it; export its fields, or add the method UnmarshalJSON")
}

func TestAMarshalerThatIsPassedOverOrHidesFieldsIsAWarning(t *testing.T) {
	wantWarnings(t, &gives[holds[big.Int]]{}, "field V: the MarshalJSON of big.Int is not called here, as it has a pointer receiver; use a *big.Int")
	wantWarnings(t, &gives[*holds[big.Int]]{})
	wantWarnings(t, &givesXML[holds[big.Int]]{})

	type visit struct {
		time.Time
		Vet string `json:"vet" xml:"vet"`
	}
	const hides = " of the embedded time.Time stands for the whole struct; give the embedded field a name"
	wantWarnings(t, &gives[visit]{}, "field Vet of visit is left out, as the MarshalJSON"+hides)
	wantWarnings(t, &takesXMLStrictly[visit]{}, "field Vet of visit is left out, as the UnmarshalText"+hides)
}

// account and label are as protoc-gen-go writes messages.
type (
	account struct {
		UserName string `protobuf:"bytes,1,opt,name=user_name,json=userName,proto3" json:"user_name,omitempty"`
	}
	label struct {
		Text string `protobuf:"bytes,1,opt,name=text,proto3" json:"text,omitempty"`
	}
)

func (*account) ProtoReflect() {}
func (*label) ProtoReflect()   {}

func TestAProtobufMessageIsAWarning(t *testing.T) {
	const want = "account is a protobuf message, whose JSON has other names and values than its Go fields; " +
		"register a mvc.MessageConverter that uses protojson, or use a struct of your own"
	wantWarnings(t, &apptest.Takes[mvc.Body[*account]]{}, want)
	wantWarnings(t, &gives[holds[[]*account]]{}, "field V: "+want)
	wantWarnings(t, &gives[*label]{})
	witness.WantWarnings(t, apptest.New(t, mvc.Config{}, &gives[*account]{}, mvc.Mount("/x", &apptest.Takes[mvc.Body[account]]{}), standardJSON{}))
}

type (
	line struct {
		Qty int `json:"qty" xml:"qty" default:"1"`
	}
	order struct {
		Lines []line `json:"lines" xml:"line"`
	}
	// lax drops unknown fields, and careful refuses them.
	lax struct {
		Name string `json:"name" xml:"name"`
	}
	careful lax
	date    struct{ time.Time }
)

func (*order) UnmarshalJSON([]byte) error                            { return nil }
func (*order) UnmarshalXML(d *xml.Decoder, _ xml.StartElement) error { return d.Skip() }
func (*lax) UnmarshalXML(d *xml.Decoder, _ xml.StartElement) error   { return d.Skip() }

func (l *lax) UnmarshalJSON(text []byte) error {
	type plain lax
	return json.Unmarshal(text, (*plain)(l))
}

func (c *careful) UnmarshalJSON(text []byte) error {
	type plain careful
	d := json.NewDecoder(bytes.NewReader(text))
	d.DisallowUnknownFields()
	return d.Decode((*plain)(c))
}

func TestTagsThatATypesOwnUnmarshalerDefeatsAreAWarning(t *testing.T) {
	const lost = "the default tag of field Lines.Qty cannot apply, as order is read by its "
	const fix = "; set the default in that method and remove the tag, or remove the method"
	wantWarnings(t, &takesBoth[order]{}, lost+"UnmarshalJSON"+fix, lost+"UnmarshalXML"+fix)

	const notStrict = `strict:"true" does not reach into lax, whose UnmarshalJSON takes unknown fields; ` +
		"refuse them there, by a Decoder's DisallowUnknownFields, or remove the method"
	wantWarnings(t, &apptest.TakesStrictly[mvc.Body[lax]]{}, notStrict)
	wantWarnings(t, &apptest.TakesStrictly[mvc.Body[holds[[]lax]]]{}, "field V: "+notStrict)
	wantWarnings(t, &takesXMLStrictly[lax]{}, `strict:"true" does not reach into lax, whose UnmarshalXML takes unknown fields; `+
		`refuse them there, by a field with xml:",any", or remove the method`)
	wantWarnings(t, &apptest.TakesStrictly[mvc.Body[careful]]{})
	wantWarnings(t, &takesBoth[lax]{})
}

type (
	// picky refuses unknown elements, and basket gives its lines their default.
	picky  lax
	basket order
	// plainOrder has only defaults that are zero.
	plainOrder struct {
		Line struct {
			Gift bool `json:"gift" default:"false"`
		} `json:"line"`
	}
)

func (p *picky) UnmarshalXML(d *xml.Decoder, start xml.StartElement) error {
	var read struct {
		Name    string     `xml:"name"`
		Unknown []xml.Name `xml:",any"`
	}
	err := d.DecodeElement(&read, &start)
	if len(read.Unknown) > 0 {
		return errors.New("an unknown element")
	}
	p.Name = read.Name
	return err
}

func (b *basket) UnmarshalJSON(text []byte) error {
	type plain basket
	defer b.setDefaults()
	return json.Unmarshal(text, (*plain)(b))
}

func (b *basket) UnmarshalXML(d *xml.Decoder, start xml.StartElement) error {
	type plain basket
	defer b.setDefaults()
	return d.DecodeElement((*plain)(b), &start)
}

func (b *basket) setDefaults() {
	for i := range b.Lines {
		b.Lines[i].Qty = max(b.Lines[i].Qty, 1)
	}
}

func (*plainOrder) UnmarshalJSON([]byte) error { return nil }

func TestAnUnmarshalerThatDoesATagsJobGetsNoWarning(t *testing.T) {
	wantWarnings(t, &takesXMLStrictly[picky]{})
	wantWarnings(t, &takesBoth[basket]{})
	wantWarnings(t, &apptest.Takes[mvc.Body[plainOrder]]{})
}

func TestSoundBodiesGetNoWarning(t *testing.T) {
	type sound struct {
		At      time.Time
		Day     date
		Sum     *big.Rat
		Address netip.Addr
		Set     map[string]struct{}
		Raw     json.RawMessage
		Any     any
		Note    mvc.Optional[string]
		Hidden  secret `json:"-"`
		Next    *sound
	}
	wantWarnings(t, &gives[sound]{})
	wantWarnings(t, &apptest.TakesStrictly[mvc.Body[sound]]{})
}
