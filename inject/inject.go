// Package inject is a small container of components. A root made by [New] can
// be the Config.Parent of several applications, each of which has a container
// of its own and overrides what it likes.
//
// An exported field of a component is filled by its tag:
//
//	Store   *Store        `inject:""`        // the one component of that type
//	Mailer  Mailer        `inject:""`        // the one that implements the interface
//	Replica *sql.DB       `inject:"replica"` // the one of that name
//	Timeout time.Duration `value:"mail.timeout" default:"5s"`
//
// The container's own components and settings come first, then its parents'. An
// inject field that is set already is left alone. The container makes nothing:
// components are values that the program has made, so they may refer to each
// other in a circle, and an embedded pointer that is nil stays nil, with its fields
// unfilled. Passing dependencies in a struct literal needs none of this.
package inject

import (
	"fmt"
	"io/fs"
	"reflect"
	"slices"

	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/opaque"
)

// Parent supplies what a container lacks. A [*Container] is one, and another
// library's container can be made one.
//
// A Parent may also have the methods Setting and Components of a [*Container],
// to hand down settings, and filters, interceptors, advice and other strategies.
type Parent interface {
	// Lookup returns the component for a field of type t: the one of that name,
	// or if name is empty the only one of that type. It returns nil, and no
	// error, if there is none.
	Lookup(t reflect.Type, name string) (any, error)
}

// Container holds components and settings. It does not change after it is
// made, and is safe for concurrent use.
type Container struct {
	parent   Parent
	given    []*opaque.Member // everything that was passed to it
	members  []*opaque.Member // given, without the settings files
	settings map[string]setting
	files    []string // the settings files that were looked for
	// unread says that a file could not be read, which may be why a setting is missing.
	unread bool
	// warning has what its files lose in silence.
	warning error
}

// New returns a container of the components, having filled their tagged fields.
// parent may be nil. The error lists every mistake, one to a line.
func New(parent Parent, components ...any) (*Container, error) {
	var mistakes diag.List
	var members []*opaque.Member
	caller := diag.Caller("inject.New")
	for i, value := range components {
		m := &opaque.Member{Value: value}
		named, hasName := value.(*opaque.Named)
		if hasName {
			m.Name, m.Value = named.Name, named.Value
		}
		m.Site = diag.Site{Name: fmt.Sprintf("component %d of inject.New", i+1), Position: caller.Position}
		if m.Value != nil {
			m.Site.Name = opaque.ComponentName(m.Value) + ", " + m.Site.Name
		}
		m.Report = mistakes.At(m.Site)
		switch {
		case isNil(m.Value):
			m.Report.Addf("it is nil; pass a value that is set up")
		case !hasName && reflect.TypeOf(value) == reflect.TypeFor[[]any]():
			m.Report.Addf("it is a list of components; pass its elements one by one, as in inject.New(parent, components...)")
		case hasName && m.Name == "":
			m.Report.Addf("inject.Named was given no name; give one, or pass the component by itself")
		default:
			members = append(members, m)
		}
	}
	c := assemble(parent, members)
	if err := mistakes.Err(); err != nil {
		return nil, err
	}
	return c, nil
}

// Assemble is wiring for package mvc, and may change in any release. It is [New]
// for a caller that reports the members' mistakes with its own. It also returns
// the components of parent, then those of its parent, and so on. The first member
// reports the warnings about their settings.
func Assemble(parent Parent, members []*opaque.Member) (c *Container, inherited [][]any) {
	c = assemble(parent, members)
	if len(members) > 0 {
		members[0].Report.In("Parent").Warn(warningsOf(parent))
	}
	return c, levels(parent)
}

func assemble(parent Parent, members []*opaque.Member) *Container {
	c := &Container{given: members, settings: map[string]setting{}}
	if !isNil(parent) {
		c.parent = parent
	}
	for _, m := range members {
		if files, ok := m.Value.(*opaque.PropertyFiles); ok {
			c.read(files, m.Report)
			continue
		}
		if i := slices.IndexFunc(c.members, func(other *opaque.Member) bool { return m.Name != "" && other.Name == m.Name }); i >= 0 {
			m.Report.Addf("the name %q is also that of %s; rename one", m.Name, c.members[i].Site)
		}
		c.members = append(c.members, m)
	}
	for _, m := range c.members {
		c.fill(m)
	}
	return c
}

// Named gives a component a name, for fields tagged inject:"name". It replaces
// a parent's component of the same name, in its roles too.
func Named(name string, component any) any { return &opaque.Named{Name: name, Value: component} }

// Properties is a component that gives its container the settings in some
// .properties files. Of two files with the same key, the later wins.
func Properties(fsys fs.FS, names ...string) any {
	return &opaque.PropertyFiles{FS: fsys, Names: names}
}

// Get returns the one component of type T, from c or else from its parents.
func Get[T any](c *Container) (T, error) { return GetNamed[T](c, "") }

// GetNamed returns the component of that name, which must be a T.
func GetNamed[T any](c *Container, name string) (T, error) {
	t := reflect.TypeFor[T]()
	value, err := c.Lookup(t, name)
	if err == nil && value == nil {
		err = c.explainMissing(t, name, nil)
	}
	if err != nil {
		return *new(T), fmt.Errorf("inject: %w", err)
	}
	typed, _ := reflect.TypeAssert[T](reflect.ValueOf(value).Convert(t))
	return typed, nil
}

// Components lists those of the parents, outermost first, and then the
// container's own. One that a nearer container replaces by name is left out, and
// one that has a name is as [Named] returned it.
func (c *Container) Components() []any {
	var all []any
	if parent, ok := c.parent.(interface{ Components() []any }); ok {
		all = slices.DeleteFunc(slices.Clone(parent.Components()), func(v any) bool {
			named, ok := v.(*opaque.Named)
			return ok && slices.ContainsFunc(c.members, func(m *opaque.Member) bool { return m.Name == named.Name })
		})
	}
	return append(all, asPassed(c.members)...)
}

// levels returns the components of parent, then those of its parent, and so on.
// Another library's container is the last level.
func levels(parent Parent) [][]any {
	if isNil(parent) {
		return nil
	}
	switch p := parent.(type) {
	case *Container:
		return append([][]any{asPassed(p.given)}, levels(p.parent)...)
	case interface{ Components() []any }:
		return [][]any{p.Components()}
	default:
		return nil
	}
}

// containerOf returns the container that parent is or embeds, or nil.
func containerOf(parent Parent) *Container {
	if p, ok := parent.(interface{ container() *Container }); ok && !isNil(p) {
		return p.container()
	}
	return nil
}

func (c *Container) container() *Container { return c }

func asPassed(members []*opaque.Member) []any {
	values := make([]any, len(members))
	for i, m := range members {
		values[i] = m.Value
		if m.Name != "" {
			values[i] = Named(m.Name, m.Value)
		}
	}
	return values
}

func isNil(v any) bool {
	switch value := reflect.ValueOf(v); value.Kind() {
	case reflect.Invalid:
		return true
	case reflect.Pointer, reflect.Func:
		return value.IsNil()
	default:
		return false
	}
}
