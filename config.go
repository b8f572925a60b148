package mvc

import (
	"cmp"
	"io/fs"
	"log/slog"
	"math"
	"net/http"
	"net/url"
	"os"
	"reflect"
	"strings"

	"github.com/mvc/mvc/inject"
	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/httpx"
	"github.com/mvc/mvc/internal/inflight"
	"github.com/mvc/mvc/internal/input/upload"
	"github.com/mvc/mvc/internal/opaque"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/reflectx"
)

// Config is an application's settings. The zero Config is safe: input is
// bounded, cross-origin writes are refused, and no error's text is sent.
type Config struct {
	// Name is the application's name in the log. The default is "app".
	Name string
	// Prefix is the path that the application is served under, such as /shop. It
	// is stripped before routing, and added to redirects and links.
	Prefix string
	// BaseURL is the scheme and host at which users reach the application, such as
	// https://shop.example.com. The template function absurl puts it before a link,
	// and stops start-up without it. A path belongs in Prefix.
	BaseURL string

	// Parent supplies the components and settings that the application lacks,
	// and its filters, interceptors and advice apply too.
	Parent inject.Parent
	// ConfigFS holds the settings files. The default is the working directory. For
	// /etc/shop/shop.properties, pass os.DirFS("/etc/shop").
	ConfigFS fs.FS
	// ConfigLocations are the .properties files that value tags read. Of two with
	// the same key, the later wins. Each must exist.
	ConfigLocations []string
	// Namespace names the file that is read, if it exists, when there are no
	// ConfigLocations: <Namespace>.properties. The default is <Name>-servlet.
	Namespace string

	// Logger gets a record of start-up and of each request that fails on the
	// server's side. At DEBUG it gets a few lines for every request, and more at
	// [LevelTrace]. The default is slog.Default().
	Logger *slog.Logger
	// LogRequestDetails shows parameters and headers in those lines, passwords
	// included. Authorization and cookies are never shown.
	LogRequestDetails bool
	// Development shows edits to templates, messages, themes and assets at the next
	// request, shows a browser the cause of a failure (the template's line, or the
	// stack), and lists the nearest routes in a 404. Never set it where strangers
	// can reach the application.
	Development bool

	// TrustedOrigins are the other sites, such as https://app.example.com,
	// whose pages may send this one POST, PUT, PATCH and DELETE requests.
	TrustedOrigins []string
	// RedirectHosts are the other hosts that a redirect may lead to, each with
	// or without a port.
	RedirectHosts []string

	// DefaultHandler serves the requests that nothing else is mapped to.
	//
	// Interceptors apply to it. A file that [Static] lacks stays a 404.
	DefaultHandler http.Handler
	// ErrorIfNoHandlerFound sends a [*NoHandlerError] through the resolvers and
	// advice. Without it, a 404 skips them. It cannot be set beside DefaultHandler.
	ErrorIfNoHandlerFound bool
	// ErrorPath is where a failure is dispatched that no exception handler or
	// resolver handled: as GET, without your interceptors, with its status kept and
	// x.Err() set. A request for the path itself is 404.
	//
	// It also gets routing failures such as 404, and 4xx and 5xx results with neither body nor
	// view. It does not get a browser's failure that has a ViewFor or the Development page, that of
	// a client that has disconnected, or a response that user code wrote itself.
	//
	// The dispatch has no body or query. The failure's headers, such as Allow, stay. With
	// produces:"text/html" on the route, clients that refuse HTML get their problem. To respond
	// with a problem, return a Problem: a *Problem is the method's error.
	ErrorPath string

	// MaxBodyBytes limits a request's body, whoever reads it. The default is
	// 10 MiB. A route's maxBody tag replaces it.
	MaxBodyBytes int64
	// MaxUploadBytes is MaxBodyBytes for multipart bodies. The default is 64 MiB.
	MaxUploadBytes int64
	// MaxFileBytes limits one uploaded file. By default only MaxUploadBytes does.
	MaxFileBytes int64
	// MaxParts limits the parts of a multipart body, text fields included. The default is 1,000.
	MaxParts int
	// UploadMemoryBytes is how much of a request's files is kept in memory; the
	// rest goes to temporary files. The default is 1 MiB.
	UploadMemoryBytes int64
	// UploadDir is the folder of those files. The default is os.TempDir().
	UploadDir string
	// MaxBodyDepth limits how deep JSON and XML nest. The default is 200.
	MaxBodyDepth int
	// MaxBodyValues limits the values in JSON and XML. The default is 1,000,000,
	// and rises in proportion with a body limit above 10 MiB.
	//
	// Once set, it rises only with a route's higher maxBody. In XML, elements and attributes count.
	MaxBodyValues int
	// MaxFormKeys limits the keys of a query or a form, repeated ones included, and
	// the items of a field with a split tag. The default is 10,000.
	MaxFormKeys int
	// MaxFormDepth limits the levels of a nested key. The default is 16.
	MaxFormDepth int
	// MaxFormRows limits the rows of one list in a query or a form, whatever
	// their indices. The default is 1,000.
	MaxFormRows int
	// MaxBindFactor and MaxBindBytes limit the memory that binding may fill,
	// judged by the sizes of the types: MaxBindFactor times the size of the
	// input, plus MaxBindBytes. The defaults are 32 and 16 MiB.
	//
	// These are charged:
	//   - A list, or the target of a pointer: its size, rounded up as the allocator does. A list
	//     that may be large is counted first, and allocated once.
	//   - A map, also an object in an any: its slots, used or not. It has at least eight, so
	//     {"a":1} in an any takes about 400 bytes.
	//   - A default, the exponent of a big number: what they allocate.
	//   - A member of an object in a merge patch: 400 bytes, to a second budget of the same size.
	//   - A type with its own UnmarshalJSON, UnmarshalXML or UnmarshalText: its size and its text.
	//     What else the method allocates is not seen.
	//   - A list that another JSON library reads: up to three times its size, as it grows while it
	//     is read.
	//
	// The nested keys of a form are not charged: MaxFormKeys and MaxFormDepth bound them. All
	// parameters and calls of x.Bind share one budget for the query and the form. A method that
	// takes both a Body and a query with nested keys or large items gives each half of
	// MaxBindBytes.
	MaxBindFactor, MaxBindBytes int64
	// MaxInFlightBytes limits the memory of all the bodies that the application is
	// reading and binding at once. Past it, a request gets 503 with Retry-After. A
	// body of up to 64 KiB always passes, and so does a larger one that is alone.
	// The default is 512 MiB.
	//
	// A body whose Content-Length is more than is free is refused unread. A refused request gives
	// back its part at once. These are counted:
	//   - JSON, XML or a form: the text, twice while its pieces are joined, and what binding fills.
	//   - A body for another converter: twice its size.
	//   - A multipart form: its texts, its parts' headers, and its files up to UploadMemoryBytes.
	//   - What your code reads from r.Body into new memory, as io.ReadAll does, up to the larger of
	//     MaxBodyBytes and MaxUploadBytes. A read without room fails with an error that gives the
	//     503 when a handler or an interceptor returns it.
	//
	// What your code reads through one buffer, as io.Copy does, is not counted.
	MaxInFlightBytes int64
	// MaxFieldErrors limits the field errors in one response. The default is 100.
	MaxFieldErrors int
}

