package component

import (
	"errors"
	"fmt"
	"io/fs"
	"net/http"
	"reflect"
	"slices"
	"strings"

	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/opaque"
	"github.com/mvc/mvc/internal/pattern"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/internal/tags"
	"github.com/mvc/mvc/internal/validate"
)

// Origin is embedded in the components that the framework's constructors make.
// A constructor returns one value, so its error waits here for mvc.New.
type Origin struct {
	Site diag.Site
	Err  error
	// Warning is a finding that does not stop start-up.
	Warning error
	// Serves is the type that a generic constructor, such as mvc.Convert, is for.
	// Two components of one constructor may not serve the same type.
	Serves reflect.Type
}

// Refuse adds a mistake to Err.
func (o *Origin) Refuse(format string, args ...any) {
	o.Err = errors.Join(o.Err, fmt.Errorf(format, args...))
}

type hasOrigin interface{ origin() Origin }

func (o Origin) origin() Origin { return o }

// OriginOf returns the origin of v, if the framework made it.
func OriginOf(v any) (Origin, bool) {
	if d, ok := v.(hasOrigin); ok {
		return d.origin(), true
	}
	return Origin{}, false
}

// Conversion is the component of mvc.Convert.
type Conversion struct {
	Origin
	Parse func(text string, dst reflect.Value) error
}

// Rule is the component of mvc.Rule.
type Rule struct {
	Origin
	validate.Rule
}

// URL is an entry of the simple URL mapping: the component of mvc.Handle,
// mvc.ViewController or mvc.Static, each of which sets one of the last three fields.
type URL struct {
	Origin
	Pattern string // with its method, if it has one
	Handler http.Handler
	View    string
	Files   fs.FS
}

// Tagged is the component of mvc.Tagged.
type Tagged struct {
	Origin
	Tag       string
	Component any
}

// Mounted is the component of mvc.Mount.
type Mounted struct {
	Origin
	Prefix     string
	Controller any
}

// unwrap takes Mounted, Tagged and inject.Named off the component's value.
func (c *Component) unwrap() (prefix string, mounted bool) {
	tagged := false
	for {
		switch wrapper := c.Value.(type) {
		case *Mounted:
			c.locate(diag.Site{Name: fmt.Sprintf("component %d, in %s", c.ID, wrapper.Site.Name), Position: wrapper.Site.Position})
			prefix = strings.TrimSuffix(pattern.Concat(prefix, wrapper.Prefix), "/")
			mounted = true
			c.Value = wrapper.Controller
			if p, err := pattern.Parse(prefix); err != nil {
				c.Report.Addf("prefix %q: %w", prefix, err)
			} else if p.HasCatchAll() {
				c.Report.Addf("prefix %q has a catch-all, which no route can follow; remove it", prefix)
			}
		case *opaque.Named:
			c.Name, c.Value = wrapper.Name, wrapper.Value
			if c.Name == "" {
				c.Report.Addf("inject.Named was given no name; give one, or pass the component by itself")
			}
		case *Tagged:
			c.locate(wrapper.Site)
			c.addTags(wrapper.Tag)
			tagged = true
			c.Value = wrapper.Component
		default:
			if _, ok := c.Value.(*URL); tagged && !ok {
				c.Report.Addf("it cannot give tags to %s; it takes mvc.Handle, mvc.ViewController or mvc.Static, so put a controller's tags on its marker",
					reflectx.TypeName(reflect.TypeOf(c.Value)))
			}
			return prefix, mounted
		}
	}
}

func (c *Component) addTags(tag string) {
	set, err := tags.ParseFilled(tag)
	if c.Report.Check(err) && len(set) == 0 {
		c.Report.Addf("its tag is empty; write one, such as `role:\"admin\"`, or drop mvc.Tagged")
	}
	for _, pair := range set {
		if c.Tags.Has(pair.Key) {
			c.Report.Addf("the tag %s is repeated; write it once", pair.Key)
		}
	}
	c.Tags = slices.Concat(c.Tags, set)
}
