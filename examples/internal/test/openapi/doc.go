// Package openapi has only tests. They give the document of an application that
// uses every feature to an independent validator, with its requests and responses.
package openapi
