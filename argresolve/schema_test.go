package argresolve_test

import (
	"database/sql"
	"errors"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"mime/multipart"
	"net/http"
	"net/netip"
	"net/url"
	"reflect"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/gorilla/schema"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
)

type SchemaAudit struct {
	Note string `schema:"note"`
	Role string
}

type schemaLine struct {
	SKU  string `schema:"sku" validate:"required"`
	Qty  int    `schema:"qty" validate:"max=9"`
	Cost int
}

type schemaPlace struct {
	City   string `schema:"city"`
	Secret string
}

type schemaOrder struct {
	*SchemaAudit
	Name    string       `schema:"name" validate:"max=5"`
	Count   *int         `schema:"count"`
	Rush    bool         `schema:"rush"`
	Rate    float64      `schema:"rate"`
	IDs     []int        `schema:"ids"`
	Tags    []string     `schema:"tags[]"`
	At      time.Time    `schema:"at"`
	Place   *schemaPlace `schema:"place"`
	Lines   []schemaLine `schema:"lines"`
	Admin   bool
	Skipped string `schema:"-"`
}

func withAudit(o schemaOrder) schemaOrder {
	if o.SchemaAudit == nil {
		o.SchemaAudit = &SchemaAudit{}
	}
	return o
}

func TestSchemaTagsReadTheQueryAndTheForm(t *testing.T) {
	e := apptest.Taking[schemaOrder](t)
	const keys = "NAME=ann&count=0&rush=on&ids=1,2&ids=&ids=3&tags[]=a,b&place.city=Oslo&lines.0.sku=a&lines[1][sku]=b&note=n"
	want := schemaOrder{
		SchemaAudit: &SchemaAudit{Note: "n"}, Name: "ann", Count: new(0), Rush: true, IDs: []int{1, 2, 3}, Tags: []string{"a,b"},
		Place: &schemaPlace{City: "Oslo"}, Lines: []schemaLine{{SKU: "a"}, {SKU: "b"}},
	}
	e.Binds(apptest.Query(keys), want)
	e.Binds(apptest.Form(keys), want)
	e.Binds(apptest.Form("name=form").To("/x?name=query&rate=2"), withAudit(schemaOrder{Name: "form", Rate: 2}))
	e.Binds(apptest.Post(apptest.PartsType, apptest.Part(`name="name"`, "part")+apptest.LastPart), withAudit(schemaOrder{Name: "part"}))
	e.Binds(apptest.Query("name=a&NAME=b&rush=true&rush=false&count=&at="), withAudit(schemaOrder{Name: "b", Rush: true}))
	e.Fails(apptest.JSON("{}"), http.StatusUnsupportedMediaType, "x-www-form-urlencoded")
}

func TestSchemaFillsOnlyTaggedFields(t *testing.T) {
	const keys = "Admin=true&Skipped=x&Role=root&SchemaAudit.Role=root&place.Secret=x&lines.0.Cost=1&at.loc.name=x&ids.0=1"
	apptest.Taking[schemaOrder](t).Binds(apptest.Query(keys), withAudit(schemaOrder{}))
	strict := apptest.Mount(t, mvc.Config{}, "/x", &apptest.TakesStrictly[schemaOrder]{})
	strict.Responds(apptest.Form(keys+"&_csrf=1"), "400 Admin:unknown Skipped:unknown Role:unknown SchemaAudit.Role:unknown "+
		"place.Secret:unknown lines.0.Cost:unknown at.loc.name:unknown ids.0:unknown")
}

func TestSchemaErrorsHaveItsNamesAndTheirSources(t *testing.T) {
	e := apptest.Taking[schemaOrder](t)
	e.Refuses(apptest.Query("lines.1.qty=10&NAME=toolong"), "422 query name max; query lines.0.sku required; query lines.1.sku required; query lines.1.qty max")
	e.Refuses(apptest.Form("rate=NaN&ids=1,x&lines.0.qty=1").To("/x?count=x&name=toolong"),
		"400 query name max; query count type; form rate type; form ids type; form lines.0.sku required")
	e.Refuses(apptest.Query("lines.-1.sku=x&place=x&name=%ff"), "400 query name type; query place type; query lines type")
	e.Fails(apptest.Query("count=x"), http.StatusBadRequest, `"message":"must be an integer"`)
}

