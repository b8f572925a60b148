package mvc

import (
	"net/http"
	"strings"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/httpx"
)

// admit parses the path. It answers 400 to one that other software might read
// as another path, before any user code sees it.
func (d *dispatcher) admit(f *frame.Frame) bool {
	err := f.Path.Parse(f.R.URL)
	if err != nil {
		d.exceptions.AnswerPlainly(f, binding.BadRequest("The request is refused: %v.", err))
	}
	return err == nil
}

// crossOrigin reports whether r is a write that a browser sends on behalf of another site.
func (d *dispatcher) crossOrigin(r *http.Request) bool {
	if r.Method == http.MethodGet || r.Header["Sec-Fetch-Site"] == nil && r.Header["Origin"] == nil {
		return false
	}
	return d.origins.Check(r) != nil && !httpx.CrossOriginPermitted(r)
}

func errCrossOrigin() error {
	return &Problem{Status: http.StatusForbidden, Detail: "Cross-origin writes are refused, unless Config.TrustedOrigins lists the origin or filter.CORS allows the request."}
}

func trust(origins []string, report diag.Reporter) *http.CrossOriginProtection {
	protection := http.NewCrossOriginProtection()
	for _, origin := range origins {
		if bare, ok := httpx.WithoutDefaultPort(origin); ok {
			report.Addf("TrustedOrigins: %q matches nothing, as browsers leave out that port; write %s", origin, bare)
		} else if strings.Contains(origin, "*") {
			report.Addf("TrustedOrigins: %q has a wildcard, which matches nothing; list each origin, such as https://app.example.com", origin)
		} else if err := protection.AddTrustedOrigin(strings.ToLower(origin)); err != nil {
			report.Addf("TrustedOrigins: %w; write a scheme and a host, such as https://app.example.com", err)
		}
	}
	return protection
}
