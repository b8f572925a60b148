package formats_test

import (
	"database/sql"
	"database/sql/driver"
	"encoding/json"
	"fmt"
	"html"
	"html/template"
	"math"
	"math/big"
	"math/rand/v2"
	"net/url"
	"os"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/language"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/addon/formats"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/render"
	"github.com/mvc/mvc/web/i18n"
)

var (
	afternoon = time.Date(2026, 3, 4, 15, 7, 0, 0, time.UTC)
	honolulu  = time.FixedZone("", -10*60*60)
)

// shower renders one action, whose value is .V. It shows every space as a plain one, and an error as its text.
func shower(t *testing.T, action string) func(tag string, zone *time.Location, value any) string {
	t.Helper()
	app := apptest.New(t, mvc.Config{}, formats.New(), render.Templates(apptest.Files("page.html", action)))
	return func(tag string, zone *time.Location, value any) string {
		var out strings.Builder
		err := app.Render(t.Context(), &out, "page", struct{ V any }{value}, mvc.Locale{Language: language.MustParse(tag), Zone: zone})
		if err != nil {
			return "error: " + err.Error()
		}
		return strings.NewReplacer("\u00a0", " ", "\u202f", " ").Replace(html.UnescapeString(out.String()))
	}
}

// cents is a decimal whose kind is not what it means.
type cents int64

func (c cents) MarshalText() ([]byte, error) { return fmt.Appendf(nil, "%d.%02d", c/100, c%100), nil }

// stored gives a database its cents, and has no text.
type stored struct{ cents int64 }

func (s stored) Value() (driver.Value, error) { return s.cents, nil }

// numeric and nullDate are made as pgtype's are.
type numeric struct {
	Text  string
	Valid bool
}

func (n numeric) Value() (driver.Value, error) {
	if !n.Valid {
		return nil, nil
	}
	return n.Text, nil
}

type nullDate struct {
	Time  time.Time
	Valid bool
}

func (d nullDate) Value() (driver.Value, error) {
	if !d.Valid {
		return nil, nil
	}
	return d.Time, nil
}

func (d nullDate) MarshalJSON() ([]byte, error) {
	if !d.Valid {
		return []byte("null"), nil
	}
	return json.Marshal(d.Time.Format(time.DateOnly))
}

func TestLanguages(t *testing.T) {
	amounts := shower(t, `{{number .V}} | {{money .V "EUR"}}`)
	dates := shower(t, `{{day .V}} | {{moment .V}}`)
	for _, c := range []struct{ tag, amounts, dates string }{
		{"en", "-1,234,567.5 | -€1,234,567.50", "Mar 4, 2026 | Mar 4, 2026, 3:07 PM"},
		{"en-GB", "-1,234,567.5 | -€1,234,567.50", "4 Mar 2026 | 4 Mar 2026, 15:07"},
		{"en-IN", "-12,34,567.5 | -€12,34,567.50", "4 Mar 2026 | 4 Mar 2026, 3:07 pm"},
		{"de", "-1.234.567,5 | -1.234.567,50 €", "04.03.2026 | 04.03.2026, 15:07"},
		{"de-Latn-DE-u-co-phonebk", "-1.234.567,5 | -1.234.567,50 €", "04.03.2026 | 04.03.2026, 15:07"},
		{"fr", "-1 234 567,5 | -1 234 567,50 €", "4 mars 2026 | 4 mars 2026, 15:07"},
		{"nl", "-1.234.567,5 | € -1.234.567,50", "4 mrt 2026 | 4 mrt 2026, 15:07"},
		{"ja", "-1,234,567.5 | -€1,234,567.50", "2026/03/04 | 2026/03/04 15:07"},
		{"ko", "-1,234,567.5 | -€1,234,567.50", "2026. 3. 4. | 2026. 3. 4. 오후 3:07"},
		{"zh-TW", "-1,234,567.5 | -€1,234,567.50", "2026年3月4日 | 2026年3月4日 下午3:07"},
		{"mr", "-१,२३४,५६७.५ | -€१,२३४,५६७.५०", "४ मार्च, २०२६ | ४ मार्च, २०२६, ३:०७ PM"},
		{"tlh", "-1,234,567.5 | -€1,234,567.50", "Mar 4, 2026 | Mar 4, 2026, 3:07 PM"},
	} {
		if got := amounts(c.tag, nil, "-1234567.5"); got != c.amounts {
			t.Errorf("%s: got %q, want %q", c.tag, got, c.amounts)
		}
		if got := dates(c.tag, nil, afternoon); got != c.dates {
			t.Errorf("%s: got %q, want %q", c.tag, got, c.dates)
		}
	}
}

