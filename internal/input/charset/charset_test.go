package charset_test

import (
	"errors"
	"testing"

	"github.com/mvc/mvc/internal/input/charset"
	"github.com/mvc/mvc/web"
)

// outcome is the text, or else the problem, so that one column holds either.
func outcome(t *testing.T, text string, err error) string {
	t.Helper()
	if err == nil {
		return text
	}
	if _, ok := errors.AsType[*web.Problem](err); !ok {
		t.Errorf("error is a %T, want a *web.Problem", err)
	}
	return err.Error()
}

func TestLookup(t *testing.T) {
	tests := []struct {
		label       string
		known, utf8 bool
	}{
		{"", true, true},
		{"UTF-8", true, true},
		{" utf8 ", true, true},
		{"ISO-8859-1", true, false},
		{"Shift_JIS", true, false},
		{"replacement", false, true},
		{"iso-2022-kr", false, true},
		{"klingon", false, true},
	}
	for _, tt := range tests {
		c, known := charset.Lookup(tt.label)
		if utf8 := c == (charset.Charset{}); known != tt.known || utf8 != tt.utf8 {
			t.Errorf("Lookup(%q): known %v, zero %v; want %v, %v", tt.label, known, utf8, tt.known, tt.utf8)
		}
	}
}

func TestString(t *testing.T) {
	tests := []struct{ label, in, want string }{
		{"", "Zoë \uFFFD", "Zoë \uFFFD"},
		{"", "Zo\xEB", "400 Bad Request: The form is not valid utf-8 text."},
		{"latin1", "Zo\xEB \x80", "Zoë €"},
		{"sjis", "\x93\xFA\x96\x7B", "日本"},
		{"sjis", "\x93", "400 Bad Request: The form is not valid shift_jis text."},
		{"iso-8859-7", "\xFF", "400 Bad Request: The form is not valid iso-8859-7 text."},
		{"gb18030", "\x84\x31\xA4\x37", "\uFFFD"},
		{"gb18030", "\x84\x31\xA4\x37\xFF", "400 Bad Request: The form is not valid gb18030 text."},
	}
	for _, tt := range tests {
		c, _ := charset.Lookup(tt.label)
		text, err := c.String(tt.in)
		if got := outcome(t, text, err); got != tt.want {
			t.Errorf("%q in %q: got %q, want %q", tt.in, tt.label, got, tt.want)
		}
	}
}

func TestBody(t *testing.T) {
	const (
		latin1   = `<?xml version="1.0" encoding='ISO-8859-1'?>`
		unknown  = "415 Unsupported Media Type: The body's charset is not supported: send UTF-8."
		notUTF16 = "400 Bad Request: The body is not valid utf-16le text."
		noBOM    = "400 Bad Request: The body looks like UTF-16 without a byte order mark: " +
			"send UTF-8, or name the charset in Content-Type."
	)
	tests := []struct {
		name, body, label string
		xml               bool
		want              string
	}{
		{"empty", "", "", true, ""},
		{"UTF-8 is not checked", "\xFF", "", false, "\xFF"},
		{"label", "\xE9", "iso-8859-1", false, "é"},
		{"mark beats label", "\xEF\xBB\xBFé", "iso-8859-1", false, "é"},
		{"mark beats unknown label", "\xFE\xFF\x00\xE9", "klingon", false, "é"},
		{"little-endian mark", "\xFF\xFE\xE9\x00", "utf-8", false, "é"},
		{"mark beats declaration", "\xEF\xBB\xBF" + latin1 + "é", "", true, latin1 + "é"},
		{"label beats declaration", latin1 + "é", "utf-8", true, latin1 + "é"},
		{"declaration", latin1 + "\xE9", "", true, latin1 + "é"},
		{"declaration outside XML", latin1 + "é", "", false, latin1 + "é"},
		{"attribute is no declaration", `<?xml version="1.0"?><a encoding="x"/>`, "", true, `<?xml version="1.0"?><a encoding="x"/>`},
		{"UTF-16 declared in ASCII", `<?xml encoding="utf-16"?>é`, "", true, `<?xml encoding="utf-16"?>é`},
		{"unknown declaration", `<?xml version="1.0" encoding="klingon"?>`, "", true, unknown},
		{"unknown label", "a", "klingon", false, unknown},
		{"UTF-16, big-endian by sight", "\x00{\x00}", "UTF-16", false, "{}"},
		{"UTF-16, little-endian by sight", "{\x00}\x00", "UTF-16", false, "{}"},
		{"U+FFFD as sent", "\xFF\xFE\xFD\xFF", "", false, "\uFFFD"},
		{"odd length", "\xFF\xFEa\x00b", "", false, notUTF16},
		{"lone surrogate", "\xFF\xFE\x3D\xD8a\x00", "", false, notUTF16},
		{"no mark, little-endian", "{\x00}\x00", "", false, noBOM},
		{"no mark, big-endian", "\x00<\x00a", "utf-8", true, noBOM},
		{"UTF-32", "\xFF\xFE\x00\x00a\x00\x00\x00", "", false,
			"415 Unsupported Media Type: The body is UTF-32, which is not supported: send UTF-8."},
	}
	for _, tt := range tests {
		t.Run(tt.name, func(t *testing.T) {
			text, err := charset.Body([]byte(tt.body), tt.label, tt.xml)
			if got := outcome(t, string(text), err); got != tt.want {
				t.Errorf("got %q, want %q", got, tt.want)
			}
		})
	}
}

func TestUTF8DoesNotAllocate(t *testing.T) {
	body := []byte(`{"name":"Zoë"}`)
	for _, label := range []string{"", "utf-8", "UTF-8"} {
		allocs := testing.AllocsPerRun(10, func() {
			c, _ := charset.Lookup(label)
			_, _ = c.String("Zoë")
			_, _ = charset.Body(body, label, false)
		})
		if allocs != 0 {
			t.Errorf("label %q: %v allocations, want 0", label, allocs)
		}
	}
}
