package render_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/language"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/render"
	"github.com/mvc/mvc/web/i18n"
)

var published = time.Date(2026, 3, 4, 0, 0, 0, 0, time.UTC)

type article struct{ Title string }

type checkedArticles struct {
	mvc.RestController `path:"/checked"`

	_ mvc.Get `path:"/json" handler:"Value"`
	_ mvc.Get `path:"/both" handler:"Value" produces:"application/json application/xml"`
	_ mvc.Get `path:"/any" handler:"Any" produces:"application/json application/xml"`
	_ mvc.Get `path:"/text" handler:"Text"`
	_ mvc.Get `path:"/page" handler:"Page"`
	_ mvc.Get `path:"/result" handler:"Result"`
}

func (*checkedArticles) Value(x *mvc.Exchange) (article, error) {
	return article{}, x.CheckPreconditions("", published)
}

func (c *checkedArticles) Any(x *mvc.Exchange) (any, error) { return c.Value(x) }

func (*checkedArticles) Text(x *mvc.Exchange) (string, error) {
	return "text", x.CheckPreconditions("", published)
}

func (*checkedArticles) Page(x *mvc.Exchange) (mvc.ModelAndView, error) {
	return mvc.ModelAndView{Name: "article"}, x.CheckPreconditions("", published)
}

func (*checkedArticles) Result() mvc.Result {
	return mvc.Result{ViewName: "article", Header: http.Header{"Last-Modified": {published.Format(http.TimeFormat)}}}
}

type datedArticles struct {
	mvc.Controller `path:"/dated"`

	_ mvc.Get `path:"/page" handler:"Page" view:"article"`
	_ mvc.Get `path:"/text" handler:"Text"`
}

func (*datedArticles) Page()                                {}
func (*datedArticles) Text() mvc.Entity[string]             { return mvc.Entity[string]{Body: "text"} }
func (*datedArticles) LastModified(*mvc.Exchange) time.Time { return published }

func TestA304VariesAsIts200Does(t *testing.T) {
	page := func(text string) any { return render.Templates(apptest.Files("article.html", text)) }
	messages := i18n.Messages(apptest.Files("messages.properties", "hi=Hello", "messages_de.properties", "hi=Hallo"), language.English)
	for _, c := range []struct {
		components []any
		pageVary   string
	}{
		{[]any{page("plain")}, ""},
		{[]any{page("plain"), render.Negotiating(render.JSON())}, "Accept"},
		{[]any{page(`{{msg "hi"}}`), messages}, "Accept-Language"},
		{[]any{page(`{{msg "hi"}}`), messages, i18n.Cookie("lang")}, "Cookie, Accept-Language"},
		{[]any{render.Templates(apptest.Files("article.html", "Hello", "article.de.html", "Hallo"))}, "Accept-Language"},
	} {
		client := apptest.Serve(t, append(c.components, &checkedArticles{}, &datedArticles{})...)
		for path, want := range map[string]string{
			"/checked/json": "", "/checked/both": "Accept", "/checked/any": "Accept", "/checked/text": "Accept", "/dated/text": "Accept",
			"/checked/page": c.pageVary, "/checked/result": c.pageVary, "/dated/page": c.pageVary,
		} {
			full := client.Get(path).WantStatus(200)
			unchanged := client.Get(path, mvctest.Header("If-Modified-Since", published.Format(http.TimeFormat))).WantStatus(304)
			for _, res := range []*mvctest.Response{full, unchanged} {
				if got := strings.Join(res.Header["Vary"], ", "); got != want {
					t.Errorf("%s: the %d has Vary %q, want %q", path, res.Status, got, want)
				}
			}
		}
	}
}
