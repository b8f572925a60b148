package locales

import (
	"regexp"
	"strconv"
	"strings"
	"sync"
	"time"
)

const (
	maxZoneName = 64
	// maxZones is more than the database has. The bound is for file systems
	// that ignore case, where one zone has many names.
	maxZones = 1024
)

// zoneName matches the names in the IANA database: a place in one of
// its areas, or one of the few names without an area. time.LoadLocation would
// also take "Local" and any other file in the database's folder.
var zoneName = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^(?:(?:Africa|America|Antarctica|Arctic|Asia|Atlantic|Australia|Brazil|Canada|Chile|Etc|Europe|Indian|Mexico|Pacific|US)` +
		`(?:/[A-Z][A-Za-z0-9_+-]*){1,2}` +
		`|[CEMW]ET|[EHM]ST|CST6CDT|EST5EDT|MST7MDT|PST8PDT|GMT(?:[+-]?0)?|UCT|Greenwich|Universal|Zulu|GB|GB-Eire|NZ|NZ-CHAT|PRC|ROC|ROK|W-SU` +
		`|Cuba|Egypt|Eire|Hongkong|Iceland|Iran|Israel|Jamaica|Japan|Kwajalein|Libya|Navajo|Poland|Portugal|Singapore|Turkey)$`)
})

var zoneOffset = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^[+-]([01]\d|2[0-3]):([0-5]\d)(?::([0-5]\d))?$`)
})

// zones keeps what time.LoadLocation has read, as that reads a file each time.
var zones struct {
	sync.RWMutex
	byName map[string]*time.Location
}

// Zone returns the time zone with an IANA name, such as Europe/Berlin, or a
// fixed offset, such as +05:30.
func Zone(name string) (*time.Location, bool) {
	switch {
	case name == "UTC":
		return time.UTC, true
	case name == "" || len(name) > maxZoneName:
		return nil, false
	case name[0] == '+' || name[0] == '-':
		return fixedZone(name)
	}
	zones.RLock()
	zone, ok := zones.byName[name]
	zones.RUnlock()
	if ok || !zoneName().MatchString(name) {
		return zone, ok
	}
	return loadZone(name)
}

func loadZone(name string) (*time.Location, bool) {
	// A copy, or the cache would keep the whole header that name is part of.
	name = strings.Clone(name)
	zone, err := time.LoadLocation(name)
	if err != nil {
		return nil, false
	}
	zones.Lock()
	defer zones.Unlock()
	if zones.byName == nil || len(zones.byName) >= maxZones {
		zones.byName = map[string]*time.Location{}
	}
	zones.byName[name] = zone
	return zone, true
}

func fixedZone(name string) (*time.Location, bool) {
	parts := zoneOffset().FindStringSubmatch(name)
	if parts == nil {
		return nil, false
	}
	seconds := 0
	for _, part := range parts[1:] {
		n, _ := strconv.Atoi(part) // absent seconds are 0
		seconds = seconds*60 + n
	}
	if name[0] == '-' {
		seconds = -seconds
	}
	return time.FixedZone(name, seconds), true
}

// ZoneName returns the name by which [Zone] finds zone again, or "" for nil. A
// zone that the database does not know by its name, as time.Local, is named by
// its present offset.
func ZoneName(zone *time.Location) string {
	if zone == nil {
		return ""
	}
	now := time.Now().In(zone)
	// A time.FixedZone may bear the name of a real zone, whose rules it lacks.
	if known, ok := Zone(zone.String()); ok && samePeriod(now, now.In(known)) {
		return zone.String()
	}
	switch _, offset := now.Zone(); {
	case offset == 0:
		return "UTC"
	case offset%60 != 0:
		return now.Format("-07:00:00")
	default:
		return now.Format("-07:00")
	}
}

func samePeriod(a, b time.Time) bool {
	_, offsetA := a.Zone()
	_, offsetB := b.Zone()
	startA, _ := a.ZoneBounds()
	startB, _ := b.ZoneBounds()
	return offsetA == offsetB && startA.IsZero() == startB.IsZero()
}
