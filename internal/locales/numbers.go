package locales

import (
	"math/big"
	"strings"
	"sync"
	"unicode"

	"golang.org/x/text/language"
)

// Numbers is how a language writes a number.
type Numbers struct {
	style
	also otherMarks
}

// otherMarks are read beside those of a style, and never written. Either may be 0.
type otherMarks struct{ decimal, group rune }

// otherMarksByTag has the marks of amounts of money, or of everyday typing, where they are not those of the style.
var otherMarksByTag = map[string]otherMarks{"de-AT": {group: '.'}, "fr-CH": {'.', ' '}}

// style is what CLDR says of a language's numbers.
type style struct {
	// decimal is the decimal mark, and group what separates groups of digits. A space or an
	// apostrophe stands for all its kinds, since a keyboard has only the plain one.
	decimal, group rune
	// zero is the first of the language's ten digits.
	zero rune
	// lakhs says that the groups before the last may have two digits, as in 12,34,567.
	lakhs bool
}

var englishNumbers = Numbers{style: style{'.', ',', '0', false}}

// numberStyles has the data of CLDR 48 for each language that differs from English, and for each
// region or script that differs from its language. It is a table of our own because every
// program links it, and a library would bring all its other data too.
var numberStyles = []struct {
	style
	tags string
}{
	{style{',', ' ', '0', false}, "af agq bas be bg blo br bua cs cv de-AT dua dyo en-CZ en-EE en-FI en-FR en-GE en-HU en-LT en-LV " +
		"en-NO en-PT en-SE en-SK en-UA en-ZA eo es-CR et ewo ff fi fr hu hy ie ka kab kea kk ksf ksh ky lt lv " +
		"nb nmg nn no oc os pl prg pt-AO pt-CH pt-CV pt-GQ pt-GW pt-LU pt-MO pt-MZ pt-PT pt-ST pt-TL rm ru " +
		"sah se shi sk smn sq sv szl tg tk tok tt tzm uk uz vec yav zgh"},
	{style{'\u066b', '\u066c', '\u0660', false}, "ar-BH ar-DJ ar-EG ar-ER ar-IL ar-IQ ar-JO ar-KM ar-KW ar-LB ar-MR ar-OM ar-PS ar-QA ar-SA ar-SD " +
		"ar-SO ar-SS ar-SY ar-TD ar-YE ars ckb"},
	{style{',', '.', '0', false}, "ar-DZ ar-LY ar-MA ar-TN ast az bs ca da de dsb el en-AT en-BE en-DE en-DK en-ES en-ID en-IT en-NL " +
		"en-PL en-RO en-SI es eu fo fr-LU fr-MA fur fy gl hr hsb ia id is it jgo jv kgp kkj kl ku lb lij ln " +
		"lo lu mgh mk ms-BN ms-ID mua nds nl nnh pms pt qu-BO rn ro rw sc scn seh sg sl sr su sw-CD tr vi vmw " +
		"wo yrl"},
	{style{'.', ',', '\u09e6', true}, "as bn"},
	{style{'.', ' ', '0', false}, "ba dje khq mfe ses twq tyv xh"},
	{style{'.', ',', '\u0966', false}, "bgc bho raj"},
	{style{'.', ',', '0', true}, "brx en-IN gu hi kok kxv ml or pa ta te xnr"},
	{style{'.', ',', '\U00011136', true}, "ccp"},
	{style{'.', '\'', '0', false}, "de-CH de-LI en-CH gsw it-CH tn"},
	{style{'.', ',', '\u0f20', true}, "dz"},
	{style{'.', ',', '0', false}, "es-BR es-BZ es-CU es-DO es-GT es-HN es-MX es-NI es-PA es-PE es-PR es-SV es-US es-419 kk-Arab kk-CN " +
		"ks-Deva ku-IQ sd-Deva sd-IN ta-MY ta-SG"},
	{style{'\u066b', '\u066c', '\u06f0', false}, "fa ks lrc mzn ps ur-IN uz-Arab uz-AF"},
	{style{'\u066b', '\u066c', '\u06f0', true}, "pa-Arab pa-PK"},
	{style{'.', '\u2e41', '\U0001e950', false}, "ff-Adlm"},
	{style{',', '\'', '0', false}, "fr-CH lmo wae"},
	{style{'.', ',', '\u09e6', false}, "mni"},
	{style{'.', ',', '\u0966', true}, "mr ne sa"},
	{style{'.', ',', '\u1040', false}, "my"},
	{style{'.', '\u060c', '\u07c0', false}, "nqo"},
	{style{'.', ',', '\u1c50', false}, "sat"},
	{style{'.', '\u066c', '\u0660', false}, "sd"},
}

