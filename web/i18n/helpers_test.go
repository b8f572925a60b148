package i18n_test

import (
	"log/slog"
	"net/http"
	"regexp"
	"testing"
	"time"
	_ "time/tzdata"

	"golang.org/x/text/language"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/web"
	"github.com/mvc/mvc/web/i18n"
)

func greetings() web.MessageSource {
	return i18n.Messages(apptest.Files(
		"messages.properties", "hello=Hello",
		"messages_de.properties", "hello=Hallo",
		"messages_de_CH.properties", "hello=Grüezi",
		"messages_ko.properties", "hello=안녕하세요",
	), language.English)
}

type Greeter struct {
	mvc.RestController

	_ mvc.Get  `path:"/" handler:"Show"`
	_ mvc.Post `path:"/" handler:"Show"`
	_ mvc.Get  `path:"/choose" handler:"Choose"`
	_ mvc.Get  `path:"/at" handler:"At" strict:"true"`
	_ mvc.Post `path:"/at" handler:"At" strict:"true"`
	_ mvc.Get  `path:"/ping" handler:"Ping"`
}

func (*Greeter) Show(x *mvc.Exchange, tag language.Tag, zone *time.Location) string {
	return x.Message("hello") + " " + tag.String() + " " + zone.String()
}

type Choice struct {
	Languages []string `query:"language"`
	Zone      string   `query:"zone"`
}

func (g *Greeter) Choose(x *mvc.Exchange, c Choice) (string, error) {
	for _, name := range c.Languages {
		if err := x.SetLocale(language.MustParse(name)); err != nil {
			return "", err
		}
	}
	if c.Zone != "" {
		if err := x.SetTimeZone(zone(c.Zone)); err != nil {
			return "", err
		}
	}
	return g.Show(x, x.Locale(), x.TimeZone()), nil
}

type Appointment struct {
	At time.Time `form:"at"`
}

func (*Greeter) At(a Appointment) string { return a.At.UTC().Format(time.RFC3339) }

func (*Greeter) Ping() string { return "pong" }

func zone(name string) *time.Location {
	if name == "ship" {
		return time.FixedZone(name, -12600)
	}
	loaded, err := time.LoadLocation(name)
	if err != nil {
		panic(err)
	}
	return loaded
}

func start(t *testing.T, components ...any) http.Handler {
	t.Helper()
	return apptest.New(t, mvc.Config{Logger: slog.New(slog.NewTextHandler(t.Output(), nil))}, components...)
}

// greeter returns a client of a Greeter in four languages.
func greeter(t *testing.T, components ...any) *mvctest.Client {
	t.Helper()
	return mvctest.New(t, start(t, append(components, &Greeter{}, greetings())...))
}

func speaks(header string) mvctest.Option { return mvctest.Header("Accept-Language", header) }

var position = regexp.MustCompile(`\(\w+_test\.go:\d+\)`)

// wantMistake checks the whole error of mvc.New, in which (here) stands for a line of these tests.
func wantMistake(t *testing.T, want string, components ...any) {
	t.Helper()
	_, err := mvc.New(mvc.Config{}, components...)
	if err == nil || position.ReplaceAllString(err.Error(), "(here)") != want {
		t.Errorf("got  %v\nwant %s", err, want)
	}
}
