// Package htmx has no code of its own. Its tests use addon/htmx in Chromium, with the
// releases of htmx that "make htmx" installs, under a strict content security policy.
package htmx
