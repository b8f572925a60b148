package plan

// NearestKey is the member of a 404's problem that has a []NearRoute, under
// Config.Development.
const NearestKey = "nearest"

// NearRoute is a route that a request did not take.
type NearRoute struct {
	Route   string `json:"route"`   // GET /users/{id}
	Handler string `json:"handler"` // with its file and line
	Reason  string `json:"reason"`
}