func TestMarksOfRarerLanguagesAndRegions(t *testing.T) {
	show := shower(t, `{{number .V}} | {{money .V "EUR"}}`)
	for tag, want := range map[string]string{
		"de-AT": "12 345,5 | € 12.345,50",
		"en-DE": "12.345,5 | 12.345,50 €",
		"lb":    "12.345,5 | €12.345,50",
		"sa":    "१२,३४५.५ | €१२,३४५.५०",
	} {
		if got := show(tag, nil, "12345.5"); got != want {
			t.Errorf("%s: got %q, want %q", tag, got, want)
		}
	}
}

func TestLocalizedReadsWhatNumberWrites(t *testing.T) {
	type price struct {
		N float64 `query:"n" localized:"true"`
	}
	table, err := os.ReadFile("marks.tsv")
	if err != nil {
		t.Fatal(err)
	}
	show, e := shower(t, `{{number .V}}`), apptest.Taking[price](t)
	for line := range strings.Lines(string(table)) {
		if strings.HasPrefix(line, "#") {
			continue
		}
		tags, _, _ := strings.Cut(line, "\t")
		for tag := range strings.FieldsSeq(tags) {
			if _, err := language.Parse(tag); err != nil { // a code that is newer than package language
				continue
			}
			text := show(tag, nil, -1234567.5)
			e.Binds(apptest.Get("/x?n="+url.QueryEscape(text), mvctest.Header("Accept-Language", tag)), price{-1234567.5})
		}
	}
}

func TestNumberHasNoTraceOfTheCurrency(t *testing.T) {
	show := shower(t, `{{number .V}}`)
	for _, tag := range []string{"de", "de-CH", "nl", "he"} {
		if got := show(tag, nil, 5); got != "5" {
			t.Errorf("%s: got %q", tag, got)
		}
	}
}

func TestValues(t *testing.T) {
	tenth, seven := 0.1, 7
	for action, cases := range map[string][]struct {
		value any
		want  string
	}{
		`{{number .V}}`: {
			{0, "0"}, {&seven, "7"}, {uint64(math.MaxUint64), "18,446,744,073,709,551,615"}, {time.March, "3"},
			{tenth + 0.2, "0.3"}, {float32(0.1), "0.1"}, {1e21, "1,000,000,000,000,000,000,000"}, {1e-9, "0.000000001"},
			{"-0.5", "-0.5"}, {json.Number("1e3"), "1,000"}, {cents(1250), "12.5"},
			{big.NewRat(1, 3), "0.333333333333333"}, {big.NewInt(1000), "1,000"}, {big.NewFloat(1.5), "1.5"},
			{sql.NullInt64{Int64: 5, Valid: true}, "5"}, {sql.Null[cents]{V: 150, Valid: true}, "1.5"}, {numeric{"2.5", true}, "2.5"},
			{mvc.Some(3), "3"}, {mvc.Optional[int]{}, ""}, {nil, ""}, {(*int)(nil), ""}, {"", ""}, {sql.NullInt64{}, ""}, {numeric{}, ""},
		},
		`{{number .V 2}}`:      {{1, "1.00"}, {"1.005", "1.01"}, {1.005, "1.01"}, {"-0.001", "0.00"}, {"999.999", "1,000.00"}},
		`{{money .V "USD"}}`:   {{12, "$12.00"}, {cents(1250), "$12.50"}, {"12345678901234567890.125", "$12,345,678,901,234,567,890.13"}, {nil, ""}},
		`{{money .V "JPY"}}`:   {{1234.5, "¥1,235"}},
		`{{money .V "KWD"}}`:   {{1.5, "KWD 1.500"}},
		`{{money .V "EUR" 3}}`: {{"1.459", "€1.459"}},
		`{{money 1 .V}}`:       {{"GBP", "£1.00"}, {template.URL("GBP"), "£1.00"}},
		`{{moment .V}}`: {
			{afternoon, "Mar 4, 2026, 5:07 AM"}, {&afternoon, "Mar 4, 2026, 5:07 AM"}, {mvc.Some(afternoon), "Mar 4, 2026, 5:07 AM"},
			{afternoon.Add(-5 * time.Hour), "Mar 4, 2026, 12:07 AM"}, {afternoon.Add(7 * time.Hour), "Mar 4, 2026, 12:07 PM"},
			{sql.NullTime{Time: afternoon, Valid: true}, "Mar 4, 2026, 5:07 AM"}, {"2026-03-04T15:07:00", "Mar 4, 2026, 3:07 PM"},
			{"2026-03-04", "Mar 4, 2026"}, {time.Time{}, ""}, {(*time.Time)(nil), ""}, {sql.NullTime{}, ""}, {"", ""},
		},
		`{{day .V}}`: {{afternoon.Add(-6 * time.Hour), "Mar 3, 2026"}, {nullDate{afternoon.Truncate(24 * time.Hour), true}, "Mar 4, 2026"}, {nullDate{}, ""}},
	} {
		show := shower(t, action)
		for _, c := range cases {
			if got := show("en", honolulu, c.value); got != c.want {
				t.Errorf("%s of %#v: got %q, want %q", action, c.value, got, c.want)
			}
		}
	}
}

