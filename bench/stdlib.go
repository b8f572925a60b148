package bench

import (
	"encoding/json"
	"io"
	"net/http"
	"net/url"
	"strconv"
)

// Stdlib uses ServeMux and encoding/json, with binding written by hand.
func Stdlib() http.Handler {
	mux := http.NewServeMux()
	mux.HandleFunc("GET /plaintext", stdPlaintext)
	mux.Handle("GET /json", stdHandler(stdJSON))
	mux.Handle("GET /users/{id}", stdHandler(stdUser))
	mux.Handle("POST /users", stdHandler(stdCreate))
	mux.Handle("POST /signup", stdHandler(stdSignup))
	mux.Handle("GET /users", stdHandler(stdList))
	mux.Handle("GET /accounts/{id}", stdHandler(stdAccount))
	mux.Handle("GET /mw/users/{id}", stdNoop(stdNoop(stdNoop(stdHandler(stdUser)))))
	mux.Handle("GET /fortunes", stdHandler(stdPage))
	mux.HandleFunc("GET /panic", stdPanic)
	for _, r := range Routes {
		mux.HandleFunc(r.Method+" "+r.Path, stdNoContent)
	}
	return stdRecover(mux)
}

// stdHandler maps a returned error centrally.
type stdHandler func(http.ResponseWriter, *http.Request) error

func (h stdHandler) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if err := h(w, r); err != nil {
		p := problemFor(err)
		_ = writeJSON(w, p.Status, p)
	}
}

// stdRecover also serves the frameworks that ship no recovery of their own.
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

// stdNoop stays a call, as a middleware from another package would.
//
//go:noinline
func stdNoop(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { next.ServeHTTP(w, r) })
}

func writeJSON(w http.ResponseWriter, status int, v any) error {
	w.Header().Set("Content-Type", mimeJSON)
	w.WriteHeader(status)
	return json.NewEncoder(w).Encode(v)
}

func stdPlaintext(w http.ResponseWriter, _ *http.Request) {
	w.Header().Set("Content-Type", mimeText)
	_, _ = io.WriteString(w, hello)
}

func stdJSON(w http.ResponseWriter, _ *http.Request) error {
	return writeJSON(w, http.StatusOK, Message{hello})
}

func stdUser(w http.ResponseWriter, r *http.Request) error {
	id, err := strconv.Atoi(r.PathValue("id"))
	if err != nil {
		return err
	}
	q := r.URL.Query()
	verbose, err := strconv.ParseBool(q.Get("verbose"))
	if err != nil {
		return err
	}
	limit, err := strconv.Atoi(q.Get("limit"))
	if err != nil {
		return err
	}
	return writeJSON(w, http.StatusOK, findUser(id, verbose, limit, r.Header.Get("X-Request-Id")))
}

func stdCreate(w http.ResponseWriter, r *http.Request) error {
	var in NewUser
	if err := json.NewDecoder(r.Body).Decode(&in); err != nil {
		return err
	}
	if err := validate.Struct(&in); err != nil {
		return err
	}
	return writeJSON(w, http.StatusCreated, createUser(in))
}

func stdSignup(w http.ResponseWriter, r *http.Request) error {
	if err := r.ParseForm(); err != nil {
		return err
	}
	in, err := signupFrom(r.PostForm)
	if err != nil {
		return err
	}
	return writeJSON(w, http.StatusOK, in)
}

func signupFrom(form url.Values) (*Signup, error) {
	age, err := strconv.Atoi(form.Get("age"))
	if err != nil {
		return nil, err
	}
	newsletter, err := strconv.ParseBool(form.Get("newsletter"))
	if err != nil {
		return nil, err
	}
	in := &Signup{form.Get("name"), form.Get("email"), age, form.Get("city"), form.Get("zip"), newsletter}
	return in, validate.Struct(in)
}

func stdList(w http.ResponseWriter, _ *http.Request) error {
	return writeJSON(w, http.StatusOK, users)
}

func stdAccount(w http.ResponseWriter, r *http.Request) error {
	id, err := strconv.Atoi(r.PathValue("id"))
	if err != nil {
		return err
	}
	u, err := findAccount(id)
	if err != nil {
		return err
	}
	return writeJSON(w, http.StatusOK, u)
}

func stdPage(w http.ResponseWriter, _ *http.Request) error {
	w.Header().Set("Content-Type", mimeHTML)
	return page.Execute(w, fortunes)
}

func stdPanic(http.ResponseWriter, *http.Request) { panic("boom") }

func stdNoContent(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusNoContent) }
