// Package render has the view resolvers and views that an application passes to
// mvc.New:
//
//	app, err := mvc.New(mvc.Config{}, &Pages{}, render.Templates(files))
//
// [Templates] resolves views to html/template files, and [Views] to those of any
// other engine. [Bundle] defines views in .properties files, [Negotiating] picks
// one by media type, such as [JSON] or [XML], and [Cached] keeps what a resolver
// of your own has made. [CSV] is the message converter for text/csv.
//
// [Helper] gives templates a function that sees the request. mvc.New checks each
// template against the type of its data, and [Expect] names a type that it cannot see.
//
// It is also the step that turns a [web.Result] into bytes: it negotiates the
// media type, and writes bodies through message converters and pages through
// views. Everything but a reader, a file or a stream is buffered, so that a
// failure can still get an error response.
//
// [New] and [Converters] are wiring for package mvc, and may change in any release.
package render
