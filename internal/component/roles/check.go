package roles

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"net/http"
	"path"
	"reflect"
	"slices"
	"strings"

	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/web"
)

// Check reports each component that would take no part in any request,
// or a smaller one than its author meant.
func (table Table) Check(components []*component.Component) {
	uses := constructorUses{}
	for _, c := range components {
		if _, builtin := component.OriginOf(c.Value); !builtin {
			table.checkComponent(c)
			continue
		}
		if entry, ok := component.As[*component.URL](c); ok {
			WarnOfLostLastModified(entry.Handler, c.Report)
		}
		uses.check(c)
	}
}

// constructorUse is a constructor such as mvc.Arg, with the type that it serves.
type constructorUse struct {
	constructor string
	serves      reflect.Type
}

// constructorUses has the latest component of each use.
type constructorUses map[constructorUse]*component.Component

// add records c, and returns the component that had the same use before, or nil.
func (u constructorUses) add(c *component.Component) *component.Component {
	origin, _ := component.OriginOf(c.Value)
	if origin.Serves == nil {
		return nil
	}
	use := constructorUse{origin.Site.Name, origin.Serves}
	earlier := u[use]
	u[use] = c
	return earlier
}

// check records c, and reports it if it is not the first of its use.
func (u constructorUses) check(c *component.Component) {
	if earlier := u.add(c); earlier != nil {
		c.Report.Addf("%s serves that type already; keep one", earlier.Site)
	}
}

// CheckOnlyUse is that check for a component that an add-on adds to the others.
func CheckOnlyUse(c *component.Component, others []*component.Component) {
	uses := constructorUses{}
	for _, other := range others {
		uses.add(other)
	}
	uses.check(c)
}

// checkComponent checks the roles of a component that the user wrote.
func (table Table) checkComponent(c *component.Component) {
	hasRole := table.hasRoleWithoutInterface(c)
	usesScope := c.IsAdvice && len(c.Catches)+len(c.Attributes) > 0
	if describesOperations(c.Type) {
		hasRole, usesScope = true, true
	}
	reported := false
	var lost []error
	for _, r := range table.roles {
		if c.Type.Implements(r.contract) {
			hasRole = true
			usesScope = usesScope || r.scoped
			continue
		}
		ambiguous := component.LostMethods(c.Type, r.contract)
		lost = append(lost, ambiguous...)
		if _, meant := withPointer(c.Type).MethodByName(r.telltale); meant {
			c.Report.Check(cmp.Or(errors.Join(ambiguous...), errors.New(shortfall(c.Type, r))))
			reported = true
		}
	}
	checkLastModified(c)
	if _, isFilter := AsFilter(c.Value); isFilter || reported {
		return
	}
	if table.reportMisspelt(c) {
		return
	}

	// Beside another role, a marker without a scope is just a place for order and claims.
	idleScope := c.ScopeMarker != "" && !usesScope && (c.Scope != nil || !hasRole)
	switch {
	case (idleScope || !hasRole) && describerMistake(c) != "":
		c.Report.Addf("%s", describerMistake(c))
	case len(lost) > 0 && (idleScope || !hasRole):
		c.Report.Check(errors.Join(lost...))
	case idleScope:
		c.Report.Addf("it embeds %s, but has nothing that a scope applies to; %s", c.ScopeMarker, missingRole(c))
	case !hasRole:
		c.Report.Addf("%s", cmp.Or(table.nearRole(c), "it has no role; "+missingRole(c)))
	default:
		c.Report.WarnOf(lost)
		warnOfLostOptions(c)
	}
}

// describesOperations reports whether t is an openapi.OperationDescriber. That package
// imports mvc, so the method's parameter is known by its name.
func describesOperations(t reflect.Type) bool {
	m, ok := t.MethodByName("DescribeOperation")
	if !ok || m.Type.NumIn() != 2 || m.Type.NumOut() != 0 || m.Type.In(1).Kind() != reflect.Pointer {
		return false
	}
	operation := m.Type.In(1).Elem()
	return operation.Name() == "Operation" && operation.PkgPath() == path.Dir(reflect.TypeFor[web.Exchange]().PkgPath())+"/openapi"
}

// describerMistake says why the method DescribeOperation of c, which is no
// openapi.OperationDescriber, is never called. It is "" if c has no such method.
func describerMistake(c *component.Component) string {
	switch m, ok := withPointer(c.Type).MethodByName("DescribeOperation"); {
	case !ok:
		return ""
	case describesOperations(withPointer(c.Type)):
		return fmt.Sprintf("only its pointer is an openapi.OperationDescriber; pass &%s{…}", reflectx.ShortName(c.Type))
	default:
		return fmt.Sprintf("it has DescribeOperation%s; an openapi.OperationDescriber needs DescribeOperation(*openapi.Operation)", reflectx.Signature(m.Type, 1))
	}
}

// warnOfLostOptions warns of the methods that refine a role, if ambiguous embedding or a
// missing & has lost them.
func warnOfLostOptions(c *component.Component) {
	c.Report.WarnOf(component.LostMethods(c.Type, reflect.TypeFor[interface{ Order() int }]()))
	if !describesOperations(c.Type) && describesOperations(withPointer(c.Type)) {
		c.Report.Warnf("%s", describerMistake(c))
	}
	if c.IsController {
		WarnOfLostLastModified(c.Value, c.Report)
	}
}

