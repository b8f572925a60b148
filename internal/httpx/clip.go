package httpx

import "strings"

// maxEcho bounds the text of a request that an error repeats.
const maxEcho = 1024

// Clip cuts a client's text that has more than limit bytes, and ends it with dots.
func Clip(text string, limit int) string {
	if len(text) > limit {
		return text[:limit] + "..."
	}
	return text
}

// ClipPath shortens an escaped path that is too long to repeat, and ends it with dots.
// It cuts no escape in two, so the result is still a valid path.
func ClipPath(path string) string {
	if len(path) <= maxEcho {
		return path
	}
	path = path[:maxEcho]
	if at := strings.LastIndexByte(path, '%'); at > maxEcho-len("%20") {
		path = path[:at]
	}
	return path + "..."
}
