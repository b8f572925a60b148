package locales

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"
	_ "time/tzdata"

	"golang.org/x/text/language"
)

func offerOf(names string) *Offer {
	var tags []language.Tag
	for name := range strings.FieldsSeq(names) {
		tags = append(tags, language.MustParse(name))
	}
	return NewOffer(tags)
}

func TestParse(t *testing.T) {
	for text, want := range map[string]string{"de": "de", "en_US": "en-US", "EN-us": "en-US", "zh_Hant_TW": "zh-Hant-TW", "es-419": "es-419", "iw": "he"} {
		if got, ok := Parse(text); !ok || got != language.MustParse(want) {
			t.Errorf("Parse(%q) = %v, %v; want %s", text, got, ok, want)
		}
	}
	for _, text := range []string{"", "-", "*", "und", "und-DE", "x-own", "zz", "german", "de/", "../de", "de\x00", "de CH", "de-x" + strings.Repeat("-abcdefgh", 10)} {
		if got, ok := Parse(text); ok || got != language.Und {
			t.Errorf("Parse(%q) = %v, %v; want it refused", text, got, ok)
		}
	}
}

func TestParents(t *testing.T) {
	for text, want := range map[string]string{
		"und":                "[]",
		"de":                 "[de]",
		"de-CH":              "[de-CH de]",
		"de-CH-1996":         "[de-CH-1996 de-CH de]",
		"de-DE-u-co-phonebk": "[de-DE-u-co-phonebk de-DE de]",
		"de-JP":              "[de-JP de]",
		"ko-KR":              "[ko-KR ko]",
		"en-SG":              "[en-SG en-001 en]",
		"es-MX":              "[es-MX es-419 es]",
		"pt-AO":              "[pt-AO pt-PT pt]",
		"zh":                 "[zh]",
		"zh-CN":              "[zh-CN zh-Hans-CN zh-Hans zh]",
		"zh-TW":              "[zh-TW zh-Hant-TW zh-Hant zh]",
		"zh-Hant-TW":         "[zh-Hant-TW zh-TW zh-Hant zh]",
		"zh-Hans-TW":         "[zh-Hans-TW zh-Hans zh]",
		"sr-Latn-RS":         "[sr-Latn-RS sr-Latn sr]",
	} {
		got := Parents(language.MustParse(text))
		if fmt.Sprint(got) != want {
			t.Errorf("Parents(%s) = %v, want %s", text, got, want)
		}
		for _, tag := range got {
			if tag != language.MustParse(tag.String()) {
				t.Errorf("Parents(%s): %v is not equal to the tag parsed from its name", text, tag)
			}
		}
	}
}

func TestFind(t *testing.T) {
	for _, c := range []struct{ offer, tag, want string }{
		{"en de", "de", "de"},
		{"en de", "de-AT", "de"},
		{"en de de-CH", "de-CH-1996", "de-CH"},
		{"en de-DE", "de", "de-DE"},
		{"en de", "und", "und"},
		{"", "fr-CA", "fr-CA"},
		{"", "und", "und"},
	} {
		if got, ok := offerOf(c.offer).Find(language.MustParse(c.tag)); got != language.MustParse(c.want) || ok != (c.want != "und") {
			t.Errorf("%s among %q = %v, %v; want %s", c.tag, c.offer, got, ok, c.want)
		}
	}
}

func TestNegotiate(t *testing.T) {
	for _, c := range []struct{ offer, header, want string }{
		{"de en", "", "de"},
		{"de en", "fr", "de"},
		{"de en", "fr, EN_us;q=0.1", "en"},
		{"ms en", "en-SG, ms;q=0.8", "en"},
		{"en de ko", "de;q=0.5, ko ; Q=0.6", "ko"},
		{"en de ko", "ko;q=0.5, de;q=0.5", "ko"},
		{"en de-DE", "de", "de-DE"},
		{"en de de-CH", "de-AT, en;q=0.9, de-CH;q=0.8", "de-CH"},
		{"en de de-CH", "de-AT, de;q=0.9, de-CH;q=0.8", "de"},
		{"en de de-CH", "de, de-CH", "de"},
		{"en zh zh-Hant", "zh-HK, zh;q=0.9", "zh-Hant"},
		{"en es es-419", "es-MX, es;q=0.9", "es-419"},
		{"en de", "de;q=0", "en"},
		{"en de ko", "de-AT, de;q=0, ko;q=0.1", "ko"},
		{"en de", "en;q=0, *", "de"},
		{"en de", "*, de;q=0.5", "en"},
		{"en de", "*;q=0", "en"},
		{"en de ko", "!!, ,de;q=x, de;q=2, de;q=-1, de;q=NaN, de;v=1, ko;q=0.2", "ko"},
		{"en de", strings.Repeat("fr,", maxEntries) + "de", "en"},
		{"en de", "de," + strings.Repeat("a", 1<<20), "de"},
		{"en de", strings.Repeat(" ", maxHeader-2) + "den", "en"},
		{"", "", "en"},
		{"", "*, zz, fr-CA;q=0.9, de;q=0.8", "fr-CA"},
	} {
		if got := offerOf(c.offer).Negotiate(c.header); got != language.MustParse(c.want) {
			t.Errorf("%.60q among %q = %v, want %s", c.header, c.offer, got, c.want)
		}
	}
}