// WarnOfLostLastModified does the same for a controller or an http.Handler, which may be nil.
func WarnOfLostLastModified(handler any, report diag.Reporter) {
	if handler != nil {
		report.WarnOf(component.LostMethods(reflect.TypeOf(handler), reflect.TypeFor[plan.LastModifier]()))
	}
}

// hasRoleWithoutInterface reports whether c is of use whatever methods it has.
func (table Table) hasRoleWithoutInterface(c *component.Component) bool {
	isSettings := slices.Contains(table.settings, reflect.TypeOf(c.Value))
	declares := c.IsController || len(c.Catches)+len(c.Attributes) > 0
	mayBeDependency := c.Name != "" || c.Injected || c.Inherited
	onlyClaims := c.Scope == nil && len(c.Claims) > 0 // for a key that a mvc.Arg or a handler reads
	return isSettings || c.IsLibrary() || declares || mayBeDependency || onlyClaims
}

// checkLastModified reports a controller whose LastModified has the wrong signature.
func checkLastModified(c *component.Component) {
	m, ok := withPointer(c.Type).MethodByName("LastModified")
	if !ok || !c.IsController || c.Declares(m.Name) || m.Type.NumIn() != 2 {
		return
	}
	r := roleOf[plan.LastModifier]("a controller that responds with 304", false, m.Name)
	if !c.Type.Implements(r.contract) {
		c.Report.Addf("%s", shortfall(c.Type, r))
	}
}

// withPointer returns the type whose methods are all those written for t.
func withPointer(t reflect.Type) reflect.Type {
	if t.Kind() == reflect.Pointer {
		return t
	}
	return reflect.PointerTo(t)
}

// reportMisspelt reports methods such as Prehandle or AfterComplete, and
// whether there is one.
func (table Table) reportMisspelt(c *component.Component) (found bool) {
	for _, r := range table.roles {
		want, ok := r.contract.MethodByName(r.telltale)
		if !ok || c.Type.Implements(r.contract) {
			continue
		}
		for m := range withPointer(c.Type).Methods() {
			_, near := diag.Closest(m.Name, []string{r.telltale})
			alike := near && reflectx.Signature(m.Type, 1) == reflectx.Signature(want.Type, 0)
			if (alike || strings.EqualFold(m.Name, r.telltale)) && !c.Declares(m.Name) {
				c.Report.Addf("its method %s is never called; name it %s", m.Name, r.telltale)
				found = true
			}
		}
	}
	return found
}

// shortfall says which methods t lacks for the role, or has with another signature.
func shortfall(t reflect.Type, r role) string {
	if t.Kind() != reflect.Pointer && reflect.PointerTo(t).Implements(r.contract) {
		return fmt.Sprintf("only its pointer is %s; pass &%s{…}", r.name, reflectx.ShortName(t))
	}
	var differences, wanted []string
	for want := range r.contract.Methods() {
		signature := reflectx.Signature(want.Type, 0)
		switch got, ok := withPointer(t).MethodByName(want.Name); {
		case !ok:
			differences = append(differences, "it lacks "+want.Name)
		case reflectx.Signature(got.Type, 1) != signature:
			differences = append(differences, "it has "+want.Name+reflectx.Signature(got.Type, 1))
		default:
			continue
		}
		wanted = append(wanted, want.Name+signature)
	}
	return fmt.Sprintf("%s; %s needs %s", strings.Join(differences, ", and "), r.name, strings.Join(wanted, " and "))
}

func isHandler(t reflect.Type) bool {
	return t.Implements(reflect.TypeFor[http.Handler]()) || t.ConvertibleTo(reflect.TypeFor[http.HandlerFunc]())
}

// nearRole says what keeps c from a role that its methods come close to, or "".
func (table Table) nearRole(c *component.Component) string {
	if isHandler(c.Type) {
		return "" // the Handle method of a mux is not an adapter's
	}
	for _, r := range table.roles {
		for want := range r.contract.Methods() {
			got, ok := withPointer(c.Type).MethodByName(want.Name)
			if ok && want.Name != "Supports" && got.Type.NumIn()-1 == want.Type.NumIn() && !c.Type.Implements(r.contract) {
				return shortfall(c.Type, r)
			}
		}
	}
	return ""
}

// missingRole guesses what a component without a role was meant to be.
func missingRole(c *component.Component) string {
	switch {
	case c.ScopeMarker == "" && isHandler(c.Type):
		return `give a handler its pattern, as in mvc.Handle("/x", handler)`
	case c.Type.Implements(reflect.TypeFor[web.View]()):
		return "a view is not a component; name it in render.Views, or return it from a handler"
	case c.Type.Implements(reflect.TypeFor[fs.FS]()):
		return "pass a file system to render.Templates, i18n.Messages, theme.Source or mvc.Static"
	case c.Type.Kind() == reflect.Func:
		return "make it a filter, which is a func(http.Handler) http.Handler, or wrap it in mvc.Arg, mvc.Returns or mvc.Convert"
	case c.Type.Kind() == reflect.Slice:
		return "pass its elements one by one, as in mvc.New(cfg, components...)"
	case c.IsAdvice:
		return "declare a mvc.ExceptionHandler, or give it the methods of a mvc.ResponseBodyAdvice"
	case c.ScopeMarker != "":
		return "give it PreHandle, PostHandle or AfterCompletion"
	default:
		return "embed mvc.RestController, implement one of mvc's interfaces, or give it to the controller that needs it, in its literal or by an inject tag"
	}
}
