package scalar

import (
	"strconv"
	"strings"
	"time"
)

// parseTime reads RFC 3339, the date of an HTTP header, and what a browser's
// date, time, month and week inputs send.
func parseTime(r Request, text string) (time.Time, error) {
	if text != "" && text[0] > '9' { // a day's name
		return parseHeaderTime(text)
	}
	// A space may stand for the T, or be the + of an offset that a query did not escape.
	text = strings.Replace(withT(text), " ", "+", 1)
	zone := time.UTC
	if r != nil {
		zone = r.TimeZone()
	}
	if strings.Contains(text, "-W") {
		return parseWeek(text, zone)
	}
	layout := layoutOf(text)
	if strings.Contains(layout, "Z") {
		return time.ParseInLocation(layout, text, zone)
	}
	wall, err := time.Parse(layout, text)
	return inZone(wall, zone), err
}

const errNoZone Refusal = "must have a zone, as in 2026-03-04T09:30:00Z"

// ParseBodyTime reads the formats of a date and time that a query takes, but only
// with a zone: a body comes from a program, for which the user's zone does not stand.
func ParseBodyTime(text string) (time.Time, error) {
	text = withT(text)
	layout := layoutOf(text)
	t, err := time.Parse(layout, text)
	switch {
	case err != nil || !strings.Contains(layout, "T"):
		return time.Time{}, ErrSyntax
	case !strings.Contains(layout, "Z"):
		return time.Time{}, errNoZone
	default:
		return t, nil
	}
}

// withT returns text in upper case, with a T for a space after its date.
func withT(text string) string {
	if date := len(time.DateOnly); len(text) > date && text[date] == ' ' {
		text = text[:date] + "T" + text[date+1:]
	}
	return strings.ToUpper(text)
}

// parseHeaderTime reads the three forms that http.ParseTime does. Importing
// net/http for it would link that package into every program that uses inject.
func parseHeaderTime(text string) (time.Time, error) {
	for _, layout := range [...]string{"Mon, 02 Jan 2006 15:04:05 GMT", time.RFC850, time.ANSIC} {
		t, err := time.Parse(layout, text)
		zone, _ := t.Zone() // time.Parse does not know the offset of any other zone's name
		if err == nil && (zone == "UTC" || zone == "GMT") {
			return t, nil
		}
	}
	return time.Time{}, ErrSyntax
}

// inZone returns the time at which the clocks of zone show wall, a time in UTC.
// A time that the clocks skip when summer time begins is moved forward. time.Date
// may move it back instead, and so to the day before if the change is at midnight.
func inZone(wall time.Time, zone *time.Location) time.Time {
	if zone == time.UTC {
		return wall
	}
	t := time.Date(wall.Year(), wall.Month(), wall.Day(), wall.Hour(), wall.Minute(), wall.Second(), wall.Nanosecond(), zone)
	_, offset := t.Zone()
	return t.Add(max(0, wall.Sub(t)-time.Duration(offset)*time.Second))
}

// layoutOf returns the one layout that text can have: that of RFC 3339, or of a
// browser's date or time input. Trying each in turn would allocate its error.
func layoutOf(text string) string {
	_, clock, dated := strings.Cut(text, "T")
	if !dated {
		switch {
		case strings.Count(text, ":") == 2:
			return time.TimeOnly
		case strings.Contains(text, ":"):
			return "15:04"
		case len(text) < len(time.DateOnly):
			return "2006-01"
		default:
			return time.DateOnly
		}
	}
	layouts := [...]string{"2006-01-02T15:04", "2006-01-02T15:04Z07:00", "2006-01-02T15:04Z0700"}
	if len(clock) > len("15:04") && clock[len("15:04")] == ':' {
		layouts = [...]string{"2006-01-02T15:04:05", time.RFC3339, "2006-01-02T15:04:05Z0700"}
	}
	switch offset := strings.IndexAny(clock, "Z+-"); {
	case offset < 0:
		return layouts[0]
	case len(clock)-offset != len("+0100"):
		return layouts[1]
	default:
		return layouts[2]
	}
}

// parseWeek reads 2026-W10 as the Monday of that ISO week.
func parseWeek(text string, zone *time.Location) (time.Time, error) {
	yearText, weekText, _ := strings.Cut(text, "-W")
	year, yearErr := strconv.Atoi(yearText)
	week, weekErr := strconv.Atoi(weekText)
	if yearErr != nil || weekErr != nil || len(yearText) != 4 || len(weekText) != 2 {
		return time.Time{}, ErrSyntax
	}
	// 4 January is always in the first week.
	sinceMonday := (int(time.Date(year, time.January, 4, 0, 0, 0, 0, time.UTC).Weekday()) + 6) % 7
	monday := time.Date(year, time.January, 4-sinceMonday+7*(week-1), 0, 0, 0, 0, time.UTC)
	if gotYear, gotWeek := monday.ISOWeek(); gotYear != year || gotWeek != week {
		return time.Time{}, ErrSyntax
	}
	return inZone(monday, zone), nil
}
