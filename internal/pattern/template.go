package pattern

import (
	"slices"
	"strconv"
)

// Piece is a part of a segment: text, or something that stands for text.
type Piece struct {
	Text string
	// Name is that of a variable. Wildcards get wildcard, wildcard2 and so on.
	Name string
	// Expr is the regular expression that it must match, if any.
	Expr string
	// Rest marks the catch-all.
	Rest bool
}

// Pieces returns the segments of p with every wildcard as a variable, as a URI
// template needs them.
func Pieces(p *Pattern) [][]Piece {
	taken := p.Names()
	named := func(name string) string {
		for n := 1; name == ""; n++ {
			name = "wildcard"
			if n > 1 {
				name += strconv.Itoa(n)
			}
			if slices.Contains(taken, name) {
				name = ""
			}
		}
		taken = append(taken, name)
		return name
	}
	var segments [][]Piece
	if p.catchAll == leading {
		segments = append(segments, []Piece{{Name: named(p.rest), Rest: true}})
	}
	for i := range p.segments {
		var pieces []Piece
		for _, part := range p.segments[i].parts {
			switch {
			case part.wildcard && part.text == "?":
				pieces = append(pieces, Piece{Name: named(""), Expr: "."})
			case part.wildcard || part.name != "":
				pieces = append(pieces, Piece{Name: named(part.name), Expr: part.expr})
			default:
				pieces = append(pieces, Piece{Text: part.text})
			}
		}
		segments = append(segments, pieces)
	}
	if p.catchAll == trailing {
		segments = append(segments, []Piece{{Name: named(p.rest), Rest: true}})
	}
	return segments
}
