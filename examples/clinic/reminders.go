package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"mime"
	"mime/multipart"
	"mime/quotedprintable"
	"net/mail"
	"net/textproto"
	"os"
	"path/filepath"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/examples/clinic/store"
)

// The views of a reminder. The dot of the last two is an owner, with the pets that are due.
const (
	reminderSubject = "mail/subject.txt"
	reminderText    = "mail/reminder.txt"
	reminderHTML    = "mail/reminder"
)

// reminders writes mail to the owners whose pets have not been seen for a year.
type reminders struct {
	app    *mvc.App
	db     *store.Store
	locale mvc.Locale
	now    time.Time
}

// writeTo puts a file for each owner into dir, as sendmail -t takes it, and returns their number.
func (r reminders) writeTo(ctx context.Context, dir string) (int, error) {
	owners, err := r.db.OwnersToRemind(ctx, r.now.AddDate(-1, 0, 0))
	if err != nil {
		return 0, err
	}
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return 0, err
	}
	for _, owner := range owners {
		message, err := r.message(ctx, owner)
		if err != nil {
			return 0, err
		}
		if err := os.WriteFile(filepath.Join(dir, fmt.Sprintf("owner-%d.eml", owner.ID)), message, 0o600); err != nil {
			return 0, err
		}
	}
	return len(owners), nil
}

// message returns one mail, with its text as plain text and as HTML.
func (r reminders) message(ctx context.Context, owner store.Owner) ([]byte, error) {
	var subject, b bytes.Buffer
	if err := r.app.Render(ctx, &subject, reminderSubject, owner, r.locale); err != nil {
		return nil, err
	}
	parts := multipart.NewWriter(&b)
	for _, field := range [][2]string{
		{"From", "clinic@example.com"},
		{"To", (&mail.Address{Name: owner.Name, Address: owner.Email}).String()},
		{"Subject", mime.QEncoding.Encode("utf-8", string(bytes.TrimSpace(subject.Bytes())))},
		{"Date", r.now.Format(time.RFC1123Z)},
		{"MIME-Version", "1.0"},
		{"Content-Type", "multipart/alternative; boundary=" + parts.Boundary()},
	} {
		b.WriteString(field[0] + ": " + field[1] + "\r\n")
	}
	b.WriteString("\r\n")
	err := errors.Join(
		addPart(parts, "text/plain", func(w io.Writer) error { return r.app.Render(ctx, w, reminderText, owner, r.locale) }),
		addPart(parts, "text/html", func(w io.Writer) error { return r.app.Render(ctx, w, reminderHTML, owner, r.locale) }),
		parts.Close(),
	)
	return b.Bytes(), err
}

func addPart(parts *multipart.Writer, mediaType string, write func(io.Writer) error) error {
	part, err := parts.CreatePart(textproto.MIMEHeader{
		"Content-Type":              {mediaType + "; charset=utf-8"},
		"Content-Transfer-Encoding": {"quoted-printable"},
	})
	if err != nil {
		return err
	}
	body := quotedprintable.NewWriter(part)
	return errors.Join(write(body), body.Close())
}