type schemaTree struct {
	Kids []schemaTree `schema:"k"`
	Name string       `schema:"n"`
	Pad  [4096]byte
}

func TestSchemaKeysKeepToTheLimits(t *testing.T) {
	e := apptest.Taking[schemaTree](t)
	e.Fails(apptest.Query("k.1000.n=x"), http.StatusBadRequest, "MaxFormRows")
	e.Fails(apptest.Query("k.99999999999999999999999.n=x"), http.StatusBadRequest, "MaxFormRows")
	e.Fails(apptest.Query(strings.Repeat("k.0.", 8)+"n=x"), http.StatusBadRequest, "MaxFormDepth")
	e.Fails(apptest.Query(strings.Repeat("k.999.", 7)+"n=x"), http.StatusRequestEntityTooLarge, "MaxBindBytes")
	e.Fails(apptest.Form(strings.Repeat("n=x&", 10_001)), http.StatusBadRequest, "MaxFormKeys")
	apptest.Taking[schemaOrder](t).Fails(apptest.Form("ids="+strings.Repeat("1,", 10_000)+"1"), http.StatusBadRequest, "MaxFormKeys")
}

type schemaLevel int

type schemaOptions struct {
	ID    int         `schema:"id,required"`
	N     int         `schema:"n,default:5"`
	On    bool        `schema:"on,default:true"`
	Level schemaLevel `schema:"level,default:2"`
	Clock string      `schema:"clock,default:12:30"`
	Sizes []int       `schema:"sizes,default:1|2"`
	Inner struct {
		Page int `schema:"page,default:1"`
	} `schema:"inner"`
}

func TestSchemaOptionsRequiredAndDefault(t *testing.T) {
	e := apptest.Taking[schemaOptions](t)
	want := schemaOptions{N: 5, On: true, Level: 2, Clock: "12:30", Sizes: []int{1, 2}}
	want.Inner.Page = 1
	e.Binds(apptest.Query("ID=0&n="), want)
	e.Binds(apptest.Query("id=1&n=0&on=false&level=0&clock=x&sizes=3&inner.page=0"), schemaOptions{ID: 1, Clock: "x", Sizes: []int{3}})
	e.Refuses(apptest.Query("idx=1"), "422 query id required")
	e.Refuses(apptest.Form("id="), "422 form id required")
}

type schemaPoint struct{ X, Y int }

func pointDecoder() *schema.Decoder {
	d := schema.NewDecoder()
	d.RegisterConverter(schemaPoint{}, func(text string) reflect.Value {
		var p schemaPoint
		if _, err := fmt.Sscanf(text, "%dx%d", &p.X, &p.Y); err != nil {
			return reflect.Value{}
		}
		return reflect.ValueOf(p)
	})
	return d
}

type schemaAliased struct {
	At    *schemaPoint   `q:"at"`
	Path  []schemaPoint  `q:"path"`
	N     *int           `q:"n"`
	Items []*schemaLevel `q:"items"`
	Rows  []struct {
		A int `q:"a"`
	} `q:"rows"`
}

