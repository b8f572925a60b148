package main

import (
	"net/http"
	"reflect"

	"github.com/swaggest/swgui"
	"github.com/swaggest/swgui/v5emb"

	"github.com/mvc/mvc/openapi"
)

const documentPath = "/openapi.json"

// apiInfo is all of the OpenAPI document that does not come from the controllers.
var apiInfo = openapi.Info{
	Title:       "Conduit",
	Version:     "1.0.0",
	Description: "The API of RealWorld, a small blogging site. Register or sign in to get a token.",
	SecuritySchemes: map[string]openapi.SecurityScheme{
		"token": {Type: "apiKey", In: "header", Name: "Authorization", Description: "The word `Token`, a space, and the token."},
	},
	Amend: describeSignIn,
}

// describeSignIn reads an operation's security off its handler's parameters, so
// that the document cannot disagree with what is enforced.
func describeSignIn(op *openapi.Operation) {
	token := openapi.Object{"token": []string{}}
	anonymous := openapi.Object{}
	for parameter := range op.Handler.Method().Type.Ins() {
		switch parameter {
		case reflect.TypeFor[CurrentUser]():
			op.Object["security"] = []openapi.Object{token}
		case reflect.TypeFor[Viewer]():
			op.Object["security"] = []openapi.Object{token, anonymous}
		}
	}
}

// docsPage is Swagger UI, served under /docs. Its files are in the binary.
func docsPage() http.Handler {
	return v5emb.NewHandlerWithConfig(swgui.Config{
		Title: apiInfo.Title, SwaggerJSON: documentPath, BasePath: "/docs",
		SettingsUI: map[string]string{"defaultModelsExpandDepth": "1"}, // lists the schemas
	})
}
