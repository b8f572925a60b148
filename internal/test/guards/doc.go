// Package guards has only tests. They hold whole applications to the promises of
// docs/security.md: text stays text, no request gets past a guard, and a guard that
// guards nothing is reported.
package guards
