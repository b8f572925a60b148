package idempotency_test

import (
	"bytes"
	"cmp"
	"fmt"
	"log/slog"
	"mime/multipart"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"regexp"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/fstest"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/addon/idempotency"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/internal/test/witness"
	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/render"
	"github.com/mvc/mvc/web/filter"
)

type diary struct {
	mvc.Controller `idempotent:"1h"`

	_ mvc.Get    `path:"/new" handler:"New" view:"form"`
	_ mvc.Post   `path:"/entries" handler:"Create" strict:"true"`
	_ mvc.Post   `path:"/parsed" handler:"Create" params:"text"`
	_ mvc.Delete `path:"/entries" handler:"Create"`
	_ mvc.Get    `path:"/entries/{id}" handler:"Show" view:"entry"`
	_ mvc.Get    `path:"/enter" handler:"Enter" view:"entry"`

	saved   atomic.Int64
	full    atomic.Bool
	lastKey atomic.Value
	during  func()
}

type diaryEntry struct {
	Text  string                `form:"text" validate:"required"`
	Photo *multipart.FileHeader `form:"photo" validate:"maxsize=3MiB"`
}

func (*diary) New() diaryEntry { return diaryEntry{} }

func (*diary) Show(id int) int { return id }

func (*diary) Enter(s *mvc.Session) error { return s.Set("user", "ada") }

func (d *diary) Create(in diaryEntry, result *mvc.BindingResult, flash *mvc.Flash, key idempotency.Key) (string, error) {
	if d.full.Load() {
		result.Reject("", "full")
	}
	if result.HasErrors() {
		return "form", nil
	}
	if d.during != nil {
		d.during()
	}
	d.lastKey.Store(key)
	return fmt.Sprint("redirect:/entries/", d.saved.Add(1)), flash.Set("notice", "Saved <"+in.Text+">")
}

var diaryPages = fstest.MapFS{
	"form.html": {Data: []byte(`<form id="plain" method="post" action="/entries"><input name="text">{{once}}</form>
		<form id="upload" method="post" action="/entries" enctype="multipart/form-data">
		<input type="file" name="photo"><input name="text">{{once}}<p>{{range (field "photo").Errors}}{{.}}{{end}}</p></form>`)},
	"entry.html": {Data: []byte(`{{with flash "notice"}}<p role="status">{{.}}</p>{{end}}`)},
}

// desk is an application with a diary, and a browser that has its form open.
type desk struct {
	*mvctest.Client
	t       *testing.T
	app     *mvc.App
	diary   *diary
	page    *mvctest.Response
	uploads string
}

func newDesk(t *testing.T) desk {
	t.Helper()
	d := desk{t: t, diary: &diary{}, uploads: t.TempDir()}
	owner := func(x *mvc.Exchange) (string, error) { return cmp.Or(x.Request().Header.Get("User"), "guest"), nil }
	d.app = apptest.New(t, mvc.Config{UploadDir: d.uploads}, d.diary, render.Templates(diaryPages), idempotency.New(owner))
	d.Client = mvctest.New(t, d.app)
	d.page = d.Get("/new")
	return d
}

func (d desk) write(text string) *mvctest.Response {
	return d.Submit(d.page, "#plain", url.Values{"text": {text}})
}

func (d desk) upload(content []byte) *mvctest.Response {
	return d.Submit(d.page, "#upload", url.Values{"text": {"a"}}, mvctest.File{Field: "photo", Name: "p.png", Content: string(content)})
}

func (d desk) wantSaved(want int64) {
	d.t.Helper()
	if got := d.diary.saved.Load(); got != want {
		d.t.Errorf("%d entries were saved, want %d", got, want)
	}
}

func TestOnceWritesANewTokenEachTime(t *testing.T) {
	d := newDesk(t)
	seen := map[string]bool{}
	input := regexp.MustCompile(`<input type="hidden" name="_once" value="[A-Z2-7]{26}">`)
	for range 2 {
		for _, found := range input.FindAllString(d.Get("/new").Body, -1) {
			seen[found] = true
		}
	}
	if len(seen) != 4 {
		t.Errorf("two pages of two forms have the inputs %v", seen)
	}
}