// LevelTrace is slog.LevelDebug - 4, at which headers, interceptors and
// arguments are logged.
const LevelTrace slog.Level = frame.LevelTrace

func (c *Config) name() string { return cmp.Or(c.Name, "app") }

func (c *Config) prefix(report diag.Reporter) plan.Prefix {
	prefix, ok := plan.ParsePrefix(c.Prefix)
	if !ok {
		report.Addf("Prefix %q is not a plain path; write whole segments, decoded, such as /shop", c.Prefix)
	}
	return prefix
}

// baseURL returns BaseURL as the start of a link, without a trailing slash.
func (c *Config) baseURL(report diag.Reporter) string {
	if c.BaseURL == "" {
		return ""
	}
	u, err := url.Parse(c.BaseURL)
	switch {
	case err != nil || (u.Scheme != "http" && u.Scheme != "https") || u.Hostname() == "" || strings.ContainsAny(u.Host, `*"'<>`):
		report.Addf("BaseURL %q is not a site's address; write a scheme and a host, such as https://shop.example.com", c.BaseURL)
		return c.BaseURL
	case u.User != nil:
		report.Addf("BaseURL has a user's name, which every link would show; write %s://%s", u.Scheme, u.Host)
	case (u.Path != "" && u.Path != "/") || strings.ContainsAny(c.BaseURL, "?#"):
		report.Addf("BaseURL %q has more than a scheme and a host; write %s://%s, and put a path in Prefix", c.BaseURL, u.Scheme, u.Host)
	}
	return u.Scheme + "://" + u.Host
}

