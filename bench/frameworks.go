//go:build !lean

package bench

// To add a framework, write its file and add a line.
var frameworks = []Peer{
	{"chi", Chi},
	{"gin", Gin},
	{"echo", Echo},
	{"huma", Huma},
	{"fuego", Fuego},
	{"iris", Iris},
}
