package shop

import (
	"cmp"
	"context"
	"crypto/rand"
	"encoding/json"
	"encoding/xml"
	"errors"
	"io"
	"net/http"
	"strconv"
	"time"
)

// std is the shop on net/http, with a choice of libraries for JSON and the page.
type std struct {
	encode func(io.Writer, any) error
	decode func(io.Reader, any) error
	page   func(*locale, io.Writer, Catalog) error
}

// plain uses the standard library's.
var plain = &std{
	encode: func(w io.Writer, v any) error { return json.NewEncoder(w).Encode(v) },
	decode: func(r io.Reader, v any) error { return json.NewDecoder(r).Decode(v) },
	page:   (*locale).execute,
}

func (s *std) build(p part) http.Handler {
	mux := http.NewServeMux()
	switch p {
	case api:
		mux.Handle("GET /products", s.handle(s.list))
		mux.Handle("GET /products/{id}", s.handle(s.show))
		mux.Handle("PATCH /products/{id}", s.handle(s.patch))
		mux.Handle("DELETE /products/{id}", s.handle(s.delete))
		mux.Handle("GET /settings", s.handle(s.settings))
		mux.Handle("PUT /settings", s.handle(s.saveSettings))
		mux.Handle("POST /imports", s.handle(s.importStock))
		mux.Handle("GET /search", s.handle(s.search))
		mux.Handle("POST /photos", s.handle(s.upload))
		mux.Handle("POST /orders", s.handle(s.order))
		mux.Handle("POST /basket", s.handle(s.basket))
	case stack:
		mux.Handle("GET /api/notes/{id}", s.authenticate(s.handle(s.showNote)))
		mux.Handle("POST /api/notes", s.authenticate(s.handle(s.createNote)))
		return stdRequestID(stdAccessLog(stdRecover(mux)))
	case pages:
		site := newSite()
		mux.HandleFunc("POST /signin", site.signIn)
		mux.Handle("GET /catalog", s.handle(func(w http.ResponseWriter, r *http.Request) error {
			locale, catalog := site.visit(w.Header(), r)
			w.Header().Set("Content-Type", mimeHTML)
			return s.page(locale, w, catalog)
		}))
	case guarded:
		mux.Handle("GET /notes/{id}", s.limit(s.authenticate(s.handle(s.guardedNote))))
	case prefixed:
		mux.Handle("GET /api/json", s.handle(s.hello))
	case filtered:
		mux.Handle("GET /json", s.handle(s.hello))
		return denyFrames(stdRecover(mux))
	}
	return stdRecover(mux)
}

// handle maps a returned error centrally.
func (s *std) handle(h func(http.ResponseWriter, *http.Request) error) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if err := h(w, r); err != nil {
			s.fail(w, err)
		}
	})
}

func (s *std) fail(w http.ResponseWriter, err error) {
	status, failure := failureOf(err)
	_ = s.write(w, status, failure)
}

func (s *std) write(w http.ResponseWriter, status int, v any) error {
	w.Header().Set("Content-Type", mimeJSON)
	w.WriteHeader(status)
	return s.encode(w, v)
}

func (s *std) read(r *http.Request, v any) error {
	if err := s.decode(r.Body, v); err != nil {
		return err
	}
	return validate.Struct(v)
}

func parseID(text string) (int64, error) { return strconv.ParseInt(text, 10, 64) }

func (s *std) hello(w http.ResponseWriter, _ *http.Request) error {
	return s.write(w, http.StatusOK, Message{hello})
}

func (s *std) list(w http.ResponseWriter, r *http.Request) error {
	list, err := listProducts(r.Context())
	if err != nil {
		return err
	}
	return s.write(w, http.StatusOK, list)
}

func (s *std) show(w http.ResponseWriter, r *http.Request) error {
	id, err := parseID(r.PathValue("id"))
	if err != nil {
		return err
	}
	product, err := findProduct(r.Context(), id)
	if err != nil {
		return err
	}
	return s.write(w, http.StatusOK, product)
}

