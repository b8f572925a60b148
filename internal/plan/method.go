package plan

import (
	"reflect"

	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/httpx/mediatype"
	"github.com/mvc/mvc/web"
)

// Method is a method to be compiled: that of a route, an exception handler or a model attribute.
type Method struct {
	// Public is the method as user code sees it.
	Public   *web.HandlerMethod
	Receiver reflect.Value
	Report   diag.Reporter
	Route    *Route // nil for an exception handler or a model attribute
	Status   int    // the status tag, or 0
	Produces []mediatype.Type
	// Page says that its results are pages, and View is its view tag.
	Page bool
	View string
	// Variables are those of its controller's path, for a method without a route.
	Variables []string
	// Caught is the index of the parameter that takes an exception handler's error, or -1.
	Caught int
	Signature
}

// Type returns the method's type, whose first parameter is the receiver.
func (m *Method) Type() reflect.Type { return m.Public.Method().Type }

// Body is what start-up knows of the body that a method returns.
type Body struct {
	Kind    ResultKind
	Handler any          // the user's ReturnValueHandler, for a CustomResult
	Type    reflect.Type // nil if there is none, or if only a call can tell
	// Dot is the type of a page method's result that is its view's data, or nil.
	Dot reflect.Type
	// MayStream says that the result is a stream, or of a type that can hold one.
	MayStream bool
	// MaySetContentType says that the method has a way to set Content-Type itself.
	MaySetContentType bool
}

var errorType = reflect.TypeFor[error]()

// StreamItem returns T if t is iter.Seq[T], iter.Seq2[T, error] or a channel
// from which Ts can be received.
func StreamItem(t reflect.Type) (reflect.Type, bool) {
	switch kind := t.Kind(); {
	case kind == reflect.Chan && t.ChanDir()&reflect.RecvDir != 0:
		return t.Elem(), true
	case kind == reflect.Func && t.CanSeq(), kind == reflect.Func && t.CanSeq2() && t.In(0).In(1) == errorType:
		return t.In(0).In(0), true
	default:
		return nil, false
	}
}

// IsStream reports whether a result's body is a stream.
func IsStream(body any) bool {
	if body == nil {
		return false
	}
	_, ok := StreamItem(reflect.TypeOf(body))
	return ok
}
