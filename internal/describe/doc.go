// Package describe is the source of App.Routes, App.Explain and the OpenAPI
// document. [App] lists what start-up compiled, and [Explainer] says what would
// happen to one request. Serving a request uses neither, except for the 404 page
// of Config.Development.
package describe
