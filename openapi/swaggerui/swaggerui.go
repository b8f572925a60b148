// Package swaggerui serves Swagger UI, the viewer of an OpenAPI document, from the
// program's binary. The page loads nothing from another site.
//
//	app, err := mvc.New(mvc.Config{}, &Orders{},
//		openapi.Endpoint("/openapi.json", openapi.Info{Title: "Orders", Version: "1.0"}),
//		swaggerui.Endpoint("/docs", "/openapi.json"))
package swaggerui

import (
	"fmt"
	"html"
	"net/http"
	"net/url"
	"strings"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/describe"
	"github.com/mvc/mvc/internal/diag"
)

// Endpoint returns a component that shows the viewer to GET requests for path, with or
// without a trailing slash, and serves its files below that. documentPath is that of an
// openapi.Endpoint. Both are written without Config.Prefix.
//
// It is a route like that of mvc.Handle: interceptors apply to it, and mvc.Tagged gives it
// tags. The document does not list it.
//
// The viewer's redirect URI for OAuth 2 is oauth2-redirect.html below path.
func Endpoint(path, documentPath string) mvc.Component {
	root := strings.TrimSuffix(path, "/")
	u := &component.URL{
		Pattern: "GET " + root + "/{*file}",
		Handler: &endpoint{Handler: http.NotFoundHandler(), root: root, documentPath: documentPath},
	}
	u.Site = diag.Caller(fmt.Sprintf("swaggerui.Endpoint(%q)", path))
	if !strings.HasPrefix(path, "/") || strings.ContainsAny(path, "{}*?") {
		u.Refuse("%q is not a plain path; write one such as /docs, without a method, a variable or a wildcard", path)
	}
	if !isLocal(documentPath) {
		u.Refuse("the document's path, %q, is not one of this site; write that of its openapi.Endpoint, such as /openapi.json", documentPath)
	}
	return u
}

// isLocal reports whether path begins with one slash. A browser takes two for the start of a host.
func isLocal(path string) bool { return strings.HasPrefix(path, "/") && !strings.HasPrefix(path, "//") }

// endpoint is the route's placeholder handler until start-up has finished and ReadOutline replaces it.
type endpoint struct {
	http.Handler
	root, documentPath string
}

func (e *endpoint) ReadOutline(app *describe.App, _ *diag.List) (http.Handler, error) {
	link := func(path string) string {
		return html.EscapeString(app.Settings.Prefix.Escaped + (&url.URL{Path: path}).EscapedPath())
	}
	documentPath, query, hasQuery := strings.Cut(e.documentPath, "?")
	document := link(documentPath)
	if hasQuery {
		document += "?" + html.EscapeString(query)
	}
	pages := map[string]*file{
		"":                     newFile(htmlType, fmt.Appendf(nil, page, link(e.root), document)),
		"oauth2-redirect.html": newFile(htmlType, []byte(redirectPage)),
	}
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch name := strings.TrimPrefix(r.PathValue("file"), "/"); {
		case pages[name] != nil:
			setPolicy(w.Header())
			pages[name].ServeHTTP(w, r)
		case files[name] != nil:
			files[name]().ServeHTTP(w, r)
		default:
			http.NotFound(w, r)
		}
	}), nil
}

// policy keeps the page to its own files, whatever a description in the document links to.
// It may connect anywhere, since "Try it out" calls the document's servers.
const policy = "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'; connect-src *"

// setPolicy replaces the site's policy, under which the viewer could not work, by its own.
// Browsers put frame-ancestors before X-Frame-Options, so it repeats what that forbids.
func setPolicy(h http.Header) {
	ancestors := "'self'"
	if strings.EqualFold(h.Get("X-Frame-Options"), "DENY") {
		ancestors = "'none'"
	}
	h.Set("Content-Security-Policy", policy+"; frame-ancestors "+ancestors)
}

// page is the format of the viewer's HTML. It takes the escaped URLs of its folder and of the document.
const page = `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>API</title>
<link rel="icon" href="%[1]s/favicon-32x32.png">
<link rel="stylesheet" href="%[1]s/swagger-ui.css">
</head>
<body>
<div id="swagger-ui" data-document="%[2]s"></div>
<script src="%[1]s/swagger-ui-bundle.js"></script>
<script src="%[1]s/start.js"></script>
</body>
</html>
`

// start is the script that starts the viewer. Without validatorUrl: null, the viewer
// may send the document's URL to validator.swagger.io.
const start = `const viewer = SwaggerUIBundle({
  dom_id: "#swagger-ui",
  url: document.getElementById("swagger-ui").dataset.document,
  oauth2RedirectUrl: new URL("oauth2-redirect.html", document.currentScript.src).href,
  validatorUrl: null,
  deepLinking: true,
  onComplete: () => { document.title = viewer.specSelectors.info().get("title") },
});
viewer.initOAuth({ usePkceWithAuthorizationCodeGrant: true });
`

// redirectPage is where an authorization server sends the window that the viewer has opened.
const redirectPage = `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="referrer" content="no-referrer">
<title>Authorization</title>
</head>
<body>
<p>No viewer is waiting for this authorization. Close this window, and begin again with Authorize.</p>
<script src="oauth2-redirect.js"></script>
</body>
</html>
`

// redirect is the script that hands the authorization server's response to the viewer. A code
// comes in the query and a token in the fragment (RFC 6749, 4.1.2 and 4.2.2).
const redirect = `const waiting = window.opener?.swaggerUIRedirectOauth2;
if (waiting) {
  const { auth, state, redirectUrl, callback, errCb } = waiting;
  const isImplicit = auth.schema.get("flow") === "implicit";
  const answer = Object.fromEntries(new URLSearchParams(isImplicit ? location.hash.slice(1) : location.search));
  const fail = message => errCb({ authId: auth.name, source: "auth", level: "error", message });
  if (answer.state !== state) {
    fail("The authorization server did not return the state that was sent.");
  } else if (!(isImplicit ? answer.access_token : answer.code)) {
    fail(answer.error_description || answer.error || "The authorization server granted nothing.");
  } else if (isImplicit) {
    callback({ auth, token: answer, isValid: true, redirectUrl });
  } else {
    auth.code = answer.code;
    callback({ auth, redirectUrl });
  }
  window.close();
}
`
