package tags

// The sources of a field, as its tag and its errors name them.
const (
	InPath    = "path"
	InQuery   = "query"
	InHeader  = "header"
	InCookie  = "cookie"
	InForm    = "form"
	InMatrix  = "matrix"
	InSession = "session"
)

// Sources are the keys that say where in a request a field's value is.
var Sources = []string{InPath, InQuery, InHeader, InCookie, InForm, InMatrix, InSession}
