package theme_test

import (
	"fmt"
	"io/fs"
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"golang.org/x/text/language"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/render"
	"github.com/mvc/mvc/web"
	"github.com/mvc/mvc/web/i18n"
	"github.com/mvc/mvc/web/theme"
)

func themes() fstest.MapFS {
	return apptest.Files(
		"light.properties", "css=light.css\nlogo=logo.svg\nbanner=hello.png",
		"light_de.properties", "banner=hallo.png\ncss=hell.css",
		"dark.properties", "css=dark.css\nlogo=white.svg",
		"dark_de.properties", "css=dunkel.css\nlogo=weiß.svg",
		"dark_de_CH.properties", "logo=weiss.svg",
		"grün; 100%.properties", "css=green.css",
	)
}

type Pages struct {
	mvc.Controller

	_ mvc.Get  `path:"/" handler:"Show" view:"page" strict:"true"`
	_ mvc.Post `path:"/" handler:"Show" view:"page" strict:"true"`
	_ mvc.Get  `path:"/set/{name}" handler:"Set" view:"page"`
}

type Filter struct {
	Text string `form:"q"`
}

func (*Pages) Show(x *mvc.Exchange, _ Filter) mvc.ModelAndView {
	return mvc.ModelAndView{Name: "page", Data: x.Theme()}
}

func (p *Pages) Set(x *mvc.Exchange, name string) (mvc.ModelAndView, error) {
	err := x.SetTheme(name)
	return p.Show(x, Filter{}), err
}

func client(t *testing.T, components ...any) *mvctest.Client {
	t.Helper()
	return apptest.Serve(t, append(components, &Pages{}, render.Templates(apptest.Files("page.html", `{{.}} {{theme "css"}}`)))...)
}

func light() web.ThemeSource { return theme.Source(themes(), "light") }

func TestValuesFallBack(t *testing.T) {
	source := light()
	for _, c := range [][4]string{
		{"dark", "de-CH", "logo", "weiss.svg"},
		{"dark", "de-CH", "css", "dunkel.css"},
		{"dark", "de-AT", "logo", "weiß.svg"},
		{"dark", "ko", "logo", "white.svg"},
		{"dark", "de", "banner", "hallo.png"},
		{"dark", "und", "banner", "hello.png"},
		{"grün; 100%", "de", "css", "green.css"},
		{"pink", "en", "css", "light.css"},
		{"dark", "de", "font", ""},
	} {
		if got, ok := source.ThemeValue(c[0], language.MustParse(c[1]), c[2]); got != c[3] || ok != (c[3] != "") {
			t.Errorf("%v: got %q, %v", c, got, ok)
		}
	}
}

func TestWhichFilesAreThemes(t *testing.T) {
	fsys := apptest.Files("notes.txt", "", "._dark.properties", "\xff", "old/pink.properties", "")
	for stem := range strings.FieldsSeq("dark dark_de dark_fil dark_zh_Hant dark_blue dark_blue_ko dark_sky dark_sun dark_ high_contrast high_contrast_de_CH sci_fi") {
		fsys[stem+".properties"] = &fstest.MapFile{Data: []byte("file=" + stem)}
	}
	source := theme.Source(fsys, "high_contrast")
	if got, want := fmt.Sprint(source.Themes()), "[high_contrast dark dark_ dark_blue dark_sky dark_sun sci_fi]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if got, _ := source.ThemeValue("dark_blue", language.Korean, "file"); got != "dark_blue_ko" {
		t.Errorf("dark_blue in Korean is from %q", got)
	}
}

func TestWithoutResolverTheDefaultHolds(t *testing.T) {
	c := client(t, light())
	c.Get("/", mvctest.Cookie("theme", "dark")).WantBody("light light.css")
	c.Get("/set/dark").WantStatus(500)
}

func TestAKeyThatNoThemeHasFailsThePage(t *testing.T) {
	c := client(t, theme.Source(apptest.Files("light.properties", "", "dark.properties", "css=dark.css"), "light"), theme.Cookie("theme"))
	c.Get("/").WantStatus(500)
	c.Get("/set/dark").WantBody("dark dark.css")
}

