// Package manual has no code of its own. Its tests check the README and docs/ against
// the library: their code compiles, their links resolve, the tutorial works as
// written, and the references have every tag, Config field and error code.
package manual
