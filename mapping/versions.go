package mapping

import (
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/httpx"
	"github.com/mvc/mvc/internal/httpx/mediatype"
	"github.com/mvc/mvc/internal/input"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/internal/tags"
	"github.com/mvc/mvc/web"
)

// Versions reads the component mvc.Versions, and marks the routes whose paths
// have versions. It returns nil if there is no such component.
func Versions(routes []*plan.Route, components []*component.Component, claimants component.Claimants) *plan.Versions {
	tagged := slices.DeleteFunc(slices.Clone(routes), func(r *plan.Route) bool { return !r.Conditions.Version.Declared() })
	c := component.Chosen[*web.Versions](components, "mvc.Versions")
	if c == nil {
		if len(tagged) > 0 {
			tagged[0].Report.Addf(`it has the tag version, but nothing says where a request names one; pass mvc.Versions{Header: "API-Version"} to mvc.New`)
		}
		return nil
	}
	if owners := claimants["version"]; len(owners) > 0 && !c.Inherited {
		c.Report.Warnf("it chooses no route, because %s claims the tag version; give that component another key, or remove mvc.Versions", owners[0].Site)
	}

	v := readVersions(c)
	patterns := map[string]bool{}
	for _, r := range tagged {
		patterns[r.Pattern.Canonical()] = true
		v.Known = append(v.Known, r.Conditions.Version.From)
	}
	if v.Default != "" {
		v.Known = append(v.Known, v.Default)
	}
	reflectx.Sort(v.Known, tags.Version.Compare)
	v.Known = slices.CompactFunc(v.Known, func(a, b tags.Version) bool { return a.Compare(b) == 0 })
	for _, r := range routes {
		if patterns[r.Pattern.Canonical()] {
			r.OnVersionedPath = true
			r.Use(plan.IsOnVersionedPath)
		}
	}
	return v
}

// readVersions checks the fields of the component c.
func readVersions(c *component.Component) *plan.Versions {
	given, _ := component.As[*web.Versions](c)
	switch {
	case given.Header == "" && given.Query == "":
		c.Report.Addf(`no request could name its version; set Header, as in "API-Version", or Query, or both`)
	case given.Header != "" && !mediatype.IsToken(given.Header):
		c.Report.Addf(`Header %q is not the name of a header; write one such as "API-Version"`, given.Header)
	}
	if strings.ContainsAny(given.Query, "?&=# ") {
		c.Report.Addf(`Query %q is not a key; write only the name, such as "version"`, given.Query)
	}
	fallback, ok := tags.ParseVersion(given.Default)
	if !ok && given.Default != "" {
		c.Report.Addf(`Default %q is not a version; write numbers with dots between them, such as "1" or "1.2"`, given.Default)
	}
	return &plan.Versions{Header: given.Header, HeaderKey: http.CanonicalHeaderKey(given.Header), Query: given.Query, Default: fallback}
}

// askedVersion is the version of a request.
type askedVersion struct {
	// version is a known one, or "" if the request has none or an unknown one.
	version tags.Version
	// in is "header" or "query" if the request names a version, and name is the key there.
	in, name string
}

func (a askedVersion) isNamed() bool   { return a.in != "" }
func (a askedVersion) isUnknown() bool { return a.isNamed() && a.version == "" }

// versionOf returns the version that the request names, or else the default. An
// empty value names none. Its error is that of a query which cannot be read.
func versionOf(f *frame.Frame) (askedVersion, error) {
	v := f.App.Versions
	if text := strings.TrimSpace(httpx.FirstValue(f.R.Header, v.HeaderKey)); text != "" {
		version, _ := v.Find(text)
		return askedVersion{version, "header", v.Header}, nil
	}
	if v.Query == "" {
		return askedVersion{version: v.Default}, nil
	}
	query, err := input.Query(f)
	if f.Dispatch().InErrorPath && query.Raw == "" { // the error dispatch has no query of its own
		query.Raw = f.Original().URL.RawQuery
	}
	if text, _ := query.First(v.Query); text != "" && err == nil {
		version, _ := v.Find(text)
		return askedVersion{version, "query", v.Query}, nil
	}
	return askedVersion{version: v.Default}, err
}

