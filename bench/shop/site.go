package shop

import (
	"crypto/rand"
	"embed"
	"fmt"
	"html/template"
	"io"
	"net/http"
	"strings"
	"sync"

	"golang.org/x/text/language"
)

//go:embed templates messages
var files embed.FS

// site is the sessions, languages and templates of the peers' page.
type site struct {
	mu       sync.RWMutex
	sessions map[string]string
	matcher  language.Matcher
	locales  []*locale
}

// locale is a language's messages, and the templates bound to them.
type locale struct {
	tag     string
	formats map[string]string
	list    *template.Template
}

func newSite() *site {
	return &site{
		sessions: map[string]string{},
		matcher:  language.NewMatcher([]language.Tag{language.English, language.German}),
		locales:  []*locale{newLocale("en", "messages.properties"), newLocale("de", "messages_de.properties")},
	}
}

func newLocale(tag, file string) *locale {
	l := &locale{tag: tag, formats: map[string]string{}}
	for line := range strings.Lines(string(must(files.ReadFile("messages/" + file)))) {
		code, text, _ := strings.Cut(strings.TrimSpace(line), "=")
		l.formats[code] = strings.ReplaceAll(text, "{0}", "%v")
	}
	functions := template.FuncMap{"url": link, "msg": l.message, "locale": func() string { return tag }}
	l.list = must(template.New("layout.html").Funcs(functions).ParseFS(files, "templates/layout.html", "templates/products/list.html"))
	return l
}

func (l *locale) message(code string, args ...any) string {
	if len(args) == 0 {
		return l.formats[code]
	}
	return fmt.Sprintf(l.formats[code], args...)
}

func (l *locale) execute(w io.Writer, c Catalog) error { return l.list.Execute(w, c) }

var paths = map[string]string{"catalog": "/catalog", "product": "/catalog/%v", "vendor": "/vendors/%v"}

func link(route string, args ...any) string { return fmt.Sprintf(paths[route], args...) }

func (s *site) signIn(w http.ResponseWriter, r *http.Request) {
	id := rand.Text()
	s.mu.Lock()
	s.sessions[id] = r.PostFormValue("name")
	s.mu.Unlock()
	http.SetCookie(w, &http.Cookie{Name: "session", Value: id, Path: "/", Secure: true, HttpOnly: true, SameSite: http.SameSiteLaxMode})
	http.Redirect(w, r, "/catalog", http.StatusSeeOther)
}

// visit finds the request's language and user, and sets the headers that depend on them.
func (s *site) visit(h http.Header, r *http.Request) (*locale, Catalog) {
	var user string
	if cookie, err := r.Cookie("session"); err == nil {
		s.mu.RLock()
		user = s.sessions[cookie.Value]
		s.mu.RUnlock()
	}
	_, i := language.MatchStrings(s.matcher, r.Header.Get("Accept-Language"))
	h.Set("Content-Language", s.locales[i].tag)
	h.Set("Vary", "Cookie, Accept-Language")
	return s.locales[i], catalogFor(user)
}
