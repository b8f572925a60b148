// Package fastpaths has only tests. They send the same requests down each fast
// path and down the general path, and compare the responses.
package fastpaths
