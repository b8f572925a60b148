// Package plan holds what start-up knows of an application.
package plan