const defaultBodyBytes = 10 << 20

func (c *Config) limits(report diag.Reporter) plan.Limits {
	bodyBytes := limit(c.MaxBodyBytes, defaultBodyBytes, "MaxBodyBytes", report)
	values := int(min(1e6*max(1, float64(bodyBytes)/defaultBodyBytes), math.MaxInt32))
	return plan.Limits{
		BodyBytes:   bodyBytes,
		UploadBytes: limit(c.MaxUploadBytes, 64<<20, "MaxUploadBytes", report),
		BodyDepth:   limit(c.MaxBodyDepth, 200, "MaxBodyDepth", report),
		BodyValues:  limit(c.MaxBodyValues, values, "MaxBodyValues", report),
		FormKeys:    limit(c.MaxFormKeys, 10_000, "MaxFormKeys", report),
		FormDepth:   limit(c.MaxFormDepth, 16, "MaxFormDepth", report),
		FormRows:    limit(c.MaxFormRows, 1000, "MaxFormRows", report),
		FieldErrors: limit(c.MaxFieldErrors, 100, "MaxFieldErrors", report),
		InFlight:    inflight.NewLimit(limit(c.MaxInFlightBytes, 512<<20, "MaxInFlightBytes", report)),
		Upload: upload.Limits{
			FileBytes:   limit(c.MaxFileBytes, math.MaxInt64/2, "MaxFileBytes", report),
			Parts:       limit(c.MaxParts, 1000, "MaxParts", report),
			MemoryBytes: limit(c.UploadMemoryBytes, 1<<20, "UploadMemoryBytes", report),
			Dir:         c.UploadDir,
		},
		// Capped so that their sum cannot overflow.
		BindFactor: min(limit(c.MaxBindFactor, 32, "MaxBindFactor", report), 1<<20),
		BindBytes:  min(limit(c.MaxBindBytes, 16<<20, "MaxBindBytes", report), 1<<60),
	}
}

func limit[T int | int64](value, fallback T, name string, report diag.Reporter) T {
	if value < 0 {
		report.Addf("%s is negative; leave it 0 for the default of %d, or raise it", name, fallback)
		return fallback
	}
	return cmp.Or(value, fallback)
}

func (c *Config) check(report diag.Reporter) {
	for _, host := range c.RedirectHosts {
		if host == "" || strings.ContainsAny(host, "/*@ ") {
			report.Addf("RedirectHosts: %q is not a host; write a name such as accounts.example.com, without a scheme or a wildcard", host)
		}
	}
	if c.DefaultHandler != nil && isNilHandler(c.DefaultHandler) {
		report.Addf("DefaultHandler is a nil %s; set it up, or leave the field out", reflectx.TypeName(reflect.TypeOf(c.DefaultHandler)))
	}
	if c.DefaultHandler != nil && c.ErrorIfNoHandlerFound {
		report.Addf("with a DefaultHandler every request has a handler, so ErrorIfNoHandlerFound has no effect; keep one")
	}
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

// configSite is where the mistakes of a Config are reported, given the call of New.
func configSite(call diag.Site) diag.Site {
	return diag.Site{Name: "mvc.Config", Position: call.Position}
}

// files returns the settings files that the Config names.
func (c *Config) files() *opaque.PropertyFiles {
	files := &opaque.PropertyFiles{FS: c.ConfigFS, Names: c.ConfigLocations}
	if files.FS == nil {
		files.FS = os.DirFS(".")
	}
	if len(files.Names) == 0 {
		files.Names = []string{cmp.Or(c.Namespace, c.name()+"-servlet") + ".properties"}
		files.Optional = true
		if c.Namespace == "" && !fs.ValidPath(files.Names[0]) {
			files.Names = nil // Config.Name is free text, and need not make a file's name
		}
	}
	return files
}