func TestTheUsersDecoderHolds(t *testing.T) {
	d := pointDecoder()
	d.SetAliasTag("q")
	d.MaxSize(2)
	e := apptest.Taking[schemaAliased](t, d)
	e.Binds(apptest.Query("at=1x2&path=3x4&path=5x6&n=&items=&_t=1"), schemaAliased{At: &schemaPoint{1, 2}, Path: []schemaPoint{{3, 4}, {5, 6}}})
	e.Refuses(apptest.Query("at=1&rows.3.a=1&at.X=1"), "400 query at type; query rows type; query at.X unknown")

	d = pointDecoder()
	d.SetAliasTag("q")
	d.ZeroEmpty(true)
	d.IgnoreUnknownKeys(true)
	apptest.Taking[schemaAliased](t, d).Binds(apptest.Query("n=&items=1&items=&other=1"), schemaAliased{N: new(0), Items: []*schemaLevel{new(schemaLevel(1)), nil}})
	apptest.Mount(t, mvc.Config{}, "/x", &apptest.TakesStrictly[schemaAliased]{}, d).Refuses(apptest.Query("other=1"), "400 query other unknown")
}

type (
	schemaCents struct{ n int }
	schemaSlug  string
)

type schemaDeclared struct {
	Level schemaLevel           `schema:"level"`
	Price schemaCents           `schema:"price"`
	Slug  schemaSlug            `schema:"slug"`
	Text  sql.NullString        `schema:"text"`
	Days  []time.Time           `schema:"days" timeLayout:"02.01.2006"`
	Wait  time.Duration         `schema:"wait"`
	Hosts []netip.Addr          `schema:"hosts"`
	Maybe mvc.Optional[int]     `schema:"maybe"`
	File  *multipart.FileHeader `schema:"file"`
}

func TestDeclaredTypesHoldUnderSchemaTags(t *testing.T) {
	parse := func(n int) (schemaCents, error) {
		if n < 0 {
			return schemaCents{}, errors.New("negative")
		}
		return schemaCents{n}, nil
	}
	e := apptest.Taking[schemaDeclared](t,
		mvc.Enum[schemaLevel](1, 2), mvc.WireType(parse, func(c schemaCents) int { return c.n }),
		mvc.Convert(func(text string) (schemaSlug, error) { return schemaSlug(strings.ToLower(text)), nil }))
	day := time.Date(2026, time.March, 4, 0, 0, 0, 0, time.UTC)
	e.Binds(apptest.Query("level=2&price=5&slug=AB&text=x&days=04.03.2026&wait=5s&hosts=192.0.2.1&maybe=0"), schemaDeclared{
		Level: 2, Price: schemaCents{5}, Slug: "ab", Text: sql.NullString{String: "x", Valid: true}, Days: []time.Time{day},
		Wait: 5 * time.Second, Hosts: []netip.Addr{netip.MustParseAddr("192.0.2.1")}, Maybe: mvc.Some(0),
	})
	e.Binds(apptest.Query("days.0=04.03.2026"), schemaDeclared{Days: []time.Time{day}})
	e.Responds(apptest.Query("level=3&price=-1"), "400 level:oneof price:type")
	e.Send(apptest.Post(apptest.PartsType, apptest.Part(`name="file"; filename="a.txt"`, "abc")+apptest.LastPart))
	if f := e.Got.File; f == nil || f.Filename != "a.txt" || f.Size != 3 {
		t.Errorf("got the file %+v", f)
	}
}

func TestSchemaTagsAgreeWithTheLibraryOnOrdinaryForms(t *testing.T) {
	type row struct {
		A int      `schema:"a"`
		B []string `schema:"b"`
	}
	type form struct {
		SchemaAudit `schema:"audit"`
		S           string  `schema:"s"`
		U           uint8   `schema:"u"`
		F           *int    `schema:"f"`
		L           []int64 `schema:"l"`
		Rows        []*row  `schema:"rows"`
		One         row     `schema:"one"`
	}
	e, r := apptest.Taking[form](t), rand.New(rand.NewPCG(1, 4)) //nolint:gosec // a fixed seed
	keys := []string{"s", "u", "f", "l", "one.a", "one.b", "audit.note", "rows.0.a", "rows.2.a", "rows.2.b"}
	for range 300 {
		values := url.Values{}
		for range r.IntN(6) {
			values.Add(keys[r.IntN(len(keys))], []string{strconv.Itoa(r.IntN(300)), "7", "1,2", "-1"}[r.IntN(4)])
		}
		var want form
		if err := schema.NewDecoder().Decode(&want, values); err != nil {
			e.Fails(apptest.Form(values.Encode()), http.StatusBadRequest, `"code":"type"`)
		} else {
			e.Binds(apptest.Form(values.Encode()), want)
		}
	}
}

