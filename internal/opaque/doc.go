// Package opaque holds the insides of the opaque types of packages web and inject.
// Those packages define their types over these, so the framework can make and
// open them and users cannot.
package opaque
