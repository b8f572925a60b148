package openapi

import (
	"slices"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/internal/httpx/mediatype"
	"github.com/mvc/mvc/openapi/internal/apischema"
)

const jsonContent = "application/json"

var delimiters = map[string]string{",": "form", " ": "spaceDelimited", "|": "pipeDelimited"}

// queryStyle says how a field of a query is encoded. It is nil if that is as
// OpenAPI assumes: one key, repeated for a list.
func queryStyle(f field) Object {
	switch style := delimiters[f.Declared.Tag.Get("split")]; {
	case style != "":
		return Object{"style": style, "explode": false}
	case f.Plan.Flat():
		return nil
	default:
		return Object{"style": "deepObject", "explode": true}
	}
}

// formStyle returns the Encoding Object of a field in a form of the given type. It is
// nil where clients need none: for one value, for files and for JSON text.
func formStyle(f field, media mediatype.Type) Object {
	style := queryStyle(f)
	switch {
	case apischema.IsPart(f.Plan):
		return Object{"contentType": jsonContent}
	case f.Plan.Flat() && apischema.NeedsMultipart(f.Plan), needsJSON(f.Plan):
		return nil
	case !isFlatList(f.Plan):
		return style
	case style == nil, media == mediatype.FormData && style["style"] == "spaceDelimited":
		// Unless it is told to repeat the key, swagger-client joins the items with
		// commas. It joins those of a part with %20 in place of a space.
		return Object{"style": "form", "explode": true}
	default:
		return style
	}
}

func isFlatList(p *binding.Plan) bool { return p.Flat() && p.Core().Kind == binding.ListKind }

// needsJSON reports whether a value must be sent as one JSON text. Under deepObject, a
// client writes one level as keys and writes each member as text or JSON. The server
// reads that, unless a member is a list whose JSON could be taken for something else:
// for one item of a list of texts, or for all the rows of a list of lists.
func needsJSON(p *binding.Plan) bool {
	switch core := p.Core(); core.Kind {
	case binding.StructKind:
		return slices.ContainsFunc(core.Fields, func(f *binding.Field) bool { return isFlatList(f.Plan) })
	case binding.MapKind:
		return isFlatList(core.Elem)
	case binding.ListKind:
		return core.Elem.Core().Kind == binding.ListKind
	default:
		return false
	}
}

// schemaHolder returns the object that has a parameter's schema.
func schemaHolder(p Object) Object {
	if media := asObject(asObject(p["content"])[jsonContent]); media != nil {
		return media
	}
	return p
}