func TestFixed(t *testing.T) {
	c := client(t, light(), theme.Fixed("dark"))
	c.Get("/").WantBody("dark dark.css")
	c.Get("/set/light").WantStatus(500)
}

func TestChoiceIsKept(t *testing.T) {
	for name, resolver := range map[string]web.ThemeResolver{"cookie": theme.Cookie("theme"), "session": theme.Session()} {
		t.Run(name, func(t *testing.T) {
			c := client(t, light(), resolver, theme.ChangeInterceptor("look"))
			res := c.Get("/").WantBody("light light.css").WantHeader("Set-Cookie", "")
			if vary := strings.Join(res.Header["Vary"], ", "); strings.Count(vary, "Cookie") != 1 {
				t.Errorf("Vary is %q, want Cookie once", vary)
			}
			c.Get("/?look=dark").WantBody("dark dark.css")
			c.Get("/?look=").WantBody("dark dark.css").WantHeader("Set-Cookie", "")
			c.Post("/", mvctest.Form(url.Values{"look": {"grün; 100%"}})).WantBody("grün; 100% green.css")
			c.Get("/").WantBody("grün; 100% green.css")
			c.Get("/set/light").WantBody("light light.css")
			c.Get("/").WantBody("light light.css")
		})
	}
}

func TestVariantFollowsTheLanguage(t *testing.T) {
	c := client(t, light(), theme.Cookie("theme"), theme.ChangeInterceptor("theme"),
		i18n.Messages(apptest.Files("messages.properties", "", "messages_de.properties", ""), language.English), i18n.Cookie("lang"), i18n.ChangeInterceptor("lang"))
	c.Get("/", mvctest.Header("Accept-Language", "de-AT")).WantBody("light hell.css")
	c.Get("/?theme=dark&lang=de").WantBody("dark dunkel.css")
	c.Get("/").WantBody("dark dunkel.css")
	c.Get("/?lang=en").WantBody("dark dark.css")
}

func TestBadNamesGiveTheDefault(t *testing.T) {
	fsys := &countingFS{FS: themes()}
	c := client(t, theme.Source(fsys, "light"), theme.Cookie("theme"), theme.ChangeInterceptor("theme"))
	atStart := fsys.opened
	c.Get("/?theme=dark")
	for _, name := range []string{"pink", "DARK", "dark_de", "dark.properties", "../dark", "dark\r\nX: y", "\x00\xff", strings.Repeat("d", 5000)} {
		c.Get("/?theme="+url.QueryEscape(name)).WantStatus(200).WantBody("light light.css").WantHeader("Set-Cookie", "")
		c.Get("/", mvctest.Cookie("theme", url.PathEscape(name))).WantStatus(200).WantBody("light light.css").WantHeader("Set-Cookie", "")
	}
	c.Get("/", mvctest.Cookie("theme", "%zz")).WantBody("light light.css")
	c.Get("/").WantBody("dark dark.css")
	if fsys.opened != atStart {
		t.Errorf("requests opened %d files", fsys.opened-atStart)
	}
}

type countingFS struct {
	fs.FS
	opened int
}

func (c *countingFS) Open(name string) (fs.File, error) {
	c.opened++
	return c.FS.Open(name)
}

func TestCookieAttributes(t *testing.T) {
	c := client(t, light(), theme.Cookie("theme"), theme.ChangeInterceptor("theme"))
	c.Get("/set/dark?theme=light").WantHeader("Set-Cookie", "theme=dark; Path=/; HttpOnly; SameSite=Lax").WantBody("dark dark.css")
	c.Get("https://example.com/set/light").WantHeader("Set-Cookie", "theme=light; Path=/; HttpOnly; Secure; SameSite=Lax")

	client(t, light(), theme.Cookie("t", theme.MaxAge(time.Minute), theme.Path("/set"), theme.Domain("example.com"), theme.Secure())).
		Get("/set/dark").WantHeader("Set-Cookie", "t=dark; Path=/set; Domain=example.com; Max-Age=60; HttpOnly; Secure; SameSite=Lax")
}

