package guards_test

import (
	"net/http"
	"net/url"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/web/filter"
)

func TestWhichCrossOriginRequestsPass(t *testing.T) {
	mark := func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			w.Header().Set("Filtered", "yes")
			next.ServeHTTP(w, r)
		})
	}
	ok := mvc.Handle("/a", http.HandlerFunc(func(http.ResponseWriter, *http.Request) {}))
	c := apptest.Client(t, mvc.Config{TrustedOrigins: []string{"https://app.example"}}, mark, filter.HiddenMethod(), ok)
	crossSite := mvctest.Header("Sec-Fetch-Site", "cross-site")

	c.Head("/a", crossSite).WantStatus(200)
	c.Post("/a", mvctest.Header("Sec-Fetch-Site", "none")).WantStatus(200)
	c.Post("/a", crossSite, mvctest.Header("Origin", "https://app.example")).WantStatus(200)
	for _, near := range []string{"http://app.example", "https://app.example:8443", "https://sub.app.example", "https://app.example.org"} {
		c.Post("/a", crossSite, mvctest.Header("Origin", near)).WantStatus(403)
	}
	c.Post("/no/route", crossSite).WantStatus(403).WantHeader("Filtered", "yes")
	for _, method := range []string{"DELETE", "GET", "HEAD", "OPTIONS"} {
		if res := c.Post("/a", crossSite, mvctest.Form(url.Values{"_method": {method}})); res.Status/100 != 4 {
			t.Errorf("_method=%s got %d", method, res.Status)
		}
	}
}