func TestDecimalsStayExact(t *testing.T) {
	show := shower(t, `{{number .V}}`)
	random := rand.New(rand.NewPCG(1, 2)) //nolint:gosec // a seeded test
	digits := func(most int) (text string) {
		for range random.IntN(most) {
			text += fmt.Sprint(random.IntN(10))
		}
		return text
	}
	for range 500 {
		plain := "1" + digits(38) + "." + digits(60) + "1"
		got := strings.NewReplacer(".", "", ",", ".").Replace(show("de", nil, plain))
		if got != plain {
			t.Fatalf("%s is shown as %s", plain, got)
		}
	}
}

func TestEveryLanguageHasAWholeCalendar(t *testing.T) {
	show := shower(t, `{{moment .V}} {{money "-1.5" "EUR"}}`)
	for a := 'a'; a <= 'z'; a++ {
		for b := 'a'; b <= 'z'; b++ {
			tag := string([]rune{a, b})
			if _, err := language.Parse(tag); err != nil {
				continue
			}
			december := time.Date(2026, 12, 31, 23, 59, 0, 0, time.UTC)
			if got := show(tag, nil, december); strings.ContainsAny(got, "{}") || strings.HasPrefix(got, "error") {
				t.Errorf("%s: %s", tag, got)
			}
		}
	}
}

func TestBadValues(t *testing.T) {
	for _, c := range []struct {
		action string
		value  any
		want   string
	}{
		{`{{number .V}}`, true, "it takes a number, not a bool"},
		{`{{number .V}}`, stored{1250}, "it takes a number, not a formats_test.stored"},
		{`{{number .V}}`, math.NaN(), "it takes a number, not NaN"},
		{`{{number .V}}`, "1,5", "the text is not a number such as 1234.5"},
		{`{{number .V}}`, "1e999999", "the text is not a number such as 1234.5"},
		{`{{number .V}}`, 1e38, "the number has more than 38 digits before its decimal mark"},
		{`{{number 1 .V}}`, -1, "it cannot show -1 decimal places; write 0 to 100"},
		{`{{number .V 1 2}}`, 1, "it takes one number of decimal places; remove the others"},
		{`{{money 1 .V}}`, "<b>", `"<b>" is not a currency; write its ISO 4217 code, such as "EUR"`},
		{`{{day .V}}`, 7, "it takes a time.Time or a date, not a int"},
		{`{{day .V}}`, "4.3.2026", "the text is not a date such as 2026-03-04, nor a time in RFC 3339"},
	} {
		if got := shower(t, c.action)("en", nil, c.value); !strings.HasSuffix(got, c.want) {
			t.Errorf("%s of %v: got %q, want an error that ends in %q", c.action, c.value, got, c.want)
		}
	}
}

func TestUnknownCurrencyStopsStartUp(t *testing.T) {
	for code, want := range map[string]string{"eur": `"eur" is not a currency; write "EUR"`, "EURO": `"EURO" is not a currency; write its ISO 4217 code`} {
		_, err := mvc.New(mvc.Config{}, formats.New(), render.Templates(apptest.Files("page.html", `{{money 1 "`+code+`"}}`)))
		if err == nil || !strings.Contains(err.Error(), "page.html:1") || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

type bills struct {
	mvc.Controller

	_ mvc.Get `path:"/bill" handler:"Show" view:"page"`
}

func (*bills) Show() time.Time { return afternoon }

func TestPageHasTheUsersLanguageAndZone(t *testing.T) {
	page := apptest.Files("page.html", `{{moment .}} {{number 1.5}} {{money 1 "EUR"}}`)
	own := render.Funcs(template.FuncMap{"money": func(int, string) string { return "own" }})
	c := apptest.Serve(t, &bills{}, formats.New(), render.Templates(page, own), i18n.Cookie("lang", i18n.DefaultZone(honolulu)))
	c.Get("/bill", mvctest.Header("Accept-Language", "de")).WantBody("04.03.2026, 05:07 1,5 own")
}
