package openapi

import (
	"encoding/json"
	"errors"
	"fmt"
	"iter"
	"log/slog"
	"mime/multipart"
	"net/http"
	"net/netip"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/examples/internal/test/conform"
	"github.com/mvc/mvc/openapi"
)

type (
	Cents    int64
	Category struct {
		Name   string     `json:"name" validate:"required"`
		Parent *Category  `json:"parent"`
		Within []Category `json:"within,omitempty"`
	}
	Audit struct {
		Changed time.Time `json:"changed"`
	}
	Product struct {
		*Audit
		ID       int64                `json:"id,string"`
		Name     string               `json:"name" doc:"As on the label." example:"Teapot"`
		Price    Cents                `json:"price"`
		Stock    *uint8               `json:"stock"`
		Weight   mvc.Optional[uint16] `json:"weight,omitzero"`
		Tags     []string             `json:"tags"`
		Sizes    map[int]*bool        `json:"sizes"`
		Picture  []byte               `json:"picture"`
		Seller   netip.Addr           `json:"seller"`
		Category *Category            `json:"category,omitempty"`
	}
	Page[T any] struct {
		Items []T `json:"items"`
	}
	// Draft has only rules that a schema can state.
	Draft struct {
		Name     string               `json:"name" validate:"notblank,max=5"`
		Kind     string               `json:"kind" validate:"oneof=a abc" default:"a"`
		Code     *string              `json:"code" validate:"omitnil,alphanum,len=3"`
		Count    int8                 `json:"count" validate:"gte=0,lt=7"`
		Ratio    *float64             `json:"ratio" validate:"required,gt=0,max=3"`
		Note     mvc.Optional[string] `json:"note" validate:"min=2"`
		Shown    mvc.Optional[bool]   `json:"shown" validate:"notnull"`
		Tags     []string             `json:"tags" validate:"max=2,unique,dive,required"`
		Category Category             `json:"category"`
	}
	Note struct {
		Text string `json:"text" xml:"text" validate:"required"`
		Rank int    `json:"rank" xml:"rank,attr"`
	}
	Range struct {
		Min int `query:"min" validate:"min=0"`
	}
	Search struct {
		Limit  int           `query:"limit" default:"20" validate:"min=1,max=100"`
		Tags   []string      `query:"tags" split:","`
		IDs    []int         `query:"id"`
		Since  *time.Time    `query:"since"`
		Wait   time.Duration `query:"wait" default:"1s"`
		Price  *Range        `query:"price"`
		Trace  int           `header:"X-Trace"`
		Theme  string        `cookie:"theme" validate:"omitempty,oneof=dark light"`
		Basket []int         `session:"basket"`
	}
	Variant struct {
		ID     int    `path:"id"`
		Colour string `matrix:"colour,of=id"`
	}
	Review struct {
		Stars int `form:"stars" validate:"min=1,max=5"`
	}
	Photo struct {
		File *multipart.FileHeader `form:"file" validate:"required"`
	}
	SoldOutError struct {
		Until time.Time `json:"until"`
	}
)

func (c Cents) MarshalJSON() ([]byte, error) {
	return json.Marshal(fmt.Sprintf("%d.%02d", c/100, c%100))
}
func (*SoldOutError) Error() string { return "sold out" }

var errGone = errors.New("gone")

type Products struct {
	mvc.RestController `path:"/products" description:"What is for sale."`

	_ mvc.Get              `handler:"List" summary:"List products"`
	_ mvc.Post             `handler:"Create" status:"201" strict:"true" security:"key oauth:write"`
	_ mvc.Get              `path:"/{id}" handler:"Show" errors:"404"`
	_ mvc.Get              `path:"/{id}" handler:"CSV" params:"format=csv" produces:"text/csv"`
	_ mvc.Delete           `path:"/{number}" handler:"Delete" deprecated:"true" security:"bearer none" timeout:"1m"`
	_ mvc.Route            `path:"/{id}" handler:"Delete" method:"PURGE"`
	_ mvc.Get              `path:"/{id}/variant" handler:"Variant"`
	_ mvc.Put              `path:"/{id}/note" handler:"Note" consumes:"application/json application/xml" produces:"application/json application/xml"`
	_ mvc.Post             `path:"/{id}/reviews" handler:"Review"`
	_ mvc.Post             `path:"/{id}/photo" handler:"Photo"`
	_ mvc.Get              `path:"/{id}/manual.{ext:txt|md}" handler:"Manual"`
	_ mvc.Get              `path:"/{id}/old" handler:"Old"`
	_ mvc.Get              `path:"/all/stream" handler:"Stream" produces:"application/json application/x-ndjson text/event-stream"`
	_ mvc.ExceptionHandler `handler:"SoldOut" status:"409"`
}

