package upload_test

import (
	"errors"
	"io"
	"mime/multipart"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/mvc/mvc/internal/input/upload"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/web"
)

// FuzzParts holds that a body is cut as mime/multipart cuts it where both take
// it, however it arrives, and that a refusal is a client error.
func FuzzParts(f *testing.F) {
	for _, seed := range []string{
		body(apptest.Part("name=a", "1"), apptest.Part(`name="f"; filename="a\"b"`, "\r\n--Bx")),
		"preamble\n--B \nContent-Disposition: form-data;\n name=a\n\n--B--\nepilogue",
		body(apptest.Part("name=a\r\nContent-Transfer-Encoding: quoted-printable", "=C3=A9=\r\n")),
		apptest.Part("name=a", "cut short"),
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, sent string) {
		got, err := ownParts(strings.NewReader(sent))
		if p, ok := errors.AsType[*web.Problem](err); err != nil && (!ok || p.Status != 400) {
			t.Fatalf("%q: %v, want a 400", sent, err)
		}
		if slowly, slowErr := ownParts(iotest.OneByteReader(strings.NewReader(sent))); (slowErr == nil) != (err == nil) || err == nil && !slices.Equal(slowly, got) {
			t.Fatalf("%q: %q, %v at once; %q, %v byte by byte", sent, got, err, slowly, slowErr)
		}
		if want, ok := standardParts(sent); ok && err == nil && !slices.Equal(got, want) {
			t.Fatalf("%q: got %q, want %q", sent, got, want)
		}
	})
}

func ownParts(body io.Reader) (contents []string, err error) {
	parts, err := upload.NewReader(body, formType)
	for err == nil {
		var part *upload.Part
		if part, err = parts.Next(); err == nil {
			var content []byte
			content, err = io.ReadAll(part)
			contents = append(contents, string(content))
		}
	}
	if err == io.EOF {
		err = nil
	}
	return contents, err
}

func standardParts(sent string) (contents []string, ok bool) {
	for parts := multipart.NewReader(strings.NewReader(sent), "B"); ; {
		part, err := parts.NextPart()
		if err != nil {
			return contents, err == io.EOF
		}
		content, err := io.ReadAll(part)
		// The package leaves base64 encoded.
		if err != nil || part.Header.Get("Content-Transfer-Encoding") != "" {
			return nil, false
		}
		contents = append(contents, string(content))
	}
}
