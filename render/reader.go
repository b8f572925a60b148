package render

import (
	"fmt"
	"io"
	"net/http"

	"github.com/mvc/mvc/internal/plan"
)

// copyReader sends a reader without buffering it. The header waits for the
// first bytes, so that a reader which fails at once is an ordinary error. One
// that fails later breaks the connection: a clean end would pass for the whole.
func copyReader(f *plan.Frame, contentType []string, r io.Reader) error {
	chunk := make([]byte, 32<<10)
	n, err := r.Read(chunk)
	for n == 0 && err == nil {
		n, err = r.Read(chunk)
	}
	if err != nil && err != io.EOF {
		return fmt.Errorf("mvc: reading the result: %w", err)
	}
	f.W.Header()["Content-Type"] = contentType
	f.WriteHeader(f.Result.Status)
	for f.R.Method != http.MethodHead {
		if _, gone := f.W.Write(chunk[:n]); gone != nil || err == io.EOF {
			break
		}
		if err != nil {
			f.Abort = true
			return fmt.Errorf("mvc: reading the result: %w", err)
		}
		n, err = r.Read(chunk)
	}
	return nil
}
