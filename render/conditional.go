package render

import (
	"net/http"
	"strings"

	"github.com/mvc/mvc/internal/httpx"
	"github.com/mvc/mvc/internal/plan"
)

// conditional answers a conditional GET or HEAD from the result's validators,
// and reports whether the request ends here.
func conditional(f *plan.Frame) (bool, error) {
	if len(f.Result.Header) == 0 || !hasValidator(f.Result.Header) {
		return false, nil
	}
	header := f.W.Header()
	etag := httpx.QuoteETag(plan.First(header, "Etag"))
	modTime, _ := http.ParseTime(plan.First(header, "Last-Modified"))
	if etag != "" {
		header["Etag"] = []string{etag}
	}
	if etag == "" && modTime.IsZero() || f.Result.Status != http.StatusOK || !f.Reads() || f.Err != nil {
		return false, nil
	}
	err := f.CheckPreconditions(etag, modTime)
	if err == plan.ErrNotModified { //nolint:errorlint // returned as it is
		f.NotModified()
		return true, nil
	}
	return err != nil, err
}

// hasValidator allows for keys that an interceptor has put in the map as it spells them.
func hasValidator(h http.Header) bool {
	for key := range h {
		if strings.EqualFold(key, "Etag") || strings.EqualFold(key, "Last-Modified") {
			return true
		}
	}
	return false
}