func FuzzNegotiate(f *testing.F) {
	for _, seed := range []string{"de-AT,de;q=0.9,*;q=0.1", "zh-Hant-HK-u-nu-hanidec;q=0", "en-US-posix, i-klingon"} {
		f.Add(seed)
	}
	offer := offerOf("en de de-CH zh-Hant")
	f.Fuzz(func(t *testing.T, header string) {
		if got := offer.Negotiate(header); !slices.Contains(offer.list(), got) {
			t.Errorf("%q gave %v, which is not offered", header, got)
		}
		if got := NewOffer(nil).Negotiate(header); len(Parents(got)) == 0 {
			t.Errorf("%q gave %v, which is no language", header, got)
		}
	})
}

func TestZoneNamesRoundTrip(t *testing.T) {
	for _, name := range []string{"UTC", "Europe/Berlin", "Asia/Seoul", "America/Argentina/Buenos_Aires", "America/Port-au-Prince", "Etc/GMT+5", "Japan", "+05:30", "-00:30", "+01:02:03"} {
		if zone, ok := Zone(name); !ok || ZoneName(zone) != name {
			t.Errorf("Zone(%q) = %v, %v, named %q", name, zone, ok, ZoneName(zone))
		}
	}
}

func TestZoneRefuses(t *testing.T) {
	for _, name := range []string{
		"", "Local", "localtime", "posix/Europe/Berlin", "zone.tab", "Europe", "Europe/", "/Europe/Berlin", "Europe/../UTC", `Europe\Berlin`,
		"Europe/Berlin\n", "Europe/Nowhere", "Europe/" + strings.Repeat("A", 100), "+5", "+24:00", "+01:60", "+01:00x",
	} {
		if zone, ok := Zone(name); ok || zone != nil {
			t.Errorf("Zone(%q) = %v, %v; want it refused", name, zone, ok)
		}
		if zones.byName[name] != nil {
			t.Errorf("%q is cached", name)
		}
	}
}

func TestZoneNameOfOtherZones(t *testing.T) {
	for want, zone := range map[string]*time.Location{
		"":       nil,
		"UTC":    time.FixedZone("", 0),
		"-03:30": time.FixedZone("ship", -12600),
		"+01:00": time.FixedZone("CET", 3600),
		"+02:00": time.FixedZone("UTC", 7200),
	} {
		if got := ZoneName(zone); got != want {
			t.Errorf("ZoneName(%v) = %q, want %q", zone, got, want)
		}
	}
	if _, ok := Zone(ZoneName(time.Local)); !ok {
		t.Errorf("time.Local is named %q, which Zone refuses", ZoneName(time.Local))
	}
}

func TestZoneCacheIsBounded(t *testing.T) {
	zones.byName = map[string]*time.Location{}
	for i := range maxZones {
		zones.byName[fmt.Sprint(i)] = time.UTC
	}
	first, _ := Zone("Europe/Oslo")
	if again, _ := Zone("Europe/Oslo"); first == nil || again != first || len(zones.byName) > maxZones {
		t.Errorf("got %p, then %p, with %d zones cached", first, again, len(zones.byName))
	}
}

func TestKeptChoicesAgreeWithNegotiation(t *testing.T) {
	offer := offerOf("en de fr")
	for _, next := range []string{"fr de", "en"} {
		for n := range 1000 { // more than are kept
			header := fmt.Sprintf("%s;q=0.%03d, fr;q=0.5", []string{"de-AT", "en", "it"}[n%3], n)
			for range 2 {
				if got, want := offer.Negotiate(header), offer.negotiate(header); got != want {
					t.Fatalf("%s gives %s, want %s", header, got, want)
				}
			}
		}
		offer.Replace(offerOf(next).list())
	}
	if n := testing.AllocsPerRun(10, func() { offer.Negotiate("de-DE,de;q=0.9,en-US;q=0.8,en;q=0.7") }); n > 0 {
		t.Errorf("%v allocations for a header that was seen before", n)
	}
}
