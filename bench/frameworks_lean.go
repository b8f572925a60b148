//go:build lean

package bench

var frameworks []Peer