// matchVersion reports whether the request's version lets it take the route, which is on a versioned path.
func (c *candidate) matchVersion(f *frame.Frame) (bool, error) {
	asked, err := versionOf(f)
	fits := c.route.Conditions.Version.Includes(asked.version)
	switch {
	case takesAnyVersion(f):
		c.otherVersion = !fits
		return true, nil
	case err != nil:
		return false, err
	case asked.isUnknown():
		return false, binding.BadRequest("The %s %s names no version of this API, which has %s.", asked.place(), asked.name, joinVersions(f.App.Versions.Known))
	default:
		return fits, nil
	}
}

func (a askedVersion) place() string {
	if a.in == "query" {
		return "query parameter"
	}
	return a.in
}

// takesAnyVersion reports whether the request must not fail for its version. A browser
// leaves the header out of a preflight, and the error path may be showing that very failure.
func takesAnyVersion(f *frame.Frame) bool {
	isPreflight := f.R.Method == http.MethodOptions && f.R.Header["Access-Control-Request-Method"] != nil
	return isPreflight || f.Dispatch().InErrorPath
}

// varyByVersion notes that the response depends on the version's header. A cache's key has the query already.
func varyByVersion(f *frame.Frame) {
	if name := f.App.Versions.Header; name != "" {
		f.Lazy().VaryBy(name)
	}
}

// inAskedVersion returns those of a path's routes that count for the header Allow: the ones
// in the request's version, or else all. Its error is the 404 of a named version that has none.
func inAskedVersion(f *frame.Frame, routes []*plan.Route) ([]*plan.Route, error) {
	if f.App.Versions == nil || takesAnyVersion(f) {
		return routes, nil
	}
	asked, _ := versionOf(f) // a query that cannot be read names no version
	fitting := slices.DeleteFunc(slices.Clone(routes), func(r *plan.Route) bool { return !r.Conditions.Version.Includes(asked.version) })
	switch {
	case asked.version == "":
		return routes, nil
	case len(fitting) > 0:
		return fitting, nil
	case asked.isNamed():
		return nil, noSuchVersion(f, routes)
	default:
		return routes, nil
	}
}

// noSuchVersion returns the error for a request that has no version, or a known one that
// none of routes takes. Its text has only the application's own words.
func noSuchVersion(f *frame.Frame, routes []*plan.Route) error {
	v := f.App.Versions
	offered := slices.DeleteFunc(slices.Clone(v.Known), func(version tags.Version) bool {
		return !slices.ContainsFunc(routes, func(r *plan.Route) bool { return r.Conditions.Version.Includes(version) })
	})
	asked, _ := versionOf(f) // Match would have returned any error
	if asked.version == "" {
		return binding.BadRequest("The request must name its API version in %s. This resource has %s.", formatPlaces(v), joinVersions(offered))
	}
	return &web.Problem{
		Status: http.StatusNotFound,
		Detail: fmt.Sprintf("Version %s of the API does not have this; name %s in %s.", asked.version, joinVersions(offered), formatPlaces(v)),
	}
}

// DescribeVersion says in a sentence which version a request has, for App.Explain.
// It quotes nothing from the request.
func DescribeVersion(f *frame.Frame) string {
	switch asked, err := versionOf(f); {
	case err != nil:
		return "Its version cannot be read from the query."
	case asked.isUnknown():
		return fmt.Sprintf("It asks for an unknown version, in the %s %s.", asked.place(), asked.name)
	case asked.isNamed():
		return fmt.Sprintf("It asks for version %s, in the %s %s.", asked.version, asked.place(), asked.name)
	case asked.version != "":
		return fmt.Sprintf("It names no version, so it gets the default, %s.", asked.version)
	default:
		return "It names no version, and there is no default."
	}
}

// formatPlaces says where a request names its version.
func formatPlaces(v *plan.Versions) string {
	var places []string
	if v.Header != "" {
		places = append(places, "the header "+v.Header)
	}
	if v.Query != "" {
		places = append(places, "the query parameter "+v.Query)
	}
	return strings.Join(places, " or ")
}

// joinVersions returns "version 1", or "version 1, 1.2 or 2".
func joinVersions(versions []tags.Version) string {
	var b strings.Builder
	b.WriteString("version ")
	for i, version := range versions {
		switch {
		case i == 0:
		case i == len(versions)-1:
			b.WriteString(" or ")
		default:
			b.WriteString(", ")
		}
		b.WriteString(string(version))
	}
	return b.String()
}
