package main

import (
	"bytes"
	"io"
	"mime"
	"mime/multipart"
	"net/mail"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/language"

	"github.com/mvc/mvc"
)

// letter is a mail as its recipient's program reads it.
type letter struct {
	t           *testing.T
	to, subject string
	parts       map[string]string // by media type
}

func readMail(t *testing.T, path string) letter {
	t.Helper()
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	content, err := os.ReadFile(path) //nolint:gosec // the path is the test's own
	must(err)
	message, err := mail.ReadMessage(bytes.NewReader(content))
	must(err)
	to, err := mail.ParseAddress(message.Header.Get("To"))
	must(err)
	subject, err := new(mime.WordDecoder).DecodeHeader(message.Header.Get("Subject"))
	must(err)
	_, params, err := mime.ParseMediaType(message.Header.Get("Content-Type"))
	must(err)

	l := letter{t: t, to: to.Name + " at " + to.Address, subject: subject, parts: map[string]string{}}
	parts := multipart.NewReader(message.Body, params["boundary"])
	for range 2 {
		part, err := parts.NextPart()
		must(err)
		text, err := io.ReadAll(part)
		must(err)
		l.parts[strings.TrimSuffix(part.Header.Get("Content-Type"), "; charset=utf-8")] = string(text)
	}
	return l
}

func (l letter) wantText(mediaType string, texts ...string) {
	l.t.Helper()
	for _, text := range texts {
		if !strings.Contains(l.parts[mediaType], text) {
			l.t.Errorf("the %s part lacks %q:\n%s", mediaType, text, l.parts[mediaType])
		}
	}
}

func TestReminders(t *testing.T) {
	s, dir := newSite(t), t.TempDir()
	const name = "Zoë <b>\r\nBcc: other@example.com"
	c := s.as("reception")
	c.Post("/owners/new", owner("name", name, "email", "zoe@example.com", "reminders", "true")).WantStatus(303)
	c.Post("/owners/19/pets/new", pet("", "name", "Tom & Jerry")).WantStatus(303)
	write := func(tag language.Tag) letter {
		job := reminders{app: s.app, db: s.db, locale: mvc.Locale{Language: tag, Zone: time.UTC}, now: time.Now()}
		if n, err := job.writeTo(t.Context(), dir); n != 7 || err != nil {
			t.Fatalf("it wrote %d mails (%v), want 7", n, err)
		}
		return readMail(t, filepath.Join(dir, "owner-19.eml"))
	}

	l := write(language.English)
	if l.to != name+" at zoe@example.com" || l.subject != "A vaccination reminder from Sampleton Vets" {
		t.Errorf("the mail is to %q, about %q", l.to, l.subject)
	}
	l.wantText("text/plain", "Dear Zoë <b>", "this pet", "- Tom & Jerry (Dog)", "https://clinic.example/vets")
	l.wantText("text/html", "Dear Zoë &lt;b&gt;", "Tom &amp; Jerry", "born Mar 31, 2020", `href="https://clinic.example/vets"`)

	l = write(language.Korean)
	if !strings.Contains(l.subject, "접종") {
		t.Errorf("the Korean subject is %q", l.subject)
	}
	l.wantText("text/html", `<html lang="ko">`, "2020. 3. 31.")
}