func TestPlainValuesAreReadAsTheLibraryReadsThem(t *testing.T) {
	type level int8
	type form struct {
		S string  `schema:"s"`
		B bool    `schema:"b"`
		I int     `schema:"i"`
		L level   `schema:"l"`
		U uint16  `schema:"u"`
		F float32 `schema:"f"`
	}
	e := apptest.Taking[form](t)
	texts := strings.Split("0|1|+1|-1|007| 1|1 |127|128|-129|65536|9223372036854775808|1.5|1e3|1e39|0x10|0x1p2|1_0|on|ON|off|yes|t|True|FALSE", "|")
	for _, key := range []string{"s", "b", "i", "l", "u", "f"} {
		for _, text := range texts {
			var want form
			values := url.Values{key: {text}}
			if err := schema.NewDecoder().Decode(&want, values); err != nil {
				e.Fails(apptest.Form(values.Encode()), http.StatusBadRequest, `"code":"type"`)
			} else {
				e.Binds(apptest.Form(values.Encode()), want)
			}
		}
	}
	e.Fails(apptest.Form("f=NaN"), http.StatusBadRequest, `"code":"type"`)
}

type schemaHidden struct {
	A int `schema:"a"`
}

type schemaMistaken struct {
	*schemaHidden
	Map     map[string]int `schema:"map"`
	Point   schemaPoint    `schema:"point"`
	Bad     int            `schema:"bad,default:x"`
	Both    int            `schema:"both,required,default:1"`
	One     int            `schema:"n"`
	Two     int            `schema:"N"`
	Gin     int            `schema:"gin" binding:"required"`
	private int            `schema:"private"` //nolint:unused // the mistake
}

func TestMistakesInSchemaTags(t *testing.T) {
	_, err := mvc.New(mvc.Config{Logger: slog.New(slog.DiscardHandler)}, &apptest.Takes[schemaMistaken]{})
	for _, want := range []string{
		"schemaHidden: an embedded pointer to an unexported struct cannot be set; embed it by value",
		"Map: gorilla/schema cannot fill map[string]int; use a scalar",
		"Point: argresolve_test.schemaPoint has no schema tags and is not a scalar; tag its fields",
		`Bad: the default "x" does not convert; it must be an integer`,
		"Both: it is required, so its default is never used; remove one of the two",
		`Two: field schemaMistaken.One takes "N" too, since keys match in any case; keep one`,
		`Gin: mvc does not read the tag binding; did you mean "validate"?`,
		"private: it is not exported, so it cannot be set",
	} {
		if !strings.Contains(fmt.Sprint(err), "field schemaMistaken."+want) {
			t.Errorf("no mistake %q in:\n%v", want, err)
		}
	}
	aliased := func(tag string) *schema.Decoder {
		d := schema.NewDecoder()
		d.SetAliasTag(tag)
		return d
	}
	for want, d := range map[string]*schema.Decoder{"make it with schema.NewDecoder": {}, "the alias tag of the *schema.Decoder is q": aliased("q")} {
		if _, err := mvc.New(mvc.Config{}, d, &apptest.Takes[schemaHidden]{}); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	type unnamed struct {
		B     int `schema:"b"`
		Place schemaPlace
		Name  string `validate:"required"`
	}
	for want, component := range map[string]any{
		"its alias tag is form, which mvc reads itself":    aliased("form"),
		"Place: it has no schema tag, so nothing fills it": &apptest.Takes[unnamed]{},
		"Name: it has no schema tag, so nothing fills it":  &apptest.Takes[unnamed]{},
	} {
		if err := apptest.New(t, mvc.Config{}, component).Check(); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got the warnings %v, want %q", err, want)
		}
	}
}