func TestDoubleClickShowsTheNoticeOnce(t *testing.T) {
	d := newDesk(t)
	d.Get("/enter")
	d.write("a").WantStatus(http.StatusFound).WantHeader("Location", "/entries/1")
	second := d.write("a").WantStatus(http.StatusFound).WantHeader("Location", "/entries/1").WantHeader(":flash", "")
	d.Follow(second).WantText("[role=status]", "Saved <a>")
	d.Get("/entries/1").WantCount("[role=status]", 0)
	d.wantSaved(1)
}

func TestDoubleClickShowsTheNoticeThoughTheFirstCookiesAreLost(t *testing.T) {
	d := newDesk(t)
	mvctest.New(t, d.app).Submit(d.page, "#plain", url.Values{"text": {"a"}}).WantStatus(http.StatusFound)
	d.Follow(d.write("a")).WantText("[role=status]", "Saved <a>")
	d.wantSaved(1)
}

func TestOverlappingClicksSaveOnce(t *testing.T) {
	d := newDesk(t)
	const clicks = 8
	var sent, done sync.WaitGroup
	sent.Add(clicks)
	d.diary.during = sent.Wait
	for range clicks {
		done.Go(func() {
			browser := mvctest.New(t, d.app)
			sent.Done()
			res := browser.Submit(d.page, "#plain", url.Values{"text": {"a"}}).WantHeader("Location", "/entries/1")
			browser.Follow(res).WantText("[role=status]", "Saved <a>")
		})
	}
	done.Wait()
	d.wantSaved(1)
}

func TestOnceTellsNewRequests(t *testing.T) {
	d := newDesk(t)
	d.write("a").WantHeader("Location", "/entries/1")
	firstKey := d.diary.lastKey.Load()
	d.write("b").WantHeader("Location", "/entries/2")
	if key := d.diary.lastKey.Load(); key == firstKey || key == idempotency.Key("") {
		t.Errorf("two contents have the keys %q and %q", firstKey, key)
	}
	d.With(mvctest.Header("User", "bob")).Submit(d.page, "#plain", url.Values{"text": {"a"}}).WantHeader("Location", "/entries/3")
	d.page = d.Get("/new")
	d.write("a").WantHeader("Location", "/entries/4")
	for _, body := range []string{"text=a", "text=a&_once=", "text=a&x_once=1", "text=" + strings.Repeat("a", 4091) + "_once=1"} {
		before := d.diary.saved.Load()
		d.Post("/parsed", mvctest.Body("application/x-www-form-urlencoded", body))
		d.Post("/parsed", mvctest.Body("application/x-www-form-urlencoded", body))
		d.wantSaved(before + 2)
	}
}

func TestFormWithErrorsCanBeSentAgain(t *testing.T) {
	d := newDesk(t)
	d.diary.full.Store(true)
	d.write("a").WantStatus(http.StatusOK)
	d.diary.full.Store(false)
	d.write("a").WantHeader("Location", "/entries/1").WantHeader("Idempotent-Replayed", "")
}

func TestOnceIsFoundAfterALongText(t *testing.T) {
	d := newDesk(t)
	for range 2 {
		d.write(strings.Repeat("é", 5000)).WantHeader("Location", "/entries/1")
	}
}

func TestOnceBesideAHiddenMethod(t *testing.T) {
	d := &diary{}
	c := apptest.Serve(t, d, render.Templates(diaryPages), filter.HiddenMethod(), idempotency.New(byUser)).With(mvctest.Header("User", "ada"))
	form := url.Values{"_method": {"delete"}, "_once": {"k"}, "text": {"a"}}
	for range 2 {
		c.Post("/entries", mvctest.Form(form)).WantHeader("Location", "/entries/1")
	}
	for range 2 {
		c.Post("/entries", mvctest.Multipart(form)).WantHeader("Location", "/entries/2")
	}
}

func TestOnceInTheQuery(t *testing.T) {
	d := newDesk(t)
	for range 2 {
		d.Delete("/entries?_once=k", mvctest.Form(url.Values{"text": {"a"}})).WantHeader("Location", "/entries/1")
	}
}

