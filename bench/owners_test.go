package bench

import (
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/mvc/mvc/bench/drive"
)

func TestOwners(t *testing.T) {
	s := scenario("owners", 200, get("/owners"))
	want, got := httptest.NewRecorder(), httptest.NewRecorder()
	App(s, "stdlib", nil).ServeHTTP(want, s.Calls[0].Request(drive.Curl))
	App(s, "mvc", nil).ServeHTTP(got, s.Calls[0].Request(drive.Curl))
	check(t, got, expectation{"text/html", want.Body.String()})
	for _, text := range []string{
		`<title>Owners · Pet Clinic</title>`,
		`<a href="/owners" aria-current="true"><svg class="icon" aria-hidden="true"><use href="/static/icons.svg#people"/></svg>Owners</a>`,
		`<a href="/owners/1009">Owner O&#39;Number 9</a>`,
		`<a href="/pets/2019"><img src="/pets/2019/photo" alt="Photo of Salt &amp; Pepper">Salt &amp; Pepper</a>`,
		`<img src="/static/species/cat.svg" alt="">`,
		`Page 1 of 3 <a rel="next" href="/owners?q=o%27n&amp;page=2">Next</a>`,
	} {
		if !strings.Contains(got.Body.String(), text) {
			t.Errorf("the page lacks %s:\n%s", text, got.Body)
		}
	}
}
