// Package openapi describes an application in OpenAPI 3.1, from the same plans
// that serve its requests: no route, parameter or rule is declared twice.
//
// [Endpoint] serves the document, and [Document] returns it. What types cannot
// say comes from the route tags summary, description, errors, security and
// deprecated, the field tags doc and example, and [Info]. A component says what it
// adds to operations by being an [OperationDescriber], and body advice what it
// changes by being a [BodyDescriber].
package openapi

import (
	"errors"
	"fmt"
	"reflect"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/describe"
	"github.com/mvc/mvc/internal/diag"
)

// Object is an object of the document, with the members that the OpenAPI
// specification gives it. Its values are whatever encoding/json can write.
type Object = map[string]any

// Info is what the application itself cannot say about its API.
type Info struct {
	// Title and Version, the API's own, are required.
	Title, Version string
	// APIVersion chooses among the versions that routes have under mvc.Versions. The
	// document has the routes that a request for it reaches. The default is the highest.
	APIVersion string
	// Description may be in Markdown, as all descriptions may.
	Description string
	// Servers are the URLs at which the application is served, without its
	// Config.Prefix. The default is the host that serves the document.
	Servers []string
	// SecuritySchemes are the schemes that security tags may name.
	SecuritySchemes map[string]SecurityScheme
	// Schemas replace those of the types, wherever they are used. Give one for a
	// type with a MarshalJSON method, whose schema would allow anything. It comes before
	// a declaration such as mvc.Enum or mvc.WireType.
	Schemas map[reflect.Type]Object
	// Amend, unless nil, is called with each operation, after each
	// [OperationDescriber], and may change it or leave it out.
	Amend func(*Operation)
}

// SecurityScheme is a way for a client to say who it is. It only describes:
// a scheme of addon/auth, an interceptor or a mvc.Arg must check the credentials.
type SecurityScheme struct {
	// Type is http, apiKey, oauth2, openIdConnect or mutualTLS.
	Type        string `json:"type"`
	Description string `json:"description,omitempty"`
	// Scheme, such as bearer or basic, and BearerFormat, such as JWT, are for http.
	Scheme       string `json:"scheme,omitempty"`
	BearerFormat string `json:"bearerFormat,omitempty"`
	// In, which is header, query or cookie, and Name are for apiKey.
	In   string `json:"in,omitempty"`
	Name string `json:"name,omitempty"`
	// Flows is the OAuth Flows Object of oauth2.
	Flows Object `json:"flows,omitempty"`
	// OpenIDConnectURL is for openIdConnect.
	OpenIDConnectURL string `json:"openIdConnectUrl,omitempty"`
}

// BodyDescriber is a mvc.ResponseBodyAdvice that changes the structure of bodies,
// and says how. Advice without this method is taken to keep their schema.
type BodyDescriber interface {
	// DescribeBody returns the schema of what BeforeBodyWrite makes of a body that
	// has the given one. It is called wherever the advice applies, in the order of
	// the advice. schemaOf is as [Operation.Schema].
	DescribeBody(body Object, schemaOf func(reflect.Type) Object) Object
}

// Document returns the description of app, as JSON. The same application always
// gives the same bytes. The error lists every mistake in info and in the tags.
// Warnings go to the application's log.
//
// # Routes
//
//   - An operationId begins with the route's mvc.Mount prefix.
//   - Config.Prefix is in servers, after each of Info.Servers.
//   - A route for every method is listed as GET, POST, PUT, PATCH and DELETE. Automatic HEAD
//     and OPTIONS are not listed.
//   - A method that OpenAPI 3.1 lacks, such as PURGE, is under x-oai-additionalOperations.
//   - Routes told apart only by conditions or regular expressions are one operation, which
//     requires what all require and allows what any allows.
//   - Patterns that differ only in their variables' names are one path, with the names of the
//     first.
//   - A method that takes the writer and returns nothing has the status 2XX and any body.
//
// # Inputs
//
//   - A path variable; *, ? or **: a path parameter, with its regular expression, in
//     JavaScript's syntax, if it is a string. One with flags or Unicode classes is left out.
//     Unnamed ones are wildcard, wildcard2 and so on.
//   - query, header, cookie; form on GET: a parameter, with its split as its style. Nested keys
//     are deepObject. A list of lists, and a struct or a map with a list of scalars directly in
//     it, is JSON.
//   - matrix: a path parameter in the style matrix, which OpenAPI makes required.
//   - params and headers conditions: parameters, except for !name.
//   - form: one body for all the method's structs: urlencoded or multipart, and only multipart
//     with an upload. Lists repeat their key, unless they have a split. A struct with a file in
//     it is a property for each field, such as scan.file. maxsize is a file's maxLength, and
//     filetype is in its description. A localized fraction is a string.
//   - A JSON part: a property of a multipart body, with the schema of a JSON body and the
//     contentType application/json.
//   - A struct with schema tags: a parameter or a form's property for each key: address.city.
//     Of a list of structs, only the first row: lines.0.sku.
//   - mvc.Body[T]: a body for each type in consumes, required unless T is a pointer.
//   - mvc.MergePatch[T]: a body of application/merge-patch+json or application/json. Its
//     schema, such as BookPatch, requires nothing outside arrays, has no defaults, and allows
//     null for each member.
//   - session; the headers Accept, Authorization, Content-Type and Host: nothing. Describe
//     Authorization by a security scheme.
func Document(app *mvc.App, info Info) ([]byte, error) {
	if app == nil || describe.Of(app) == nil {
		return nil, errors.New("openapi: there is no application; pass one that mvc.New has made")
	}
	outline := describe.Of(app)
	var found diag.List
	document, err := buildDocument(outline, info, &found)
	for _, warning := range found.Warnings() {
		outline.Settings.Log().Warn("openapi: "+warning.Error(), "app", outline.Settings.Name)
	}
	if err != nil {
		return nil, fmt.Errorf("openapi: %w", err)
	}
	return document, nil
}
