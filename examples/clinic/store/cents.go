package store

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strconv"
)

// Cents is an amount of money, in hundredths of a euro. Its three methods make it
// a decimal, which pages show and read as the user's language writes numbers.
type Cents int64

// Cmp compares two amounts.
func (c Cents) Cmp(other Cents) int { return cmp.Compare(c, other) }

// MarshalText writes the amount in euros, as in 12.50.
func (c Cents) MarshalText() ([]byte, error) { return fmt.Appendf(nil, "%d.%02d", c/100, c%100), nil }

// amount allows two decimals at most, so that no price is rounded.
var amount = regexp.MustCompile(`^\s*(\d{1,6})(?:\.(\d{1,2}))?\s*$`)

// UnmarshalText reads 12, 12.5 or 12.50, from 0 to 999999.99.
func (c *Cents) UnmarshalText(text []byte) error {
	parts := amount.FindStringSubmatch(string(text))
	if parts == nil {
		return errors.New("not an amount of money")
	}
	n, err := strconv.ParseInt(parts[1]+(parts[2] + "00")[:2], 10, 64)
	*c = Cents(n)
	return err
}