func (s *std) patch(w http.ResponseWriter, r *http.Request) error {
	id, err := parseID(r.PathValue("id"))
	if err != nil {
		return err
	}
	var in productPatch
	if err := s.decode(r.Body, &in); err != nil {
		return err
	}
	summary, err := patchProduct(r.Context(), id, &in)
	if err != nil {
		return err
	}
	return s.write(w, http.StatusOK, summary)
}

func (s *std) delete(w http.ResponseWriter, r *http.Request) error {
	id, err := parseID(r.PathValue("id"))
	if err != nil {
		return err
	}
	if err := deleteProduct(r.Context(), id); err != nil {
		return err
	}
	w.WriteHeader(http.StatusNoContent)
	return nil
}

func (s *std) settings(w http.ResponseWriter, _ *http.Request) error {
	return s.write(w, http.StatusOK, settings)
}

func (s *std) saveSettings(w http.ResponseWriter, r *http.Request) error {
	var in map[string]any
	if err := s.decode(r.Body, &in); err != nil {
		return err
	}
	return s.write(w, http.StatusOK, saveSettings(in))
}

func (s *std) importStock(w http.ResponseWriter, r *http.Request) error {
	var in Import
	if err := s.read(r, &in); err != nil {
		return err
	}
	return s.write(w, http.StatusOK, importStock(in))
}

func (s *std) search(w http.ResponseWriter, r *http.Request) error {
	q := r.URL.Query()
	in := Search{Text: q.Get("q"), Category: q.Get("category"), Tags: q["tag"], Sort: cmp.Or(q.Get("sort"), "name")}
	var errs [4]error
	in.MinPrice, errs[0] = strconv.ParseFloat(cmp.Or(q.Get("minPrice"), "0"), 64)
	in.InStock, errs[1] = strconv.ParseBool(cmp.Or(q.Get("inStock"), "false"))
	in.Page, errs[2] = strconv.Atoi(cmp.Or(q.Get("page"), "1"))
	in.Size, errs[3] = strconv.Atoi(cmp.Or(q.Get("size"), "20"))
	if err := errors.Join(errs[:]...); err != nil {
		return err
	}
	if cookie, err := r.Cookie("currency"); err == nil {
		in.Currency = cookie.Value
	}
	if err := validate.Struct(&in); err != nil {
		return err
	}
	found, err := search(r.Context(), in)
	if err != nil {
		return err
	}
	return s.write(w, http.StatusOK, found)
}

func (s *std) upload(w http.ResponseWriter, r *http.Request) error {
	r.Body = http.MaxBytesReader(w, r.Body, 64<<20)
	if err := r.ParseMultipartForm(32 << 20); err != nil { //nolint:gosec // the line above bounds it
		return err
	}
	in := Photo{Caption: r.PostFormValue("caption")}
	if sent := r.MultipartForm.File["file"]; len(sent) > 0 {
		in.File = sent[0]
	}
	if err := validate.Struct(&in); err != nil {
		return err
	}
	stored, err := storePhoto(in)
	if err != nil {
		return err
	}
	return s.write(w, http.StatusCreated, stored)
}

func (s *std) order(w http.ResponseWriter, r *http.Request) error {
	var in Order
	if err := xml.NewDecoder(r.Body).Decode(&in); err != nil {
		return err
	}
	if err := validate.Struct(&in); err != nil {
		return err
	}
	w.Header().Set("Content-Type", mimeXML)
	w.WriteHeader(http.StatusCreated)
	return xml.NewEncoder(w).Encode(placeOrder(in))
}

func (s *std) basket(w http.ResponseWriter, r *http.Request) error {
	if err := r.ParseForm(); err != nil {
		return err
	}
	in, err := basketOf(r.PostForm)
	if err != nil {
		return err
	}
	return s.write(w, http.StatusOK, in)
}

