package xmlcodec

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"
)

// pieces are what the documents of the comparison are made of.
var pieces = []string{
	"<a>", "</a>", "<a>", "</a>", "<b/>", "<p:a>", "</p:a>", "<a", "<p:b", "<xmlns", "<xml:a", "<xmlns:a", "</a", "</", "<", ">", "/>", "/",
	` x="1"`, ` p:x='2'`, ` xml:lang="de"`, ` xmlns="urn:d"`, ` xmlns=""`, ` xmlns:p="urn:p"`, ` xmlns:p="q"`, ` xmlns:xml="u"`,
	` xmlns:xmlns="u"`, ` x = "`, ` :x="`, ` x:='`, ` a:b:c="`, "=", `"`, "'", ":", "x", "1", "-", ".", "_",
	" ", "\t", "\n", "\r", "\r\n", "\x00", "\x1f", "\x7f", "é", "·", "×", "名", "😀", "\ufeff", "\ufffd", "\ufffe", "\uffff",
	"&", ";", "&lt;", "&gt;", "&amp;", "&apos;", "&quot;", "&e;", "&#", "&#x", "&#13;", "&#xA;", "&#X41;", "&#0;", "&#xD800;",
	"&#xFFFE;", "&#x10FFFF;", "&#x110000;", "&#+65;", "&#0000000000000000000000065;", "&#4294967361;",
	"<!--", "--", "-->", "<!-", "<![CDATA[", "<![", "]", "]]", "]]>", "<?", "<?p ", "?>", "<!", "<!DOCTYPE a", " [<!ELEMENT a ANY>]",
	`<?xml version="1.0"`, `<?xml version='1.0'`, `<?xml version="1.1"`, "<?xml ", ` encoding="latin1"`,
}

func TestLexerAgreesWithEncodingXML(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2)) //nolint:gosec // the documents must be the same in each run
	frames := []string{"%s", "<a>%s</a>", `<a x="%s"/>`, "<a%s/>", "<a><![CDATA[%s]]></a>", `<a xmlns:p="u"><p:a%s><p:b/></p:a><p:b/><b/></a>`}
	for range 60_000 {
		var text strings.Builder
		for range 1 + random.IntN(5) {
			text.WriteString(pieces[random.IntN(len(pieces))])
		}
		compareTokens(t, fmt.Sprintf(frames[random.IntN(len(frames))], text.String()))
	}
}

func FuzzLexer(f *testing.F) {
	for _, piece := range pieces {
		f.Add(`<?xml version="1.0"?><a xmlns:p="u" p:x="1">` + piece + "<p:b/></a>")
	}
	f.Fuzz(func(t *testing.T, document string) {
		if utf8.ValidString(document) {
			compareTokens(t, document)
		}
	})
}

// compareTokens demands the same tokens at the same offsets, and a refusal of the same one.
func compareTokens(t *testing.T, document string) {
	t.Helper()
	known := vocabulary{}
	known.add("a", "x", "xmlns", "p:a", "")
	l, d := newLexer([]byte(document), known), newDecoder([]byte(document))
	for {
		kind := l.next()
		token, err := d.Token()
		var same bool
		switch want := token.(type) {
		case xml.StartElement:
			same = kind == startTag && l.start.Name == want.Name && slices.Equal(l.start.Attr, want.Attr)
		case xml.EndElement:
			same = kind == endTag
		case xml.CharData:
			same = kind == charData && string(l.text) == string(want)
		case xml.Comment:
			same = kind == comment && string(l.text) == string(want)
		case xml.ProcInst:
			same = kind == instruction && string(l.text) == want.Target
		case xml.Directive:
			same = kind == directive && string(l.text) == string(want)
		default:
			same = (kind == endOfDocument && errors.Is(err, io.EOF)) || (kind == malformed && !errors.Is(err, io.EOF))
		}
		if !same || (err == nil && int64(l.offset) != d.InputOffset()) {
			t.Fatalf("%q: got kind %d up to %d, %q, %q; want %#v up to %d, %v", document, kind, l.offset, l.start, l.text, token, d.InputOffset(), err)
		}
		if err != nil {
			return
		}
	}
}
