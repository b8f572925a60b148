package jsonscalar

import "time"

const (
	minute = 60
	hour   = 60 * minute
	day    = 24 * hour
	// year10000 is the Unix time of the first year that RFC 3339 cannot express.
	year10000 = 253402300800
)

// AppendTime appends t in quotes, or fails as its MarshalJSON would.
func AppendTime(dst []byte, t time.Time) ([]byte, error) {
	_, offset := t.Zone()
	wall := t.Unix() + int64(offset)
	if wall < 0 || wall >= year10000 || offset%minute != 0 || offset <= -day || offset >= day {
		text, err := t.AppendText(append(dst, '"'))
		if err != nil {
			return dst, err
		}
		return append(text, '"'), nil
	}
	year, month, date := time.Unix(wall, 0).UTC().Date()
	seconds := int(wall % day)
	d := eightDigits(year*1e4 + int(month)*100 + date)
	c := eightDigits(seconds/hour*1e4 + seconds/minute%60*100 + seconds%minute)
	dst = append(dst, '"', d[0], d[1], d[2], d[3], '-', d[4], d[5], '-', d[6], d[7], 'T', c[2], c[3], ':', c[4], c[5], ':', c[6], c[7])
	switch nanos := uint64(t.Nanosecond()); { //nolint:gosec // it is not negative
	case nanos%10 != 0:
		dst = append(appendDigits(append(dst, '.'), digits(nanos/10), 8), '0'+byte(nanos%10))
	case nanos != 0:
		dst = appendFraction(dst, digits(nanos/10))
	}
	sign := byte('+')
	switch {
	case offset == 0:
		return append(dst, 'Z', '"'), nil
	case offset < 0:
		sign = '-'
		offset = -offset
	}
	z := eightDigits(offset/hour*100 + offset/minute%60)
	return append(dst, sign, z[4], z[5], ':', z[6], z[7], '"'), nil
}

// eightDigits returns n, from 0 to below 1e8, as eight characters.
func eightDigits(n int) (text [8]byte) {
	appendDigits(text[:0], digits(uint64(n)), 8) //nolint:gosec // it is not negative
	return text
}
