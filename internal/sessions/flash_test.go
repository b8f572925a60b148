package sessions_test

import (
	"fmt"
	"net/url"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/mvctest"
)

func TestFlashCrossesOneRedirect(t *testing.T) {
	s := newSite(t)
	res := s.do("flash:<Saved>", "redirect:/list")
	if got, want := cookieIn(t, res, "flash").Raw, "flash=v1; Path=/list; Max-Age=180; HttpOnly; SameSite=Lax"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	mvctest.New(t, s.app).Get("/list").WantBody("[]")
	s.Get("/other").WantBody("[]")
	s.Get("/list/7").WantBody("[]")
	s.Post("/list").WantBody("[]")
	s.Head("/list")
	s.Follow(res).WantBody("[&lt;Saved&gt;]").WantHeader("Set-Cookie", "flash=v1; Path=/list; Max-Age=0; HttpOnly; SameSite=Lax")
	s.Get("/list").WantBody("[]")
}

func TestFlashIsNotPassedOn(t *testing.T) {
	s := newSite(t)
	s.Follow(s.Follow(s.do("flash:hi", "redirect:/do?do=redirect:/list"))).WantBody("[]")
}

func TestTargetUsesFlashUpWithoutReadingIt(t *testing.T) {
	s := newSite(t)
	id := strings.TrimPrefix(idIn(t, s.do("flash:one", "redirect:/quiet?tab=1")), "v1.")
	s.do("flash:two", "redirect:/quiet?tab=2")
	s.Get("/quiet?tab=1")
	s.Get("/quiet?tab=2")
	if record, _ := s.store.LoadSession(t.Context(), id, time.Hour); len(record) != 1 {
		t.Errorf("the record is %s, want no flash in it", record)
	}
	s.store.calls = nil
	s.Get("/quiet", mvctest.Cookie("newsflash", "v1"))
	s.called()
}

func TestFlashTargets(t *testing.T) {
	for _, c := range []struct{ location, request, want string }{
		{"302 list", "/list", "[hi]"},
		{"303 http://EXAMPLE.com", "/", "[hi]"},
		{"303 /list#top", "/list/", "[hi]"},
		{"303 /caf%C3%A9/a%20b", "/caf%c3%a9/a%20b", "[hi]"},
		{"303 /list?a=1&b=2", "/list?b=2&c=3&a=1", "[hi]"},
		{"303 /list?a=1&b=2", "/list?a=1", "[]"},
		{"303 /list?q=a;b", "/list?q=a%3Bb", "[hi]"},
		{"303 /list?q=a;b", "/list?q=c", "[]"},
		{"303 https://example.org/list", "/list", "[]"},
		{"303 mailto:ada@example.com", "/", "[]"},
		{"307 /list", "/list", "[]"},
		{"201 /list", "/list", "[]"},
	} {
		s := newSite(t)
		s.do("flash:hi", "location:"+c.location)
		if got := s.Get(c.request).Body; got != c.want {
			t.Errorf("after %s, %s shows %s, want %s", c.location, c.request, got, c.want)
		}
	}
}

func TestFlashInTwoTabs(t *testing.T) {
	s := newSite(t)
	s.do("set:user=ada")
	s.around(func() { s.do("flash:two", "redirect:/b") }, "flash:one", "pause", "redirect:/a")
	s.Get("/b").WantBody("[two]")
	s.Get("/a").WantBody("[one]")

	s.do("flash:first", "redirect:/a")
	s.do("flash:second", "redirect:/a")
	s.do("flash:paged", "redirect:/a?page=2")
	for _, want := range []string{"[paged]", "[first]", "[second]", "[]"} {
		s.Get("/a?page=2").WantBody(want)
	}
}

func TestFlashExpires(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := newSite(t)
		s.do("flash:one", "redirect:/a")
		s.do("flash:two", "redirect:/b")
		time.Sleep(3*time.Minute - time.Second)
		s.Get("/a").WantBody("[one]")
		time.Sleep(time.Second)
		s.Get("/b").WantBody("[]")
	})
}

func TestSixteenFlashesWait(t *testing.T) {
	s := newSite(t)
	for i := range 17 {
		s.do("flash:hi", fmt.Sprint("redirect:/", i))
	}
	s.Get("/0").WantBody("[]")
	s.Get("/1").WantBody("[hi]")
	s.Get("/16").WantBody("[hi]")
}

func TestFlashSurvivesSignInAndSignOut(t *testing.T) {
	s := newSite(t)
	s.do("set:a=1")
	s.Follow(s.do("renew", "flash:hello", "redirect:/")).WantBody("[hello]")
	s.Follow(s.do("flash:bye", "destroy", "redirect:/")).WantBody("[bye]")
	s.holds("")
}

func TestPageOutlivesItsFlash(t *testing.T) {
	s := newSite(t)
	s.do("flash:hi", "redirect:/")
	s.store.failing = "load"
	s.Get("/").WantStatus(200).WantBody("[]")
	if !strings.Contains(s.log.String(), "reading the flash failed") {
		t.Errorf("logged %s", s.log)
	}
	s.store.failing = ""
	s.Get("/").WantBody("[hi]")
}

type notices struct {
	mvc.Controller

	_ mvc.Post `path:"/count" handler:"Count"`
	_ mvc.Post `path:"/now" handler:"Now" view:"page"`
}

func (*notices) Count(flash *mvc.Flash) (string, error) {
	return "redirect:/", flash.Set("notice", 12_000_000)
}

func (*notices) Now(flash *mvc.Flash) error { return flash.Set("notice", "now") }

func TestFlashFunction(t *testing.T) {
	s := newSite(t, &notices{})
	s.Post("/now").WantBody("[now]").WantHeader("Set-Cookie", "")
	s.Follow(s.Post("/count")).WantBody("[12000000]")
}

// mailbox keeps flashes by their targets, for the one browser of a test.
type mailbox struct {
	waiting map[string]map[string][]byte
	err     error
}

func (m *mailbox) SaveFlash(_ *mvc.Exchange, target *url.URL, values map[string][]byte) error {
	m.waiting[target.String()] = values
	return m.err
}

func (m *mailbox) TakeFlash(x *mvc.Exchange) (map[string][]byte, error) {
	here := x.Request().URL.RequestURI()
	defer delete(m.waiting, here)
	return m.waiting[here], nil
}

func TestOwnFlashMapManager(t *testing.T) {
	box := &mailbox{waiting: map[string]map[string][]byte{}}
	s := newSite(t, box)
	res := s.do("flash:hi", "redirect:list?page=2#top")
	if got, want := fmt.Sprintf("%s", box.waiting), `map[/list?page=2:map[notice:"hi"]]`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	s.Follow(res).WantBody("[hi]")
	s.Follow(s.do("flash:hi", "redirect:/quiet"))
	if len(box.waiting) > 0 {
		t.Errorf("%s is left", box.waiting)
	}
	s.called()

	box.err = errDown
	s.do("set:user=ada", "flash:hi", "redirect:/").WantStatus(500).WantHeader("Set-Cookie", "")
	s.called()
}

func TestFlashReachesATargetThatIsNotUTF8(t *testing.T) {
	for _, target := range []string{"/search?q=caf%E9", "/search?caf%E9=1"} {
		s := newSite(t)
		s.do("flash:saved", "location:303 "+target).WantStatus(303)
		s.Get(target).WantBody("[saved]")
	}
}
