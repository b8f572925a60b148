//go:build !go1.28

package pagecompiler

// tested says that the differential test is run with this version of Go. Before
// admitting another, also compare its text/template and html/template.
const tested = true