func (s *std) showNote(w http.ResponseWriter, r *http.Request) error {
	ctx, cancel := context.WithTimeout(r.Context(), noteTimeout)
	defer cancel()
	user, tenant, err := callerOf(r)
	if err != nil {
		return err
	}
	id, err := parseID(r.PathValue("id"))
	if err != nil {
		return err
	}
	note, err := findNote(ctx, user, tenant, id)
	if err != nil {
		return err
	}
	return s.write(w, http.StatusOK, Envelope{note, requestIDOf(ctx)})
}

func (s *std) createNote(w http.ResponseWriter, r *http.Request) error {
	ctx, cancel := context.WithTimeout(r.Context(), noteTimeout)
	defer cancel()
	user, tenant, err := callerOf(r)
	if err != nil {
		return err
	}
	var in NewNote
	if err := s.read(r, &in); err != nil {
		return err
	}
	note, err := createNote(ctx, user, tenant, in)
	if err != nil {
		return err
	}
	return s.write(w, http.StatusCreated, Envelope{note, requestIDOf(ctx)})
}

func (s *std) guardedNote(w http.ResponseWriter, r *http.Request) error {
	id, err := parseID(r.PathValue("id"))
	if err != nil {
		return err
	}
	user, _ := r.Context().Value(userKey{}).(User)
	note, err := findNote(r.Context(), user, Tenant{}, id)
	if err != nil {
		return err
	}
	return s.write(w, http.StatusOK, note)
}

func callerOf(r *http.Request) (User, Tenant, error) {
	user, ok := r.Context().Value(userKey{}).(User)
	if !ok {
		return User{}, Tenant{}, errUnauthorized
	}
	tenant, err := tenantOf(r)
	return user, tenant, err
}

func (s *std) authenticate(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		user, ok := userOf(r.Header.Get("Authorization"))
		if !ok {
			s.fail(w, errUnauthorized)
			return
		}
		next.ServeHTTP(w, r.WithContext(context.WithValue(r.Context(), userKey{}, user)))
	})
}

func (s *std) limit(next http.Handler) http.Handler {
	limiter := newLimiter()
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if !limiter.allow(r) {
			s.fail(w, errTooMany)
			return
		}
		next.ServeHTTP(w, r)
	})
}

type requestIDKey struct{}

func requestIDOf(ctx context.Context) string {
	id, _ := ctx.Value(requestIDKey{}).(string)
	return id
}

// identify returns the request's id, or a new one, and puts it in the response.
func identify(h http.Header, r *http.Request) string {
	id := r.Header.Get("X-Request-Id")
	if id == "" {
		id = rand.Text()
	}
	h.Set("X-Request-Id", id)
	return id
}

func stdRequestID(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		id := identify(w.Header(), r)
		next.ServeHTTP(w, r.WithContext(context.WithValue(r.Context(), requestIDKey{}, id)))
	})
}

type statusWriter struct {
	http.ResponseWriter
	status int
	size   int64
}

func (w *statusWriter) WriteHeader(status int) {
	w.status = status
	w.ResponseWriter.WriteHeader(status)
}

func (w *statusWriter) Write(p []byte) (int, error) {
	n, err := w.ResponseWriter.Write(p)
	w.size += int64(n)
	return n, err
}

func stdAccessLog(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		start := time.Now()
		counted := &statusWriter{ResponseWriter: w, status: http.StatusOK}
		next.ServeHTTP(counted, r)
		logRequest(r, r.Pattern, requestIDOf(r.Context()), counted.status, counted.size, start)
	})
}

func stdRecover(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		defer func() {
			if recover() != nil {
				w.WriteHeader(http.StatusInternalServerError)
			}
		}()
		next.ServeHTTP(w, r)
	})
}

// denyFrames is the filter of json-filter, in mvc too.
func denyFrames(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("X-Frame-Options", "DENY")
		next.ServeHTTP(w, r)
	})
}
