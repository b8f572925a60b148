// Package hiddenmethod reads the field by which a form asks for another method than POST.
package hiddenmethod

import (
	"net/http"
	"strings"
)

// Field is the field's name.
const Field = "_method"

// Of returns the method of a POST whose field has that value.
func Of(value string) string {
	value = strings.TrimSpace(value)
	for _, method := range [...]string{http.MethodPut, http.MethodPatch, http.MethodDelete} {
		if strings.EqualFold(value, method) {
			return method
		}
	}
	return http.MethodPost
}
