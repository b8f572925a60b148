package assets

import (
	"cmp"
	"io/fs"
	"net/http"
	"strconv"
	"strings"

	"github.com/mvc/mvc"
)

// twins are the compressed copies that a build may have put beside a file, the preferred one first.
var twins = []struct{ extension, encoding string }{{".br", "br"}, {".gz", "gzip"}}

// chooseTwin changes choice to the twin of its file that the client likes best, if any.
// asked is the name that the request has.
func chooseTwin(choice *mvc.FileChoice, fsys fs.FS, r *http.Request, asked string) {
	name := cmp.Or(choice.Name, asked)
	if regularFile(fsys, name) == nil {
		return
	}
	accepted := strings.Join(r.Header.Values("Accept-Encoding"), ",")
	plain, _ := listedQuality(accepted, "identity")
	best := 0.0
	for _, twin := range twins {
		if regularFile(fsys, name+twin.extension) == nil {
			continue
		}
		choice.Header.Set("Vary", "Accept-Encoding")
		q, listed := listedQuality(accepted, twin.encoding)
		if !listed {
			q, _ = listedQuality(accepted, "*")
		}
		if q > best && q >= plain {
			best = q
			choice.Name = name + twin.extension
			choice.Header.Set("Content-Encoding", twin.encoding)
		}
	}
}

// listedQuality returns the weight that an Accept-Encoding gives an encoding. A malformed one is 0.
func listedQuality(accepted, encoding string) (q float64, listed bool) {
	for item := range strings.SplitSeq(strings.ToLower(accepted), ",") {
		name, weight, weighted := strings.Cut(item, ";")
		if strings.TrimSpace(name) != encoding {
			continue
		}
		if !weighted {
			return 1, true
		}
		q, _ = strconv.ParseFloat(strings.TrimPrefix(strings.TrimSpace(weight), "q="), 64)
		return q, true
	}
	return 0, false
}