// numbersByTag is numberStyles by tag. It is made for the first localized field.
var numbersByTag = sync.OnceValue(func() map[string]Numbers {
	byTag := map[string]Numbers{}
	for _, row := range numberStyles {
		for tag := range strings.FieldsSeq(row.tags) {
			n := Numbers{row.style, otherMarksByTag[tag]}
			if n.decimal == '\u066b' { // a language with Arabic marks writes Latin digits as English does
				n.also = otherMarks{'.', ','}
			}
			byTag[tag] = n
		}
	}
	return byTag
})

// NumbersOf returns how a language writes numbers.
func NumbersOf(tag language.Tag) Numbers {
	base, script, region := tag.Raw()
	name := base.String()
	for _, candidate := range [...]string{name + "-" + script.String(), name + "-" + region.String(), name} {
		if n, ok := numbersByTag()[candidate]; ok {
			return n
		}
	}
	return englishNumbers
}

// Format writes a plain number, such as -1234.5, with the language's digits and decimal mark, and no groups.
func (n Numbers) Format(plain string) string {
	if strings.ContainsAny(plain, "eE/") { // a decimal may write 1E+3, and a big.Rat 3/2
		if exact, ok := new(big.Rat).SetString(plain); ok {
			if digits, ends := exact.FloatPrec(); ends {
				plain = exact.FloatString(digits)
			}
		}
	}
	return strings.Map(func(r rune) rune {
		switch {
		case r == '.':
			return n.decimal
		case '0' <= r && r <= '9':
			return n.zero + r - '0'
		default:
			return r
		}
	}, plain)
}

// Parse returns the plain form of a number that a user has typed, and whether it is one. Groups are
// read only beside a decimal mark or a second group: the German 1.234 may be meant as in English.
func (n Numbers) Parse(text string) (plain string, ok bool) {
	text = strings.Map(n.toEnglish, strings.TrimFunc(text, isPadding))
	text, isNegative := strings.CutPrefix(text, "-")
	if !isNegative {
		text = strings.TrimPrefix(text, "+")
	}
	whole, fraction, hasMark := strings.Cut(text, ".")
	if separators := strings.Count(whole, ","); separators > 0 {
		if (separators == 1 && !hasMark) || !n.isGrouped(whole) {
			return "", false
		}
		whole = strings.ReplaceAll(whole, ",", "")
	}
	if !IsDigits(whole+fraction) || (hasMark && fraction == "") {
		return "", false
	}
	plain = strings.TrimLeft(whole, "0") // math/big would read 010 as octal
	if plain == "" {
		plain = "0"
	}
	if hasMark {
		plain += "." + fraction
	}
	if isNegative {
		plain = "-" + plain
	}
	return plain, true
}

func isPadding(r rune) bool { return unicode.IsSpace(r) || unicode.Is(unicode.Bidi_Control, r) }

// toEnglish maps a character of a number to the one that English has in its place, and
// any other to a question mark. It drops the marks that set the direction of text.
func (n Numbers) toEnglish(r rune) rune {
	switch {
	case '\uff01' <= r && r <= '\uff5e': // the wide forms of East Asian keyboards
		r -= '\uff01' - '!'
	case unicode.Is(unicode.Zs, r):
		r = ' '
	case r == '\u2019':
		r = '\''
	case r == '\u2212':
		r = '-'
	}
	switch {
	case r == 0: // which also stands for no other mark
		return '?'
	case r == n.decimal, r == n.also.decimal:
		return '.'
	case r == n.group, r == n.also.group:
		return ','
	case '0' <= r && r <= '9', r == '-', r == '+':
		return r
	case n.zero <= r && r <= n.zero+9:
		return '0' + r - n.zero
	case '\u0660' <= r && r <= '\u0669': // Arabic keyboards have these, also where print has Latin digits
		return '0' + r - '\u0660'
	case unicode.Is(unicode.Bidi_Control, r):
		return -1
	default:
		return '?'
	}
}

// isGrouped reports whether the commas in whole stand where they separate groups.
func (n Numbers) isGrouped(whole string) bool {
	return inGroupsOf(3, whole) || (n.lakhs && inGroupsOf(2, whole))
}

// inGroupsOf reports whether whole ends in a group of three digits, after groups of size.
func inGroupsOf(size int, whole string) bool {
	first, rest, _ := strings.Cut(whole, ",")
	if first == "" || first[0] == '0' || len(first) > size {
		return false
	}
	for {
		group, after, more := strings.Cut(rest, ",")
		if !more {
			return len(group) == 3
		}
		if len(group) != size {
			return false
		}
		rest = after
	}
}

// IsDigits reports whether text is one or more ASCII digits.
func IsDigits(text string) bool { return text != "" && strings.Trim(text, "0123456789") == "" }
