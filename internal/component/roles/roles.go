// Package roles knows the ways in which a component takes part in an application. It reports
// a component that misses its role, and decides which of a parent's components are inherited.
package roles

import (
	"cmp"
	"reflect"
	"slices"

	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/web"
)

// role is an interface by which a component takes part in requests.
type role struct {
	name     string // as a message calls it
	contract reflect.Type
	// scoped says that a scope marker's paths and tags limit the role.
	scoped bool
	// telltale is a method whose name alone shows that the role was meant, or "". A
	// component that has it without implementing the contract is reported.
	telltale string
}

func roleOf[T any](name string, scoped bool, telltale string) role {
	return role{name, reflect.TypeFor[T](), scoped, telltale}
}

type (
	beforeAdvice interface {
		plan.RequestAdvice
		plan.BeforeReader
	}
	afterAdvice interface {
		plan.RequestAdvice
		plan.AfterReader
	}
)

// Table lists every role.
type Table struct {
	roles []role
	// settings are the types whose values are of use whatever methods they have.
	settings []reflect.Type
}

// NewTable returns the table, given the types that this package cannot import: mvc.Addon,
// and those of the components that only hold settings.
func NewTable(addon reflect.Type, settings ...reflect.Type) Table {
	return Table{append(slices.Clip(sharedRoles), role{name: "a mvc.Addon", contract: addon}), settings}
}

// sharedRoles are those whose interfaces are declared in web and plan.
var sharedRoles = []role{
	roleOf[plan.PreHandler]("an interceptor", true, "PreHandle"),
	roleOf[plan.PostHandler]("an interceptor", true, "PostHandle"),
	roleOf[plan.Completer]("an interceptor", true, "AfterCompletion"),
	roleOf[plan.AsyncStarter]("an interceptor", true, "AsyncStarted"),
	roleOf[beforeAdvice]("a mvc.RequestBodyAdvice", true, "BeforeBodyRead"),
	roleOf[afterAdvice]("a mvc.RequestBodyAdvice", true, "AfterBodyRead"),
	roleOf[web.ResponseBodyAdvice]("a mvc.ResponseBodyAdvice", true, "BeforeBodyWrite"),
	roleOf[web.ExceptionResolver]("a mvc.ExceptionResolver", true, "ResolveException"),
	roleOf[web.ArgumentResolver]("a mvc.ArgumentResolver", false, "ResolveArgument"),
	roleOf[web.ReturnValueHandler]("a mvc.ReturnValueHandler", false, "HandleReturnValue"),
	roleOf[web.ViewResolver]("a mvc.ViewResolver", false, "ResolveView"),
	roleOf[web.LocaleResolver]("a mvc.LocaleResolver", false, "ResolveLocale"),
	roleOf[web.ThemeResolver]("a mvc.ThemeResolver", false, "ResolveTheme"),
	roleOf[web.MultipartResolver]("a mvc.MultipartResolver", false, "ResolveMultipart"),
	roleOf[web.FlashMapManager]("a mvc.FlashMapManager", false, "TakeFlash"),
	roleOf[web.SessionStore]("a mvc.SessionStore", false, ""),
	roleOf[web.MessageSource]("a mvc.MessageSource", false, ""),
	roleOf[web.ThemeSource]("a mvc.ThemeSource", false, ""),
	roleOf[web.ViewNameTranslator]("a mvc.ViewNameTranslator", false, ""),
	roleOf[web.HandlerMapping]("a mvc.HandlerMapping", false, ""),
	roleOf[web.HandlerAdapter]("a mvc.HandlerAdapter", false, ""),
	roleOf[web.MessageConverter]("a mvc.MessageConverter", false, ""),
	roleOf[web.JSONCodec]("a mvc.JSONCodec", false, ""),
}

// IsRequestAdvice reports whether v acts before a request body is read, or after.
func IsRequestAdvice(v any) bool {
	_, before := v.(beforeAdvice)
	_, after := v.(afterAdvice)
	return before || after
}

var filterType = reflect.TypeFor[web.Filter]()

// AsFilter returns v as a filter, if it is any function of that signature.
func AsFilter(v any) (web.Filter, bool) {
	if value := reflect.ValueOf(v); value.CanConvert(filterType) {
		return reflect.TypeAssert[web.Filter](value.Convert(filterType))
	}
	return nil, false
}

// OnRoutes returns the roles in which c can act on a route's tag. It is
// AnyRole if c has one of which start-up cannot tell where it acts.
func (table Table) OnRoutes(c *component.Component) plan.Roles {
	var found plan.Roles
	for _, r := range table.roles {
		if c.Type.Implements(r.contract) {
			found |= cmp.Or(limitedRoles[r.contract], plan.AnyRole)
		}
	}
	_, isFilter := AsFilter(c.Value)
	if found == 0 || isFilter || c.IsController || len(c.Catches)+len(c.Attributes) > 0 {
		return found | plan.AnyRole
	}
	return found
}

// limitedRoles are the contracts that act only on some routes.
var limitedRoles = map[reflect.Type]plan.Roles{
	reflect.TypeFor[plan.PreHandler]():        plan.Intercepts,
	reflect.TypeFor[plan.PostHandler]():       plan.Intercepts,
	reflect.TypeFor[plan.Completer]():         plan.Intercepts,
	reflect.TypeFor[plan.AsyncStarter]():      plan.Intercepts,
	reflect.TypeFor[beforeAdvice]():           plan.AdvisesRequests,
	reflect.TypeFor[afterAdvice]():            plan.AdvisesRequests,
	reflect.TypeFor[web.ResponseBodyAdvice](): plan.AdvisesResponses,
}
