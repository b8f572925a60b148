package store

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
)

// Cents is an amount of money, in hundredths of a euro.
type Cents int64

// Whole returns the euros.
func (c Cents) Whole() int64 { return int64(c / 100) }

// Fraction returns the two digits that follow them.
func (c Cents) Fraction() string { return fmt.Sprintf("%02d", int64(c%100)) }

// MarshalText writes the amount as in 12.50.
func (c Cents) MarshalText() ([]byte, error) {
	return fmt.Appendf(nil, "%d.%s", c.Whole(), c.Fraction()), nil
}

// amount allows two decimals at most, so 1,000 and 1.000 are refused and not misread.
var amount = regexp.MustCompile(`^\s*(\d{1,6})(?:[.,](\d{1,2}))?\s*$`)

// UnmarshalText reads 12, 12.5, 12.50 or 12,50, from 0 to 999999.99.
func (c *Cents) UnmarshalText(text []byte) error {
	parts := amount.FindStringSubmatch(string(text))
	if parts == nil {
		return errors.New("not an amount of money")
	}
	n, err := strconv.ParseInt(parts[1]+(parts[2] + "00")[:2], 10, 64)
	*c = Cents(n)
	return err
}
