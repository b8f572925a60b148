// Package server has what mvc.Serve adds to net/http's server: deadlines that drop
// a client that stalls, a close that lets an early response arrive, and a graceful
// stop that streams are told of.
package server
