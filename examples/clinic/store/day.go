package store

import "time"

// Day is a date as 2006-01-02, or "" if it is not known. Unlike a time.Time, it
// is the same day in every zone.
type Day string

// DayOf returns the day of t in its own zone.
func DayOf(t time.Time) Day { return Day(t.Format(time.DateOnly)) }

// Exists reports whether d is a day of the calendar.
func (d Day) Exists() bool {
	_, err := time.Parse(time.DateOnly, string(d))
	return err == nil
}
