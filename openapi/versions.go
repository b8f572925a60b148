package openapi

import (
	"reflect"
	"strings"
	"time"

	"github.com/mvc/mvc/internal/tags"
)

// chosenVersion returns the API version that the document describes, or "" if the
// application has none.
func (b *builder) chosenVersion() tags.Version {
	versions := b.app.Settings.Versions
	if versions == nil || len(versions.Known) == 0 {
		if b.APIVersion != "" {
			b.failf("Info.APIVersion is %q, but the application has no versions; remove it, or pass a mvc.Versions and give routes the tag version", b.APIVersion)
		}
		return ""
	}
	if b.APIVersion == "" {
		return versions.Highest()
	}
	version, ok := versions.Find(b.APIVersion)
	if !ok {
		known := make([]string, len(versions.Known))
		for i, each := range versions.Known {
			known[i] = string(each)
		}
		b.failf("Info.APIVersion is %q, which no route has; write one of %s", b.APIVersion, strings.Join(known, ", "))
		return versions.Highest()
	}
	return version
}

// versionParameter returns the parameter that takes a request to the document's
// version of a route. A request may leave it out only if that is the default.
func (b *builder) versionParameter() Object {
	versions := b.app.Settings.Versions
	schema := Object{"type": "string", "enum": []any{string(b.version)}}
	p := Object{"name": versions.Header, "in": "header", "description": "The version of the API.", "schema": schema}
	if versions.Header == "" {
		p["name"], p["in"] = versions.Query, "query"
	}
	if versions.Default != "" && versions.Default.Compare(b.version) == 0 {
		schema["default"] = string(b.version)
	} else {
		p["required"] = true
	}
	return p
}

// describeSunset describes the tag sunset, whose header is sent with every response.
func describeSunset(op *Operation) {
	op.set("deprecated", true)
	op.AddResponseHeader(Header{
		Name:        "Sunset",
		Description: "When the operation is expected to be withdrawn: " + op.route.SunsetHeader + ".",
		Type:        reflect.TypeFor[time.Time](),
	})
}
