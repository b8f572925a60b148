package httpx

import (
	"net/http"
	"strings"
)

// HiddenMethodField is the name of the form field by which a POST asks for another method.
const HiddenMethodField = "_method"

// HiddenMethod returns the method of a POST whose field has that value.
func HiddenMethod(value string) string {
	value = strings.TrimSpace(value)
	for _, method := range [...]string{http.MethodPut, http.MethodPatch, http.MethodDelete} {
		if strings.EqualFold(value, method) {
			return method
		}
	}
	return http.MethodPost
}
