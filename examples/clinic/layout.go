package main

import (
	"net/http"
	"strings"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/addon/auth"
	"github.com/mvc/mvc/examples/clinic/store"
)

// signedIn is the template function "staff". It returns the zero Staff for a stranger,
// and also while a store is down, since the error page has the same layout.
func signedIn(x *mvc.Exchange) store.Staff {
	if staff, _ := auth.SignedIn[store.Staff](x); staff != nil {
		return *staff
	}
	return store.Staff{}
}

// isWrite is the template function that reports whether the request has sent a form.
func isWrite(x *mvc.Exchange) bool {
	method := x.Request().Method
	return method != http.MethodGet && method != http.MethodHead
}

// section is the template function that returns the path's first segment, which the menu highlights.
func section(x *mvc.Exchange) string {
	first, _, _ := strings.Cut(strings.TrimPrefix(x.Request().URL.Path, "/"), "/")
	return first
}