func products() []Product {
	stock, yes := uint8(3), true
	return []Product{{}, {Weight: mvc.Null[uint16]()}, {
		Audit: &Audit{time.Now()}, ID: 1 << 60, Name: "Teapot", Price: 1250, Stock: &stock, Weight: mvc.Some[uint16](900),
		Tags: []string{"tea"}, Sizes: map[int]*bool{-1: nil, 2: &yes}, Picture: []byte{0xff}, Seller: netip.IPv6Loopback(),
		Category: &Category{Parent: &Category{Within: []Category{{}}}},
	}}
}

func (*Products) List(Search) Page[Product]          { return Page[Product]{products()} }
func (*Products) Create(in mvc.Body[Draft]) Category { return in.Value.Category }
func (*Products) CSV() string                        { return "a,b\n" }
func (*Products) Delete(int)                         {}
func (*Products) Variant(v Variant) string           { return v.Colour }
func (*Products) Note(in mvc.Body[*Note]) *Note      { return in.Value }
func (*Products) Photo(Review, Photo)                {}
func (*Products) Old() mvc.View                      { return mvc.Redirect("/products") }
func (*Products) Stream() iter.Seq[Product]          { return slices.Values(products()) }
func (*Products) SoldOut(e *SoldOutError) Page[time.Time] {
	return Page[time.Time]{[]time.Time{e.Until}}
}
func (*Products) Review(r Review) mvc.Entity[map[int]bool] {
	return mvc.Entity[map[int]bool]{Status: 202, Body: map[int]bool{r.Stars: true}}
}

func (*Products) Manual() mvc.File {
	return mvc.File{Name: "manual.txt", Content: strings.NewReader("Pour.")}
}

func (*Products) Show(id int) (Product, error) {
	return products()[2], map[int]error{404: &mvc.Problem{Status: 404}, 409: &SoldOutError{}, 410: errGone, 500: errors.New("broken")}[id]
}

// Envelope wraps the bodies of the second version.
type Envelope struct {
	mvc.RestControllerAdvice `paths:"/v2/products /v2/products/*"`
}

func (*Envelope) Supports(m *mvc.HandlerMethod) bool { return m.Tag("produces") == "" }

func (*Envelope) BeforeBodyWrite(_ *mvc.Exchange, body any) (any, error) {
	return map[string]any{"data": body}, nil
}

func (*Envelope) DescribeBody(body openapi.Object, _ func(reflect.Type) openapi.Object) openapi.Object {
	return openapi.Object{"type": "object", "required": []string{"data"}, "properties": openapi.Object{"data": body}}
}

var info = openapi.Info{
	Title: "Shop", Version: "2.0.0", Description: "Uses *every* feature.",
	SecuritySchemes: map[string]openapi.SecurityScheme{
		"bearer": {Type: "http", Scheme: "bearer", BearerFormat: "JWT"},
		"key":    {Type: "apiKey", In: "header", Name: "X-Key"},
		"cert":   {Type: "mutualTLS"},
		"oidc":   {Type: "openIdConnect", OpenIDConnectURL: "https://id.example.com/.well-known/openid-configuration"},
		"oauth": {Type: "oauth2", Flows: openapi.Object{
			"clientCredentials": openapi.Object{"tokenUrl": "https://id.example.com/token", "scopes": openapi.Object{"write": "Change products"}}, //nolint:gosec // a URL, not a credential
		}},
	},
	Schemas: map[reflect.Type]openapi.Object{reflect.TypeFor[Cents](): {"type": "string", "pattern": `^\d+\.\d\d$`}},
}

func newShop(t *testing.T) (*mvc.App, *conform.Spec) {
	t.Helper()
	c := &Products{}
	app, err := mvc.New(mvc.Config{Prefix: "/shop", MaxBodyBytes: 4096, Logger: slog.New(slog.DiscardHandler)},
		c, mvc.Mount("/v2", c), &Envelope{}, mvc.StatusFor(errGone, 410),
		mvc.Tagged(`summary:"Is it up?"`, mvc.Handle("GET /health", http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(204) }))))
	if err != nil {
		t.Fatal(err)
	}
	document, err := openapi.Document(app, info)
	if err != nil {
		t.Fatal(err)
	}
	spec, err := conform.Load(document)
	if err != nil {
		t.Fatal(err)
	}
	return app, spec
}
