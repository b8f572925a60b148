package translate

import (
	"regexp"
	"strings"

	"github.com/mvc/mvc/internal/frame"
)

// configHint finds the part of a message that tells the program's author which field
// of Config to change: a parenthesis, or the sentence's last clause.
var configHint = regexp.MustCompile(` \(Config\.[A-Z][^)]*\)|, (?:unless|which) Config\.[A-Z].*[^.]`)

// ForVisitor returns message without its configHint, if it is for a page outside development.
// The frame is nil at start-up.
func ForVisitor(f *frame.Frame, message string) string {
	if !strings.Contains(message, "Config.") || f == nil || f.App.Development || !f.Accept().PrefersHTML() {
		return message
	}
	return configHint.ReplaceAllString(message, "")
}
