package idempotency

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"mime"
	"mime/multipart"
	"net/http"
	"net/textproto"
	"slices"
	"strings"

	"github.com/mvc/mvc"
)

// The defaults of the mvc.Config fields with these names.
const (
	defaultMaxBodyBytes      = 10 << 20
	defaultUploadMemoryBytes = 1 << 20
	defaultMaxParts          = 1000
)

// fingerprinter hashes what makes a request to one route a repeat of another. Fingerprints
// are stored, so a change to what is hashed is a new version of the stored format.
type fingerprinter struct {
	// route tells the route from others of the same method and path.
	route []byte
	// bodyBytes and uploadBytes are the largest body and multipart body that are held in
	// memory. A larger one goes to a temporary file in dir.
	bodyBytes, uploadBytes int64
	dir                    string
	maxParts               int
}

func newFingerprinter(cfg mvc.Config, r *mvc.RouteSetup, conditions string) fingerprinter {
	p := fingerprinter{
		route:       appendTexts(nil, cfg.Prefix, conditions),
		bodyBytes:   defaultMaxBodyBytes,
		uploadBytes: cmp.Or(cfg.UploadMemoryBytes, defaultUploadMemoryBytes),
		dir:         cfg.UploadDir,
		maxParts:    cmp.Or(cfg.MaxParts, defaultMaxParts),
	}
	if r.Tag("maxBody") != "" { // the method may well read its body as a stream
		p.bodyBytes = p.uploadBytes
	}
	return p
}

// conditionsOf returns what selects r beside its method and path, and notes it in taken. The
// handler's name may change with a release, so it counts only if the tags equal an earlier
// route's, as when just the conditions of their controllers differ.
func conditionsOf(r *mvc.RouteSetup, taken map[string]bool) string {
	conditions := string(appendTexts(nil, r.Tag("version"), r.Tag("consumes"), r.Tag("produces"), r.Tag("headers"), r.Tag("params")))
	id := fmt.Sprint(r.Methods(), r.Pattern(), conditions)
	if method := r.HandlerMethod(); taken[id] && method != nil {
		return conditions + method.Name()
	}
	taken[id] = true
	return conditions
}

// fingerprint reads the whole request, and leaves its body for the method. If that
// takes a temporary file, it is put in spooled, even beside an error.
func (p *fingerprinter) fingerprint(x *mvc.Exchange, spooled *spool) (string, error) {
	r := x.Request()
	body, err := p.hashBody(x, spooled)
	if err != nil {
		return "", err
	}
	sum := sha256.Sum256(appendTexts(slices.Clone(p.route), r.Method, r.URL.EscapedPath(), r.URL.RawQuery, body))
	return hex.EncodeToString(sum[:]), nil
}

func (p *fingerprinter) hashBody(x *mvc.Exchange, spooled *spool) (string, error) {
	r := x.Request()
	if hasParsedForm(r) { // a params condition, a filter or an interceptor has used the body up
		return hashParsedForm(r.MultipartForm)
	}
	body, err := p.readBody(x, spooled)
	if err != nil {
		return "", err
	}
	if boundary := boundaryOf(r); boundary != "" {
		if parts, ok := p.readParts(multipart.NewReader(fromStart(body), boundary)); ok {
			return hashParts(parts), nil
		}
	}
	sum, err := hashOf(fromStart(body))
	return "bytes" + sum, err
}

// readBody returns the body, from memory or from spooled.
func (p *fingerprinter) readBody(x *mvc.Exchange, spooled *spool) (*io.SectionReader, error) {
	if spooled.body != nil { // the search for _once has read it
		return spooled.body, nil
	}
	data, fits, err := mvc.PeekBody(x, p.memoryBytes(x.Request()))
	switch {
	case err != nil:
		return nil, err
	case fits:
		return io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data))), nil
	default:
		return spooled.fill(x.Request(), p.dir)
	}
}

// memoryBytes returns the size up to which the body of r is held in memory.
func (p *fingerprinter) memoryBytes(r *http.Request) int64 {
	if boundaryOf(r) != "" {
		return p.uploadBytes
	}
	return p.bodyBytes
}

// hasParsedForm reports whether r.MultipartForm has the body's parts. Request.MultipartReader
// leaves an empty form there as a mark, which only ParseMultipartForm can tell from a real one.
func hasParsedForm(r *http.Request) bool {
	return r.MultipartForm != nil && r.ParseMultipartForm(0) == nil //nolint:gosec // with a form, it reads nothing
}

// boundaryOf returns the boundary of a multipart body, else "".
func boundaryOf(r *http.Request) string {
	mediaType, params, _ := mime.ParseMediaType(r.Header.Get("Content-Type"))
	if !strings.HasPrefix(mediaType, "multipart/") {
		return ""
	}
	return params["boundary"]
}

// part is one part of a multipart body.
type part struct{ name, sum string }

// readParts reports false for a body that is malformed or has too many parts. That
// one is compared by its bytes, and it is for the handler to refuse it.
func (p *fingerprinter) readParts(body *multipart.Reader) ([]part, bool) {
	var parts []part
	for len(parts) <= p.maxParts {
		next, err := body.NextRawPart()
		if err != nil {
			return parts, err == io.EOF //nolint:errorlint // a wrapped EOF is a body that is cut short
		}
		each, err := hashPart(next.FormName(), next.Header, next)
		if err != nil {
			break
		}
		parts = append(parts, each)
	}
	return nil, false
}

func hashParsedForm(form *multipart.Form) (string, error) {
	var parts []part
	for name, texts := range form.Value {
		for _, text := range texts {
			each, _ := hashPart(name, nil, strings.NewReader(text)) // which cannot fail
			parts = append(parts, each)
		}
	}
	for name, files := range form.File {
		for _, header := range files {
			each, err := hashFile(name, header)
			if err != nil {
				return "", err
			}
			parts = append(parts, each)
		}
	}
	return hashParts(parts), nil
}

func hashFile(name string, header *multipart.FileHeader) (part, error) {
	file, err := header.Open()
	if errors.Is(err, fs.ErrNotExist) { // it broke the rule maxsize, and was not stored
		return hashPart(name, header.Header, strings.NewReader(fmt.Sprint("dropped ", header.Size)))
	}
	if err != nil {
		return part{}, err
	}
	each, err := hashPart(name, header.Header, file)
	return each, cmp.Or(err, file.Close())
}

// hashPart hashes the name too, so that a part takes little memory however long that is.
func hashPart(name string, header textproto.MIMEHeader, content io.Reader) (part, error) {
	contentSum, err := hashOf(content)
	nameSum := sha256.Sum256([]byte(name))
	sum := sha256.Sum256(appendTexts(appendHeader(nil, http.Header(header)), contentSum))
	return part{name: string(nameSum[:]), sum: string(sum[:])}, err
}

// hashParts keeps the order only among the parts of one name, as binding does. A client
// that builds its form from a map sends the names in another order each time.
func hashParts(parts []part) string {
	slices.SortStableFunc(parts, func(a, b part) int { return strings.Compare(a.name, b.name) })
	h := sha256.New()
	for _, each := range parts {
		h.Write([]byte(each.name + each.sum))
	}
	return "parts" + string(h.Sum(nil))
}

func hashOf(r io.Reader) (string, error) {
	h := sha256.New()
	_, err := io.CopyBuffer(h, r, make([]byte, 4<<10))
	return string(h.Sum(nil)), err
}

func fromStart(r *io.SectionReader) io.Reader { return io.NewSectionReader(r, 0, r.Size()) }
