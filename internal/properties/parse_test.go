package properties_test

import (
	"fmt"
	"maps"
	"regexp"
	"strings"
	"testing"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/mvc/mvc/internal/properties"
)

type values = map[string]string

var samples = map[string]struct {
	text string
	want values
}{
	"empty":               {"", values{}},
	"separators":          {"a=1\nb:2\nc 3\n \td \f= \t4\ne = = 5\nf", values{"a": "1", "b": "2", "c": "3", "d": "4", "e": "= 5", "f": ""}},
	"comments":            {"# a=1\n  ! b=2 \\\nc=3 # kept\n\n", values{"c": "3 # kept"}},
	"trailing blanks":     {"a=1 \t\n", values{"a": "1 \t"}},
	"escapes":             {`a\ b\=c\:d=\ x\t\n\r\f\\\#\é`, values{"a b=c:d": " x\t\n\r\f\\#é"}},
	"unicode":             {`gr\u00FC\u00df=\ud83d\uDE00 안녕 \\u0041 \ufffd`, values{"grüß": "😀 안녕 \\u0041 \ufffd"}},
	"continued":           {"a=one, \\\n   two, \\\n\t# three\nb=2", values{"a": "one, two, # three", "b": "2"}},
	"continued key":       {"lo\\\n  ng=\\u00\\\n  e9", values{"long": "é"}},
	"continued by blank":  {"a=1\\\n\nb=2", values{"a": "1", "b": "2"}},
	"continued by no end": {"a=1\\", values{"a": "1"}},
	"even backslashes":    {"a=1\\\\\nb=2", values{"a": `1\`, "b": "2"}},
	"lone backslash":      {"\\\n\n\\\na=1", values{"a": "1"}},
	"no expansion":        {"a=${HOME} ${ {0} it's", values{"a": "${HOME} ${ {0} it's"}},
	"concatenated":        {"a=1\n\ufeff# second\nb=2", values{"a": "1", "b": "2"}},
}

func TestParse(t *testing.T) {
	for name, c := range samples {
		for form, text := range map[string]string{
			"as it is": c.text,
			"BOM":      "\ufeff" + c.text,
			"CRLF":     strings.ReplaceAll(c.text, "\n", "\r\n"),
			"CR":       strings.ReplaceAll(c.text, "\n", "\r"),
		} {
			if got, err := properties.Parse("a.properties", []byte(text)); err != nil || !maps.Equal(got, c.want) {
				t.Errorf("%s, %s: got %q, %v; want %q", name, form, got, err, c.want)
			}
		}
	}
}

func TestParseErrors(t *testing.T) {
	const shortEscape = `\u is not followed by four hex digits; complete it, or write \\u for a backslash and a u`
	for text, want := range map[string]string{
		"a=1\r\nb=gr\xfc\xdf":    "f:2: the byte 0xFC is not UTF-8, so the file may be Latin-1; save it as UTF-8",
		"\xff\xfea\x00=\x00":     "f:1: the file is UTF-16; save it as UTF-8",
		"\xfe\xff\x00a":          "f:1: the file is UTF-16; save it as UTF-8",
		"a\x00=\x00\xfc\x00":     "f:1: the file has NUL bytes, as UTF-16 does; save it as UTF-8",
		"\r\ra=gr\ufffd":         "f:3: a character was lost in a change of encoding, which left U+FFFD; type it again, and save the file as UTF-8",
		`a=C:\users`:             "f:1: " + shortEscape,
		`a=\u+123`:               "f:1: " + shortEscape,
		"a=1\\\n 2\\\n \\u12":    "f:3: " + shortEscape,
		`a=\ud83d!`:              `f:1: \ud83d is half of a surrogate pair; add the other half, or write the character itself`,
		`\ude00\ud83d=1`:         `f:1: \ude00 is half of a surrogate pair; add the other half, or write the character itself`,
		"a\u00a0= 1":             "f:1: the key has the invisible character U+00A0; remove it",
		"a=1\n\n\\u0061:2\nb\\u": "f:3: the key \"a\" is set on line 1 already; keep one\nf:4: " + shortEscape,
	} {
		if got, err := properties.Parse("f", []byte(text)); got != nil || err == nil || err.Error() != want {
			t.Errorf("%q: got %q, %v\nwant %s", text, got, err, want)
		}
	}
}

func escape(text string) string {
	var b strings.Builder
	for _, unit := range utf16.Encode([]rune(text)) {
		fmt.Fprintf(&b, `\u%04x`, unit)
	}
	return b.String()
}

// FuzzParse holds that an error has a place and a fix, and that what was read
// is read again from other line ends and from its escaped form.
func FuzzParse(f *testing.F) {
	for _, c := range samples {
		f.Add(c.text)
	}
	located := regexp.MustCompile(`^f:[1-9]\d*: .+; .+`)
	f.Fuzz(func(t *testing.T, text string) {
		got, err := properties.Parse("f", []byte(text))
		if err != nil {
			if !located.MatchString(err.Error()) {
				t.Fatalf("the error lacks a line or a fix: %v", err)
			}
			return
		}
		var escaped strings.Builder
		for key, value := range got {
			if !utf8.ValidString(key) || !utf8.ValidString(value) {
				t.Fatalf("%q=%q is not UTF-8", key, value)
			}
			escaped.WriteString(escape(key) + "=" + escape(value) + "\n")
		}
		windows := "\ufeff" + strings.NewReplacer("\r\n", "\r\n", "\n", "\r\n").Replace(text)
		for _, form := range []string{escaped.String(), windows} {
			if again, err := properties.Parse("f", []byte(form)); err != nil || !maps.Equal(again, got) {
				t.Fatalf("%q gave %q, %v; want %q", form, again, err, got)
			}
		}
	})
}