func TestOnceInAMultipartForm(t *testing.T) {
	for _, size := range []int{10, 2 << 20} {
		d := newDesk(t)
		d.upload(make([]byte, size)).WantHeader("Location", "/entries/1")
		d.Follow(d.upload(make([]byte, size))).WantText("[role=status]", "Saved <a>")
		d.upload(bytes.Repeat([]byte{1}, size)).WantHeader("Location", "/entries/2")
		d.upload(make([]byte, 4<<20)).WantText("#upload p", "must be at most 3MiB")
		d.wantSaved(2)
		if left, _ := os.ReadDir(d.uploads); len(left) > 0 {
			t.Errorf("files are left: %v", left)
		}
	}
}

func TestOnceInAFormThatAConditionHasParsed(t *testing.T) {
	d := newDesk(t)
	send := func(size int) *mvctest.Response {
		var body bytes.Buffer
		form := multipart.NewWriter(&body)
		file, _ := form.CreateFormFile("photo", "p.png")
		_, _ = file.Write(make([]byte, size))
		_ = form.WriteField("text", "a")
		_ = form.WriteField("_once", "k")
		_ = form.Close()
		return d.Post("/parsed", mvctest.Body(form.FormDataContentType(), body.String()))
	}
	send(2<<20).WantHeader("Location", "/entries/1")
	send(2<<20).WantHeader("Location", "/entries/1")
	send(4<<20).WantText("#upload p", "must be at most 3MiB")
}

func TestLargeFormWithoutAKeyJustRuns(t *testing.T) {
	d := newDesk(t)
	photo := mvctest.File{Field: "photo", Name: "p.png", Content: strings.Repeat("a", 2<<20)}
	for range 2 {
		d.Post("/entries", mvctest.Multipart(url.Values{"text": {"a"}}, photo)).WantStatus(http.StatusFound)
	}
	d.wantSaved(2)
}

func TestStreamedUploadWithoutAKeyIsNotReadAhead(t *testing.T) {
	content := strings.NewReader(strings.Repeat("a", 2<<20))
	s := newShop(t, nil, &unreadCounter{content: content})
	r := httptest.NewRequest(http.MethodPost, "/unread", content)
	r.Header.Set("Content-Type", "multipart/form-data; boundary=b")
	w := httptest.NewRecorder()
	s.app.ServeHTTP(w, r)
	if got, want := w.Body.String(), fmt.Sprint(2<<20); got != want {
		t.Errorf("the method found %s bytes unread, want %s", got, want)
	}
}

type unreadCounter struct {
	mvc.RestController

	_ mvc.Post `path:"/unread" handler:"Count" idempotent:"1h"`

	content *strings.Reader
}

func (c *unreadCounter) Count(*http.Request) string { return fmt.Sprint(c.content.Len()) }

func TestFormWithoutAnOwner(t *testing.T) {
	log := &witness.Log{}
	app := apptest.New(t, mvc.Config{Logger: slog.New(log)}, &diary{}, render.Templates(diaryPages), idempotency.New(byUser))
	mvctest.New(t, app).Post("/entries", mvctest.Form(url.Values{"text": {"a"}, "_once": {"k"}})).WantStatus(http.StatusInternalServerError)
	log.Want(t, `the owner of a form with {{once}} is empty; guard the route, or have the function given to idempotency.New return a name such as "guest"`)
}

type untaggedDiary struct {
	mvc.Controller

	_ mvc.Get  `path:"/new" handler:"New" view:"form"`
	_ mvc.Post `path:"/entries" handler:"Create"`
}

func (*untaggedDiary) New() diaryEntry { return diaryEntry{} }

func (*untaggedDiary) Create(in diaryEntry) string { return "redirect:/" + in.Text }

func TestDevelopmentWarnsOfOnceWithoutTheTag(t *testing.T) {
	for _, form := range []string{"#plain", "#upload"} {
		log := &witness.Log{}
		cfg := mvc.Config{Development: true, Logger: slog.New(log)}
		c := apptest.Client(t, cfg, &untaggedDiary{}, render.Templates(diaryPages), idempotency.New(byUser))
		page := c.Get("/new")
		for range 2 {
			c.Submit(page, form, url.Values{"text": {"a"}}).WantHeader("Location", "/a")
		}
		log.Want(t, `a form has {{once}}, but its route lacks the tag, so a double click runs it twice; add idempotent:"1h" pattern=/entries`)
	}
}
