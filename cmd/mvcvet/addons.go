package main

import (
	"go/ast"
	"go/types"
	"strings"

	"github.com/mvc/mvc/internal/reflectx"
)

// This file has the facts of mvc.Scoped and of the add-ons. The source of mvc's own
// packages is not read, so what they give a program is known by their constructors.

const (
	authPackage        = reflectx.Module + "/addon/auth"
	idempotencyPackage = reflectx.Module + "/addon/idempotency"
)

// addonTags are the route tags that the constructor of an add-on's package claims.
var addonTags = map[string]string{
	reflectx.Module + "/addon/ratelimit": "rate",
	idempotencyPackage:                   "idempotent",
	reflectx.Module + "/addon/htmx":      "fragment",
}

// readScoped notes the type that a mvc.Scoped gives. id names that, or an alias of it.
func (p program) readScoped(id *ast.Ident, name *types.TypeName, info *types.Info) {
	t := name.Type()
	if instance, ok := info.Instances[id]; ok {
		t = instance.Type
	}
	subject := anything
	if named, ok := types.Unalias(t).(*types.Named); ok && named.TypeArgs().Len() == 1 {
		subject = keyOf(named.TypeArgs().At(0))
	}
	p[fact{kind: resolves, subject: subject}] = true
}

// readAddon notes a use of fn, if that makes an add-on or lets one give parameters.
func (p program) readAddon(id *ast.Ident, fn *types.Func, info *types.Info) {
	switch path := fn.Pkg().Path(); {
	case path == authPackage && fn.Signature().TypeParams().Len() > 0: // a scheme, of its principal
		p[fact{kind: resolves, subject: typeArgument(id, info)}] = true
		p[fact{kind: resolves, subject: reflectx.Web + ".Optional"}] = true
	case path == reflectx.Module && fn.Name() == "Provide":
		p[fact{kind: resolves, subject: anything}] = true
	case addonTags[path] != "" && (fn.Name() == "New" || fn.Name() == "Support"):
		p[fact{kind: claims, name: addonTags[path]}] = true
		if path == idempotencyPackage {
			p[fact{kind: resolves, subject: path + ".Key"}] = true
		}
	}
}

// readAddonImports notes the tags of the add-ons that a file without type information imports.
func (p program) readAddonImports(source string) {
	for path, key := range addonTags {
		if strings.Contains(source, `"`+path+`"`) {
			p[fact{kind: claims, name: key}] = true
		}
	}
}
