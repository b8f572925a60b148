package argresolve

import (
	"net/http"
	"reflect"
	"strconv"
	"strings"
	"time"

	"github.com/mvc/mvc/internal/plan"
)

// localLayouts are what a browser's date and time inputs send. None has a zone.
var localLayouts = []string{time.DateOnly, "2006-01-02T15:04", "2006-01-02T15:04:05", "2006-01", "15:04", time.TimeOnly}

func parseTime(f *plan.Frame, text string, dst reflect.Value) error {
	t, ok := readTime(f, strings.TrimSpace(text))
	if !ok {
		return errSyntax
	}
	p, _ := reflect.TypeAssert[*time.Time](dst.Addr())
	*p = t
	return nil
}

func readTime(f *plan.Frame, text string) (time.Time, bool) {
	if t, err := http.ParseTime(text); err == nil {
		return t, true
	}
	// A space may stand for the T, or be the + of an offset that a query did not escape.
	if date := len(time.DateOnly); len(text) > date && text[date] == ' ' {
		text = text[:date] + "T" + text[date+1:]
	}
	text = strings.Replace(text, " ", "+", 1)
	for _, layout := range [...]string{time.RFC3339, "2006-01-02T15:04Z07:00"} {
		if t, err := time.Parse(layout, text); err == nil {
			return t, true
		}
	}
	zone := time.UTC
	if f != nil {
		zone = f.TimeZone()
	}
	for _, layout := range localLayouts {
		if t, err := time.ParseInLocation(layout, text, zone); err == nil {
			return t, true
		}
	}
	return readWeek(text, zone)
}

// readWeek reads 2026-W10 as the Monday of that ISO week.
func readWeek(text string, zone *time.Location) (time.Time, bool) {
	yearText, weekText, _ := strings.Cut(text, "-W")
	year, yearErr := strconv.Atoi(yearText)
	week, weekErr := strconv.Atoi(weekText)
	if yearErr != nil || weekErr != nil || len(yearText) != 4 || len(weekText) != 2 {
		return time.Time{}, false
	}
	// 4 January is always in the first week.
	sinceMonday := (int(time.Date(year, time.January, 4, 0, 0, 0, 0, time.UTC).Weekday()) + 6) % 7
	monday := time.Date(year, time.January, 4-sinceMonday+7*(week-1), 0, 0, 0, 0, zone)
	gotYear, gotWeek := monday.ISOWeek()
	return monday, gotYear == year && gotWeek == week
}
