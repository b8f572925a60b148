// Package input reads queries, bodies, forms and uploads within the limits.
package input
