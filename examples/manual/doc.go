// Package manual has no code of its own. Its test compiles the Go code in the
// README and in docs/.
package manual
