package filter_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/rs/cors"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/web/filter"
)

const allowOrigin, friend = "Access-Control-Allow-Origin", "https://app.example.com"

// page makes a request one that a browser sends for a page of another origin.
func page(origin string) mvctest.Option {
	return headers("Origin", origin, "Sec-Fetch-Site", "cross-site")
}

func TestPreflight(t *testing.T) {
	c := shop(t, doorman{}, filter.CORS(cors.Options{AllowedOrigins: []string{friend}, AllowedMethods: []string{"DELETE"}, AllowCredentials: true}))
	ask := func(origin, method string) *mvctest.Response {
		return c.Options("/items/secret", page(origin), headers("Access-Control-Request-Method", method)).WantStatus(204)
	}
	ask(friend, "DELETE").WantHeader(allowOrigin, friend).WantHeader("Access-Control-Allow-Credentials", "true")
	ask(friend, "PUT").WantHeader(allowOrigin, "")
	ask("https://other.example", "DELETE").WantHeader(allowOrigin, "")
	if res := c.Options("/items"); !strings.Contains(res.Header.Get("Allow"), "POST") {
		t.Errorf("a plain OPTIONS did not reach the application: %v", res.Header)
	}
}

func TestEveryResponseHasCORSHeaders(t *testing.T) {
	broken := mvc.Handle("/broken", http.HandlerFunc(func(http.ResponseWriter, *http.Request) { panic("broken") }))
	c := shop(t, filter.CORS(cors.Options{AllowedOrigins: []string{friend}}), broken, doorman{})
	for path, status := range map[string]int{"/items": 200, "/items/secret": 403, "/nowhere": 404, "/broken": 500} {
		c.Get(path, page(friend)).WantStatus(status).WantHeader(allowOrigin, friend).WantHeader("Vary", "Origin")
	}
	c.Get("/items").WantHeader(allowOrigin, "").WantHeader("Vary", "Origin")
}

func TestWhichWritesPassTheGuard(t *testing.T) {
	origins := func(list ...string) cors.Options { return cors.Options{AllowedOrigins: list} }
	isFriend := func(origin string) bool { return origin == friend }
	plain, cookie, basic := headers(), mvctest.Cookie("id", "1"), headers("Authorization", "Basic YTpi")
	for name, c := range map[string]struct {
		options cors.Options
		origin  string
		with    mvctest.Option
		want    int
	}{
		"listed":                  {origins(friend), friend, plain, 200},
		"listed, cookie":          {origins(friend), friend, cookie, 200},
		"not listed":              {origins(friend), "https://other.example", plain, 403},
		"another scheme":          {origins(friend), "http://app.example.com", plain, 403},
		"null":                    {origins(friend), "null", plain, 403},
		"subdomain":               {origins("https://*.example.com"), friend, cookie, 200},
		"look-alike":              {origins("https://*.example.com"), "https://notexample.com", plain, 403},
		"any port":                {origins("http://localhost:*", "http://*.localhost:3000", "capacitor://localhost"), "http://localhost:5173", plain, 200},
		"any":                     {origins("*"), friend, plain, 200},
		"any, token":              {origins("*"), friend, headers("Authorization", "Bearer t"), 200},
		"any, cookie":             {origins("*"), friend, cookie, 403},
		"any, browser's password": {origins("*"), friend, basic, 403},
		"any, no origin":          {origins("*"), "", plain, 403},
		"any among others":        {origins(friend, "*"), "https://other.example", cookie, 403},
		"function":                {cors.Options{AllowOriginFunc: isFriend}, friend, plain, 200},
		"function refuses":        {cors.Options{AllowOriginFunc: isFriend}, "https://other.example", plain, 403},
		"function, cookie":        {cors.Options{AllowOriginFunc: isFriend}, friend, cookie, 403},
		"function, credentials":   {cors.Options{AllowOriginFunc: isFriend, AllowCredentials: true}, friend, cookie, 200},
		"only reads":              {cors.Options{AllowedOrigins: []string{friend}, AllowedMethods: []string{"GET"}}, friend, plain, 403},
	} {
		t.Run(name, func(t *testing.T) {
			shop(t, filter.CORS(c.options)).Post("/items", page(c.origin), c.with).WantStatus(c.want)
		})
	}

	anybody := shop(t, filter.CORS(origins("*")))
	anybody.Delete("/items/tea", page(friend), basic).WantStatus(200) // after a preflight, the password is the page's own
	anybody.Post("/items", cookie, headers("Origin", "http://example.com", "Sec-Fetch-Site", "same-origin")).WantStatus(200)
}

func TestPermitIsForOneOrigin(t *testing.T) {
	swap := func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			r.Header.Set("Origin", "https://other.example")
			next.ServeHTTP(w, r)
		})
	}
	shop(t, filter.CORS(cors.Options{AllowedOrigins: []string{friend}}), swap).Post("/items", page(friend)).WantStatus(403)
}

func TestCORSAroundAnApplication(t *testing.T) {
	app := apptest.New(t, mvc.Config{}, &items{})
	mvctest.New(t, app).Post("/items", page(friend)).WantStatus(403)
	mvctest.New(t, filter.CORS(cors.Options{AllowedOrigins: []string{friend}})(app)).Post("/items", page(friend)).WantStatus(200)
}
