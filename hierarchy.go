package mvc

import (
	"cmp"
	"os"
	"slices"

	"github.com/mvc/mvc/inject"
	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/errtree"
	"github.com/mvc/mvc/internal/member"
	"github.com/mvc/mvc/internal/mistake"
	"github.com/mvc/mvc/internal/plan"
)

// assemble makes the application's container, which fills the tagged fields of
// its components. It returns them with those that the parent hands down, in order.
func assemble(cfg *Config, values []any, site mistake.Site, mistakes *mistake.List) (*inject.Container, []*component.Component) {
	own := withAdapterParts(component.Inspect(values, site, false, mistakes))
	members := []*member.Member{{Value: cfg.files(), Report: mistakes.At(mistake.Site{Name: "mvc.Config", Position: site.Position})}}
	for _, c := range own {
		members = append(members, &c.Member)
	}
	container := inject.Assemble(cfg.Parent, members)

	var all []*component.Component
	if parent, ok := cfg.Parent.(interface{ Components() []any }); ok && !plan.IsNil(cfg.Parent) {
		site.Name = "Config.Parent"
		for _, c := range withAdapterParts(component.Inspect(parent.Components(), site, true, mistakes)) {
			if _, isRoute := component.As[*component.URL](c); c.IsController || isRoute {
				c.Report.Addf("a parent cannot hold a controller or a route, as each application has its own; pass it to mvc.New")
				continue
			}
			all = append(slices.DeleteFunc(all, func(outer *component.Component) bool { return replaces(c, outer) }), c)
		}
	}
	all = slices.DeleteFunc(all, func(outer *component.Component) bool {
		return slices.ContainsFunc(own, func(c *component.Component) bool { return replaces(c, outer) })
	})
	for _, c := range own {
		if _, isFiles := component.As[*member.Files](c); !isFiles {
			all = append(all, c)
		}
	}
	// Orders are asked only now, as they may depend on a setting.
	for _, c := range all {
		c.AskOrder()
	}
	slices.SortStableFunc(all, func(a, b *component.Component) int {
		return cmp.Or(cmp.Compare(a.Order, b.Order), cmp.Compare(rank(a), rank(b)))
	})
	return container, all
}

// files returns the settings files that the Config names.
func (c *Config) files() *member.Files {
	files := &member.Files{FS: c.ConfigFS, Names: c.ConfigLocations}
	if files.FS == nil {
		files.FS = os.DirFS(".")
	}
	if len(files.Names) == 0 {
		files.Names, files.Optional = []string{cmp.Or(c.Namespace, c.name()+"-servlet") + ".properties"}, true
	}
	return files
}

// rank settles a tie of orders. A parent's filters, interceptors and advice are
// around the application's own. In a chain where the first to answer wins, the
// application's come first, so that it can override its parent's.
func rank(c *component.Component) int {
	if !c.Inherited {
		return 0
	}
	_, isFilter := asFilter(c.Value)
	_, intercepts := plan.InterceptorOf(c.Value, nil)
	_, advises := component.As[ResponseBodyAdvice](c)
	if isFilter || intercepts || advises || c.IsAdvice || isRequestAdvice(c.Value) {
		return -1
	}
	return 1
}

// replaces reports whether c takes the place of outer, which is further out: by
// its name, or as a short form for the same thing.
func replaces(c, outer *component.Component) bool {
	if c.Name != "" && c.Name == outer.Name {
		return true
	}
	switch v := c.Value.(type) {
	case *component.Status:
		other, ok := outer.Value.(*component.Status)
		return ok && errtree.Same(v.Sentinel, other.Sentinel) && (v.Status != other.Status || (v.View == "") == (other.View == ""))
	case *component.Rule:
		other, ok := outer.Value.(*component.Rule)
		return ok && v.Name == other.Name && v.Type == other.Type
	}
	a, _ := component.OriginOf(c.Value)
	b, _ := component.OriginOf(outer.Value)
	return a.Serves != nil && a.Serves == b.Serves && a.Site.Name == b.Site.Name
}
