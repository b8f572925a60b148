package openapi

import (
	"reflect"
	"slices"

	"github.com/mvc/mvc/openapi/internal/apischema"
)

// mergeOperations makes op describe other too. OpenAPI has one operation for a
// path and a method, where conditions may tell several routes apart.
func mergeOperations(op, other Object) {
	mergeText(op, other, "summary", "; ")
	mergeText(op, other, "description", "\n\n")
	if other["deprecated"] != true {
		delete(op, "deprecated")
	}
	if op["security"] != nil || other["security"] != nil {
		op["security"] = union(requirements(op), requirements(other))
	}
	if tags := union(asList(op["tags"]), asList(other["tags"])); len(tags) > 0 {
		op["tags"] = tags
	}
	if list := mergeParameters(asList(op["parameters"]), asList(other["parameters"])); len(list) > 0 {
		op["parameters"] = []any(list)
	}
	mergeBodies(op, other)
	if all := asObject(op["responses"]); all != nil {
		for key, response := range asObject(other["responses"]) {
			if earlier := asObject(all[key]); earlier != nil {
				mergeContent(earlier, asObject(response))
			} else {
				all[key] = response
			}
		}
	}
	for key, value := range other {
		if _, ok := op[key]; !ok && key != "deprecated" {
			op[key] = value
		}
	}
}

func mergeText(op, other Object, key, separator string) {
	a, _ := op[key].(string)
	if b, _ := other[key].(string); a != "" && b != "" && a != b {
		op[key] = a + separator + b
	}
}

// requirements returns an operation's security requirements. An operation
// without any has the empty requirement, which allows anonymous access.
func requirements(op Object) []any {
	if list := asList(op["security"]); len(list) > 0 {
		return list
	}
	return []any{Object{}}
}

func union(a, b []any) []any {
	for _, item := range b {
		if !slices.ContainsFunc(a, func(other any) bool { return reflect.DeepEqual(item, other) }) {
			a = append(a, item)
		}
	}
	return a
}

// mergeParameters merges two routes' parameters. One stays required only if both require it.
func mergeParameters(a, b parameters) parameters {
	for _, each := range a {
		if p := asObject(each); b.find(p)["required"] != true {
			delete(p, "required")
		}
	}
	for _, each := range b {
		p := asObject(each)
		if earlier := a.find(p); earlier != nil {
			mergeSchemas(schemaHolder(earlier), schemaHolder(p))
		} else {
			delete(p, "required")
			a = append(a, p)
		}
	}
	return a
}

func mergeBodies(op, other Object) {
	a, b := asObject(op["requestBody"]), asObject(other["requestBody"])
	if a == nil {
		a, b = b, nil
	}
	if a != nil {
		mergeContent(a, b)
		a["required"] = a["required"] == true && b["required"] == true
		op["requestBody"] = a
	}
}

// mergeContent adds the media types and the headers of one request body or response to another.
func mergeContent(to, from Object) {
	for _, member := range []string{"content", "headers"} {
		for key, described := range asObject(from[member]) {
			if to[member] == nil {
				to[member] = Object{}
			}
			if all := asObject(to[member]); all[key] != nil {
				mergeSchemas(asObject(all[key]), asObject(described))
			} else if all != nil {
				all[key] = described
			}
		}
	}
}

func mergeSchemas(to, from Object) {
	if a, b := asObject(to["schema"]), asObject(from["schema"]); a != nil && b != nil {
		to["schema"] = apischema.AnyOf(a, b)
	}
}