func TestSessionKey(t *testing.T) {
	var stored string
	peek := mvc.Handle("/peek", http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		session, err := mvc.ExchangeOf(r).Session()
		if err == nil {
			_, err = session.Get("mvc.theme", &stored)
		}
		if err != nil {
			t.Error(err)
		}
	}))
	c := client(t, light(), theme.Session(), peek)
	c.Get("/set/dark")
	if c.Get("/peek"); stored != "dark" {
		t.Errorf("the session has %q, want dark", stored)
	}
}

// brands is a user's source and resolver in one.
type brands struct{ saved []string }

func (*brands) Themes() []string { return []string{"plain", "acme"} }

func (*brands) ThemeValue(name string, tag language.Tag, key string) (string, bool) {
	return name + "-" + tag.String() + "." + key, true
}

func (*brands) ResolveTheme(x *mvc.Exchange) string { return x.Request().Header.Get("Brand") }

func (b *brands) SaveTheme(_ *mvc.Exchange, name string) error {
	b.saved = append(b.saved, name)
	return nil
}

func TestUsersOwnSourceAndResolver(t *testing.T) {
	b := &brands{}
	c := client(t, b, theme.ChangeInterceptor("theme"))
	c.Get("/", mvctest.Header("Brand", "acme")).WantBody("acme acme-en.css")
	c.Get("/", mvctest.Header("Brand", "other")).WantBody("plain plain-en.css")
	c.Get("/?theme=acme").WantBody("acme acme-en.css")
	c.Get("/?theme=other").WantBody("plain plain-en.css")
	if got := fmt.Sprint(b.saved); got != "[acme]" {
		t.Errorf("saved %s, want [acme]", got)
	}
}

func TestMistakes(t *testing.T) {
	position := regexp.MustCompile(`\(theme_test\.go:\d+\)`)
	const unkept = "ChangeInterceptor (here): nothing can keep the theme that it changes; pass theme.Cookie or theme.Session too"
	two := apptest.Files("dark.properties", "", "light.properties", "")
	for _, c := range []struct {
		want       string
		components []any
	}{
		{`Source (here): its file system is nil; pass one, such as an embed.FS`, []any{theme.Source(nil, "light")}},
		{`Source (here): its default has no name; pass "light" for light.properties`, []any{theme.Source(two, "")}},
		{`Source (here): its default, "ligth", is not among the themes (dark, light); did you mean "light"?`, []any{theme.Source(two, "ligth")}},
		{`Source (here): its default, "sea", is not among the themes (dark, light); add sea.properties, or pass one of these`, []any{theme.Source(two, "sea")}},
		{
			`Source (here): themes/light.properties is not at the root of its file system; pass fs.Sub(fsys, "themes")`,
			[]any{theme.Source(apptest.Files("themes/light.properties", ""), "light")},
		},
		{
			`Source (here): light_de.properties:2: the key "a" is set on line 1 already; keep one`,
			[]any{theme.Source(apptest.Files("light.properties", "", "light_de.properties", "a=1\na=2"), "light")},
		},
		{`Cookie (here): "a;b" is not the name of a cookie; use letters, digits, - and _`, []any{light(), theme.Cookie("a;b")}},
		{`Cookie (here): one of its options is nil; remove it`, []any{light(), theme.Cookie("t", nil)}},
		{`Fixed (here): its theme has no name; pass "dark" for dark.properties`, []any{light(), theme.Fixed("")}},
		{`ChangeInterceptor (here): its parameter has no name; pass one, such as "theme"`, []any{light(), theme.Session(), theme.ChangeInterceptor("")}},
		{unkept, []any{light(), theme.ChangeInterceptor("theme")}},
		{unkept, []any{light(), theme.Fixed("dark"), theme.ChangeInterceptor("theme")}},
	} {
		_, err := mvc.New(mvc.Config{}, c.components...)
		if want := "mvc: theme." + c.want; err == nil || position.ReplaceAllString(err.Error(), "(here)") != want {
			t.Errorf("got  %v\nwant %s", err, want)
		}
	}
}
