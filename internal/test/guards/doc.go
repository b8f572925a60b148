// Package guards has only tests. They hold whole applications to two promises of
// docs/security.md: text stays text, and no variant of a path gets past a guard.
package guards
