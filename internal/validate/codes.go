package validate

import "strings"

// IsCode reports whether the library can give a field error that code: it is
// one of binding's, the name of a rule of the application, or alternatives such as ipv4|len=0.
func (e *Engine) IsCode(code string) bool {
	_, isBuiltIn := described(code)
	isUsers := len(e.own[code]) > 0 || (e.library != nil && e.library.known[code])
	isValidators := ruleName.MatchString(code) && e.knows(code)
	return reserved(code) || code == "size" || isBuiltIn || isUsers || isValidators || strings.Contains(code, "|")
}
