package upload

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"net/http"
	"os"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/internal/inflight"
	"github.com/mvc/mvc/web"
)

const (
	window = 32 << 10
	// maxBoundary is well above the 70 of RFC 2046, which some clients exceed.
	maxBoundary = 256
)

// Reader cuts a body into parts. Its errors, and those of its parts, are io.EOF
// or a *web.Problem. It reads ahead by up to 32 KiB.
type Reader struct {
	in      *bufio.Reader
	charset string // the label in the body's Content-Type
	dashes  []byte // "--" and the boundary
	// delimiter is a line break and dashes. It is nil until the first boundary
	// has shown whether lines end in CRLF or, as in a body made by hand, in LF.
	delimiter []byte
	inPart    bool
	content   int // buffered bytes that are known to be the current part's
}

// NewReader returns a reader of body, of which it reads nothing yet.
func NewReader(body io.Reader, contentType string) (*Reader, error) {
	_, params, ok := parseParams(contentType)
	boundary := params["boundary"]
	switch {
	case !ok:
		return nil, binding.BadRequest("The Content-Type's parameters are malformed.")
	case boundary == "":
		return nil, binding.BadRequest("The Content-Type has no boundary; leave that header to the code that encodes the form.")
	case len(boundary) > maxBoundary:
		return nil, binding.BadRequest("The Content-Type's boundary is longer than the limit of %d bytes.", maxBoundary)
	}
	return &Reader{in: bufio.NewReaderSize(body, window), charset: params["charset"], dashes: []byte("--" + boundary)}, nil
}

// Next skips what is left of the current part and returns the next, or io.EOF
// at the closing boundary. It must not be called after an error.
func (r *Reader) Next() (*Part, error) {
	if r.inPart {
		if _, err := io.Copy(io.Discard, content{r}); err != nil {
			return nil, err
		}
	}
	if err := r.readBoundary(); err != nil {
		return nil, err
	}
	header, err := readHeader(r.in)
	if err != nil {
		return nil, err
	}
	// An empty part may share its header's last line break with the delimiter.
	ahead, err := r.in.Peek(len(r.dashes) + 2)
	if err != nil {
		return nil, readFailure(err)
	}
	r.inPart = !r.isBoundary(ahead)
	return newPart(header, content{r})
}

// readBoundary reads the line that opens a part, and before the first any preamble.
func (r *Reader) readBoundary() error {
	for {
		line, err := r.in.ReadSlice('\n')
		if r.delimiter == nil { // an editor's BOM would make the first part a preamble
			line = bytes.TrimPrefix(line, []byte("\ufeff"))
		}
		rest, dashed := bytes.CutPrefix(line, r.dashes)
		rest = bytes.TrimRight(rest, " \t\r\n")
		switch {
		case dashed && string(rest) == "--" && (err == nil || err == io.EOF):
			return io.EOF
		case r.delimiter == nil && (err == io.EOF || errors.Is(err, bufio.ErrBufferFull) || isDisposition(line)):
			return binding.BadRequest("The body does not begin with the boundary that its Content-Type names.")
		case err != nil:
			return readFailure(err)
		case dashed && len(rest) == 0:
			if r.delimiter == nil {
				r.delimiter = append(lineBreak(line), r.dashes...)
			}
			return nil
		case r.delimiter != nil:
			return binding.BadRequest("The body has a malformed boundary line.")
		}
	}
}

// isDisposition reports whether a line of the preamble is a part's header, which
// shows that the boundary before it is misspelt and the part would be lost.
func isDisposition(line []byte) bool {
	key, _, _ := bytes.Cut(line, []byte(":"))
	return bytes.EqualFold(bytes.TrimSpace(key), []byte("Content-Disposition"))
}

func lineBreak(line []byte) []byte {
	if bytes.HasSuffix(line, []byte("\r\n")) {
		return []byte("\r\n")
	}
	return []byte("\n")
}

// isBoundary reports whether b, which is at least two bytes longer than the
// dashes, begins with the boundary and not merely with a longer word.
func (r *Reader) isBoundary(b []byte) bool {
	rest, ok := bytes.CutPrefix(b, r.dashes)
	return ok && (bytes.ContainsAny(rest[:1], " \t\r\n") || string(rest[:2]) == "--")
}

// scan finds more of the current part's content, or its end.
func (r *Reader) scan() error {
	// A whole body has at least a delimiter and two bytes still to come.
	if _, err := r.in.Peek(len(r.delimiter) + 2); err != nil {
		return readFailure(err)
	}
	ahead, _ := r.in.Peek(r.in.Buffered())
	switch at := r.findDelimiter(ahead); {
	case at < 0:
		r.content = len(ahead) - len(r.delimiter) + 1
	case at > 0:
		r.content = at
	default:
		_, _ = r.in.Discard(len(r.delimiter) - len(r.dashes))
		r.inPart = false
	}
	return nil
}

// findDelimiter returns the offset of the first delimiter that is a boundary, or
// that is too near the end to tell; else -1. It passes over longer words, each
// of which would otherwise cost a read, and a write to the file.
func (r *Reader) findDelimiter(ahead []byte) int {
	for from := 0; ; {
		at := bytes.Index(ahead[from:], r.delimiter)
		if at < 0 {
			return -1
		}
		end := from + at + len(r.delimiter)
		if end+2 > len(ahead) || r.isBoundary(ahead[end-len(r.dashes):]) {
			return from + at
		}
		from += at + 1
	}
}

// drain reads the epilogue, so that the body's limit holds to the last byte and
// the server can begin to watch for the client's leaving.
func (r *Reader) drain() error {
	if _, err := io.Copy(io.Discard, r.in); err != nil {
		return readFailure(err)
	}
	return nil
}

// content reads the current part as it was sent.
type content struct{ *Reader }

func (c content) Read(p []byte) (int, error) {
	for c.content == 0 {
		if !c.inPart {
			return 0, io.EOF
		}
		if err := c.scan(); err != nil {
			return 0, err
		}
	}
	n, _ := c.in.Read(p[:min(len(p), c.content)])
	c.content -= n
	return n, nil
}

// readFailure is the error of a body that ended before its closing boundary.
func readFailure(err error) error {
	if refusal := inflight.Refusal(err); refusal != nil {
		return refusal
	}
	if tooLarge, ok := errors.AsType[*http.MaxBytesError](err); ok {
		return BodyTooLarge(tooLarge.Limit)
	}
	if errors.Is(err, os.ErrDeadlineExceeded) {
		return &web.Problem{Status: http.StatusRequestTimeout, Detail: "The upload did not arrive in time."}
	}
	return binding.BadRequest("The upload is cut short or could not be read.")
}
