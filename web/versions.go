package web

// Versions is the component that says where a request names its API version. The
// route tag version then chooses between routes that have the same path:
// version:"2" takes that version, and version:"1.2+" that and every later known one.
// A version is known if a route or Default names it. Parts compare as numbers, and 2 is 2.0.
//
// Of the routes that fit, the highest wins. One without the tag comes last, and also
// takes a request without a version. On a path where some route has the tag, an unknown
// version is 400, and so is a missing one that no route takes; a known version that no
// route takes is 404. Responses of such a path vary by Header.
//
// Those errors list the versions that would do. An unknown version is 400 even if a route
// has no tag. A less specific pattern is tried before the other two errors, so a new
// /users/me in version 2 leaves version 1 with /users/{id}. Two routes of one version,
// such as 2 and 2+, stop start-up unless another condition tells them apart.
//
// 405 and OPTIONS need no version; for a known one, Allow has that version's methods. A
// CORS preflight is never refused for its version, but Header must be among the filter's
// AllowedHeaders. A forward keeps the version, unless it came from the query and the
// target's query names another. Under Config.ErrorPath, the route that fits shows the
// failure, or else the highest.
//
// Each route has a name of its own, and [Exchange.URL] adds no version; pass one as a
// query pair. Info.APIVersion chooses the version of the OpenAPI document. If a component
// claims the tag version, the tag is that component's and chooses no route.
type Versions struct {
	// Header and Query name a header and a query key, of which at least one must
	// be set. The header comes first. A strict route takes the query key.
	Header, Query string
	// Default is the version of a request that names none. It may be empty.
	Default string
}
