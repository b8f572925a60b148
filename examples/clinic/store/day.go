package store

import "time"

// Day is a date as 2006-01-02, or "" if it is not known. Unlike a time.Time, it
// is the same day in every zone.
type Day string

// Format writes the day in a layout of package time. An unknown day is "".
func (d Day) Format(layout string) string {
	t, err := time.Parse(time.DateOnly, string(d))
	if err != nil {
		return ""
	}
	return t.Format(layout)
}
