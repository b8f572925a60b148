package bench

import "strings"

// Route is an entry of the routing scenario, with parameters written {name}.
type Route struct{ Method, Path string }

var resources = []string{
	"orgs", "orders", "projects", "products", "payments",
	"pipelines", "teams", "tickets", "invoices", "datasets",
}

// resourceRoutes are the routes of one resource.
var resourceRoutes = []Route{
	{"GET", ""},
	{"POST", ""},
	{"GET", "/search"},
	{"GET", "/stats/daily"},
	{"GET", "/{id}"},
	{"PUT", "/{id}"},
	{"PATCH", "/{id}"},
	{"DELETE", "/{id}"},
	{"GET", "/{id}/members"},
	{"GET", "/{id}/comments"},
	{"POST", "/{id}/comments"},
	{"POST", "/{id}/actions/archive"},
	{"PUT", "/{id}/members/{member}"},
	{"DELETE", "/{id}/members/{member}"},
	{"GET", "/{id}/comments/{comment}"},
	{"PATCH", "/{id}/comments/{comment}"},
	{"DELETE", "/{id}/comments/{comment}"},
	{"GET", "/{id}/comments/{comment}/reactions"},
	{"GET", "/{id}/comments/{comment}/reactions/{reaction}"},
	{"DELETE", "/{id}/comments/{comment}/reactions/{reaction}"},
}

// Routes is a generated API of 200 routes: 40 static, 80 with one parameter,
// 60 with two and 20 with three.
var Routes = func() []Route {
	var routes []Route
	for _, s := range resourceRoutes {
		for _, r := range resources {
			routes = append(routes, Route{s.Method, "/api/v1/" + r + s.Path})
		}
	}
	return routes
}()

// ColonPath is the path with parameters written :name.
func (r Route) ColonPath() string {
	return strings.NewReplacer("{", ":", "}", "").Replace(r.Path)
}

// Example is a request path that the route matches.
func (r Route) Example() string {
	return strings.NewReplacer("{id}", "48213", "{member}", "alovelace", "{comment}", "907", "{reaction}", "heart").Replace(r.Path)
}
