package jsonguard

// End returns the offset after the value or key that starts at text[start].
// The text must have passed [Check].
func End(text []byte, start int) int {
	switch text[start] {
	case '"':
		return stringEnd(text, start)
	case '[', '{':
		return nestEnd(text, start)
	case 't', 'n':
		return start + len("true")
	case 'f':
		return start + len("false")
	default:
		end, _ := scanNumber(text, start)
		return end
	}
}

func stringEnd(text []byte, i int) int {
	for i++; text[i] != '"'; i++ {
		if text[i] == '\\' {
			i++
		}
	}
	return i + 1
}

func nestEnd(text []byte, i int) int {
	for depth := 0; ; {
		switch text[i] {
		case '"':
			i = stringEnd(text, i)
			continue
		case '[', '{':
			depth++
		case ']', '}':
			if depth--; depth == 0 {
				return i + 1
			}
		}
		i++
	}
}
