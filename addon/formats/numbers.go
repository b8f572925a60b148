package formats

import (
	"errors"
	"fmt"
	"math/big"
	"strings"

	"github.com/bojanz/currency"

	"github.com/mvc/mvc"
)

const (
	// maxWholeDigits is what package currency formats exactly.
	maxWholeDigits = 38
	maxPlaces      = 100
	// endlessPlaces are shown of a fraction that has no end, such as a third.
	endlessPlaces = 15
	// aroundCurrency is what a right-to-left pattern has around its symbol: a space and a mark of direction.
	aroundCurrency = "\u00a0\u200f"
)

// number is the template function. Without places, it shows all that the value has.
func (all numberStyles) number(l mvc.Locale, value any, places ...int) (string, error) {
	n, err := numberOf(value)
	if n == nil {
		return "", err
	}
	usual, ends := n.FloatPrec()
	if !ends {
		usual = endlessPlaces
	}
	f := currency.NewFormatter(localeOf(l.Language))
	f.CurrencyDisplay = currency.DisplayNone
	text, err := all.of(l.Language).number.format(f, n, "USD", usual, places) // any currency serves, since it is not shown
	return strings.Trim(text, aroundCurrency), err
}

// money is the template function. Without places, it shows those of the currency.
func (all numberStyles) money(l mvc.Locale, value any, code any, places ...int) (string, error) {
	n, err := numberOf(value)
	if n == nil {
		return "", err
	}
	name := codeOf(code)
	if err := checkCurrency(name); err != nil {
		return "", err
	}
	usual, _ := currency.GetDigits(name)
	return all.of(l.Language).amount.format(currency.NewFormatter(localeOf(l.Language)), n, name, int(usual), places)
}

func checkCurrency(code string) error {
	switch upper := strings.ToUpper(code); {
	case code == "" || !currency.IsValid(upper):
		return fmt.Errorf(`%q is not a currency; write its ISO 4217 code, such as "EUR"`, code)
	case code != upper:
		return fmt.Errorf("%q is not a currency; write %q", code, upper)
	default:
		return nil
	}
}

// format rounds n, half away from zero, to the places that the template asked for, or else to usual.
func (m marks) format(f *currency.Formatter, n *big.Rat, code string, usual int, asked []int) (string, error) {
	places := usual
	switch {
	case len(asked) > 1:
		return "", errors.New("it takes one number of decimal places; remove the others")
	case len(asked) == 1 && (asked[0] < 0 || asked[0] > maxPlaces):
		return "", fmt.Errorf("it cannot show %d decimal places; write 0 to %d", asked[0], maxPlaces)
	case len(asked) == 1:
		places = asked[0]
	}
	text := n.FloatString(places)
	if strings.Trim(text, "-0.") == "" {
		text = strings.TrimPrefix(text, "-")
	}
	whole, fraction, _ := strings.Cut(text, ".")
	digits, isNegative := strings.CutPrefix(whole, "-")
	if len(digits) > maxWholeDigits {
		return "", fmt.Errorf("the number has more than %d digits before its decimal mark", maxWholeDigits)
	}
	// The formatter lays out a whole number of the same length and sign. It would drop the sign of -0.5.
	sample := strings.Repeat("1", len(digits))
	if isNegative {
		sample = "-" + sample
	}
	amount, err := currency.NewAmount(sample, code)
	if err != nil {
		return "", err
	}
	f.MinDigits, f.MaxDigits = 0, 0
	return m.rewrite(f.Format(amount), digits, fraction), nil
}
