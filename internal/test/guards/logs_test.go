package guards_test

import (
	"bytes"
	"context"
	"errors"
	"log/slog"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"unicode"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/web/filter"
)

// strictLog counts its records, and refuses a client's text in a message or a
// key, which slog's default handler and others' write as they are.
type strictLog struct {
	slog.Handler
	t       *testing.T
	records *int
}

func (h strictLog) Handle(ctx context.Context, r slog.Record) error {
	*h.records++
	fixed := r.Message
	for attr := range r.Attrs {
		fixed += " " + attr.Key
	}
	if strings.Contains(strings.ToLower(fixed), "rker") {
		h.t.Errorf("the text is in %q", fixed)
	}
	return h.Handler.Handle(ctx, r)
}

// logOf sends text in every part of several requests, and returns their log.
func logOf(t *testing.T, text string, details bool) (log string, records int) {
	var out bytes.Buffer
	logger := slog.New(strictLog{slog.NewTextHandler(&out, &slog.HandlerOptions{Level: mvc.LevelTrace}), t, &records})
	endings := []func(x *mvc.Exchange) (any, error){
		func(*mvc.Exchange) (any, error) { return nil, errors.New(text) },
		func(*mvc.Exchange) (any, error) { panic(text) },
		func(*mvc.Exchange) (any, error) { return nil, mvc.Invalid(mvc.FieldError{Field: text, Code: text}) },
		func(*mvc.Exchange) (any, error) { return mvc.ModelAndView{Name: "a" + text}, nil },
		func(*mvc.Exchange) (any, error) { return mvc.ModelAndView{Name: "forward:/a" + text}, nil },
		func(*mvc.Exchange) (any, error) { return mvc.Redirect("/a" + text), nil },
		func(x *mvc.Exchange) (any, error) { _, err := x.Bind(new(note)); return x.Message(text), err },
	}
	controller := new(responder)
	c := apptest.Client(t, mvc.Config{Logger: logger, LogRequestDetails: details}, filter.RequestID(), filter.AccessLog(logger), controller)
	inHeaders := func(r *http.Request) {
		r.Header["Note"], r.Header["X-Request-Id"] = []string{text}, []string{text}
		r.Header["Authorization"], r.Header["Cookie"] = []string{"Bearer hunter2"}, []string{"a=hunter2"}
	}
	escaped := url.QueryEscape(text)
	for _, controller.with = range endings {
		c.Post("/respond;a="+escaped+"?"+escaped+"="+escaped, inHeaders, posting(text, text, "named["+text+"]", text))
	}
	c.Get("/users/"+url.PathEscape(text), inHeaders)
	c.Get("/"+url.PathEscape(text), inHeaders)
	return out.String(), records
}

func TestTextInLogs(t *testing.T) {
	eachBytes(t, func(t *testing.T, text string) {
		for _, details := range []bool{false, true} {
			log, records := logOf(t, text, details)
			if lines := strings.Count(log, "\n"); lines != records || !strings.Contains(log, "rker") {
				t.Errorf("%d records have %d lines:\n%s", records, lines, log)
			}
			if i := strings.IndexFunc(log, func(r rune) bool { return r != '\n' && r != '\x7f' && !unicode.IsPrint(r) }); i >= 0 {
				t.Errorf("the log has %.10q", log[i:])
			}
			if strings.Contains(log, "hunter2") {
				t.Errorf("the log has a credential:\n%s", log)
			}
		}
	})
}
