package xmlcodec

import (
	"bytes"

	"github.com/mvc/mvc/internal/binding"
)

// opaque are the constructs whose text may look like tags.
var opaque = [...]struct{ open, end []byte }{
	{[]byte("!--"), []byte("-->")},
	{[]byte("![CDATA["), []byte("]]>")},
	{[]byte("?"), []byte("?>")},
}

// checkCount refuses a document that has more than limit elements and attributes. It
// scans the bytes itself, since the lexer keeps all the attributes of a tag. It never
// counts more than a well-formed document has, and checks nothing else.
func checkCount(document []byte, limit int) error {
	if len(document)/len("<a/>") <= limit {
		return nil
	}
	for rest, values := document, 0; ; {
		_, tag, found := bytes.Cut(rest, []byte("<"))
		if !found || len(tag) == 0 {
			return nil
		}
		rest = tag
		switch tag[0] {
		case '/':
		case '!', '?':
			rest = skipOpaque(tag)
		default:
			var attributes int
			attributes, rest = skipTag(tag)
			values += 1 + attributes
			if values > limit {
				return tooManyValues(limit, 1+bytes.Count(document[:len(document)-len(rest)], []byte("\n")))
			}
		}
	}
}

// skipOpaque returns what follows a comment, a CDATA section, an instruction or a declaration.
func skipOpaque(tag []byte) (rest []byte) {
	for _, o := range opaque {
		if inside, ok := bytes.CutPrefix(tag, o.open); ok {
			_, rest, _ = bytes.Cut(inside, o.end)
			return rest
		}
	}
	_, rest = skipTag(tag)
	return rest
}

// skipTag counts the quoted values in a tag, and returns what follows them: its
// end, or the first declaration within a DOCTYPE.
func skipTag(tag []byte) (quoted int, rest []byte) {
	for {
		at := bytes.IndexAny(tag, `"'<>`)
		if at < 0 {
			return quoted, nil
		}
		if tag[at] == '<' || tag[at] == '>' {
			return quoted, tag[at:]
		}
		_, tag, _ = bytes.Cut(tag[at+1:], tag[at:at+1])
		quoted++
	}
}

func tooManyValues(limit, line int) error {
	return binding.BadRequest("The body has more than %d values at line %d (Config.MaxBodyValues).", limit, line)
}
