package scalar

import (
	"fmt"
	"slices"
	"strings"
)

// Cell and Level are listed only in this package's tests. They have no methods,
// so whatever reads or writes them does so by their rows.
type (
	Cell  struct{ Column, Row int }
	Level int
)

var levels = []string{"low", "high"}

func init() {
	listed = append(listed,
		row[Cell]{
			parse: func(_ Request, text string) (c Cell, err error) {
				_, err = fmt.Sscanf(text, "%dx%d", &c.Column, &c.Row)
				return c, err
			},
			format:  func(c Cell) string { return fmt.Sprintf("%dx%d", c.Column, c.Row) },
			message: "must be a cell",
			schema:  map[string]any{"type": "string", "format": "cell"},
			bodies:  JSON | XML,
		}.compile(),
		row[Level]{
			parse: func(_ Request, text string) (Level, error) {
				if i := slices.Index(levels, text); i >= 0 {
					return Level(i), nil
				}
				return 0, ErrSyntax
			},
			format:  func(l Level) string { return levels[l] },
			message: "must be " + strings.Join(levels, " or "),
			schema:  map[string]any{"type": "string", "format": "level"},
		}.compile(),
	)
}
