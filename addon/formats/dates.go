package formats

import (
	_ "embed"
	"fmt"
	"strings"
	"time"

	"github.com/mvc/mvc"
)

//go:embed calendars.tsv
var calendarTable string

// calendar is how a language writes a date of the Gregorian calendar.
type calendar struct {
	// day and moment are patterns, with CLDR's letters in braces: {MMM} {d}, {y}.
	day, moment string
	zero        rune
	months      []string
	// periods divide the day into equal parts: AM and PM, or a name for each hour.
	periods []string
}

type calendars struct{ table[calendar] }

func readCalendars() calendars {
	return calendars{readTable(calendarTable, func(cells []string) *calendar {
		return &calendar{
			day: cells[0], moment: cells[1], zero: firstRune(cells[2]),
			months: strings.Split(cells[3], "|"), periods: strings.Split(cells[4], "|"),
		}
	})}
}

// day is the template function.
func (all calendars) day(l mvc.Locale, value any) (string, error) {
	t, _, err := timeOf(value, l.Zone)
	if err != nil || t.IsZero() {
		return "", err
	}
	c := all.of(l.Language)
	return c.format(c.day, t), nil
}

// moment is the template function. For a date that has no time of day, it is day.
func (all calendars) moment(l mvc.Locale, value any) (string, error) {
	t, isDate, err := timeOf(value, l.Zone)
	if err != nil || t.IsZero() {
		return "", err
	}
	c := all.of(l.Language)
	if isDate {
		return c.format(c.day, t), nil
	}
	return c.format(c.moment, t), nil
}

func (c *calendar) format(pattern string, t time.Time) string {
	var text strings.Builder
	for pattern != "" {
		literal, rest, hasField := strings.Cut(pattern, "{")
		text.WriteString(literal)
		var letters string
		letters, pattern, _ = strings.Cut(rest, "}")
		if hasField {
			text.WriteString(c.field(letters, t))
		}
	}
	return text.String()
}

// field writes one part of t. A letter that is doubled pads a number to two digits.
func (c *calendar) field(letters string, t time.Time) string {
	var n int
	switch letters {
	case "MMM":
		return c.months[t.Month()-1]
	case "a":
		return c.periods[t.Hour()*len(c.periods)/24]
	case "y":
		n = t.Year()
	case "yy":
		n = t.Year() % 100
	case "M", "MM":
		n = int(t.Month())
	case "d", "dd":
		n = t.Day()
	case "H", "HH":
		n = t.Hour()
	case "h", "hh":
		n = (t.Hour()+11)%12 + 1
	case "K", "KK":
		n = t.Hour() % 12
	case "m", "mm":
		n = t.Minute()
	}
	return withDigits(c.zero, fmt.Sprintf("%0*d", len(letters), n))
}
