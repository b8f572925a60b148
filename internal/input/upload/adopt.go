package upload

import (
	"cmp"
	"maps"
	"mime/multipart"
	"slices"
)

// Adopt checks a form that other code has parsed against the limits of [Parse],
// and cleans its file names in place. Without it, an interceptor that calls
// FormValue would bypass both for every handler behind it.
func Adopt(form *multipart.Form, limits Limits) error {
	parts, text := 0, int64(0)
	for _, values := range form.Value {
		parts += len(values)
		for _, value := range values {
			text += int64(len(value))
		}
	}
	for _, field := range slices.Sorted(maps.Keys(form.File)) {
		parts += len(form.File[field])
		for _, file := range form.File[field] {
			if file.Size > limits.fileLimit() {
				return limits.fileTooLarge(field)
			}
			if name := cmp.Or(BaseName(file.Filename), unnamed); name != file.Filename {
				file.Filename = name
			}
		}
	}
	switch {
	case parts > limits.Parts:
		return limits.tooManyParts()
	case text > limits.TextBytes:
		return limits.textTooLarge()
	default:
		return nil
	}
}
