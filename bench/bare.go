package bench

import (
	"io"
	"net/http"
	"net/http/httptest"
	"strconv"
)

// Bare is the lower bound, not a framework: it drains the body and replays the bytes
// that Stdlib once sent. In process, it shows the cost of the harness.
func Bare() http.Handler {
	type reply struct {
		status              int
		contentType, length []string
		body                []byte
	}
	std := Stdlib()
	record := func(r *http.Request) reply {
		rec := httptest.NewRecorder()
		std.ServeHTTP(rec, r)
		return reply{rec.Code, rec.Header()["Content-Type"], []string{strconv.Itoa(rec.Body.Len())}, rec.Body.Bytes()}
	}
	replies := map[Route]reply{}
	var invalid reply
	for _, s := range Scenarios {
		switch r := s.Turns(std)[0].Request; s.Name {
		case "routing":
		case "invalid":
			invalid = record(r)
		default:
			replies[Route{r.Method, r.URL.Path}] = record(r)
		}
	}
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		rep, ok := replies[Route{r.Method, r.URL.Path}]
		if !ok {
			w.WriteHeader(http.StatusNoContent)
			return
		}
		if r.ContentLength > 0 {
			_, _ = io.Copy(io.Discard, r.Body)
			if r.ContentLength == int64(len(invalidBody)) {
				rep = invalid
			}
		}
		w.Header()["Content-Type"] = rep.contentType
		if len(rep.body) > 2048 { // what net/http would otherwise send in chunks
			w.Header()["Content-Length"] = rep.length
		}
		w.WriteHeader(rep.status)
		_, _ = w.Write(rep.body)
	})
}
