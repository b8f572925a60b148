package main

import (
	"errors"
	"slices"
	"time"

	"golang.org/x/text/language"

	"github.com/mvc/mvc"
)

// settingsLifetime is how long a browser remembers a choice.
const settingsLifetime = 365 * 24 * time.Hour

// Language is a language that the clinic has messages in.
type Language struct {
	Code string
	// Name is in the language itself, for those who cannot read the page.
	Name string
}

var (
	languages = []Language{{"en", "English"}, {"de", "Deutsch"}, {"ko", "한국어"}}
	themes    = []string{"light", "dark"}
	zones     = []string{
		"UTC", "America/Los_Angeles", "America/Chicago", "America/New_York", "America/Sao_Paulo", "Europe/London",
		"Europe/Berlin", "Africa/Nairobi", "Asia/Kolkata", "Asia/Seoul", "Australia/Sydney", "Pacific/Auckland",
	}
)

// Settings lets anybody choose a language, a theme and a time zone. Where the
// choices are kept is up to the resolvers that the application was given.
type Settings struct {
	mvc.Controller `path:"/settings" security:"none"`

	_ mvc.Get  `handler:"Edit" view:"settings" name:"settings"`
	_ mvc.Post `handler:"Save"`
}

// SettingsForm avoids the names "lang" and "theme", which i18n.Switch and theme.Switch read.
type SettingsForm struct {
	Language string `form:"language" validate:"oneof=en de ko"`
	Theme    string `form:"appearance" validate:"oneof=light dark"`
	Zone     string `form:"zone"`
}

// SettingsEditor is the dot of the form.
type SettingsEditor struct {
	Form          SettingsForm
	Themes, Zones []string
	Now           time.Time
}

// Edit shows the present choices.
func (*Settings) Edit(x *mvc.Exchange) SettingsEditor {
	form := SettingsForm{Language: x.Locale().String(), Theme: x.Theme(), Zone: x.TimeZone().String()}
	return SettingsEditor{Form: form, Themes: themes, Zones: zones, Now: time.Now()}
}

// Save keeps the choices for later requests.
func (c *Settings) Save(x *mvc.Exchange, form SettingsForm, errs *mvc.BindingResult) (mvc.ModelAndView, error) {
	if !slices.Contains(zones, form.Zone) {
		errs.Reject("zone", "oneof")
	}
	if errs.HasErrors() {
		return failed("settings", c.Edit(x)), nil
	}
	zone, err := time.LoadLocation(form.Zone)
	if err != nil {
		return mvc.ModelAndView{}, err
	}
	err = errors.Join(
		x.SetLocale(language.Make(form.Language)),
		x.SetTimeZone(zone),
		x.SetTheme(form.Theme),
	)
	if err != nil {
		return mvc.ModelAndView{}, err
	}
	return succeeded(x, "notice.settingsSaved", "settings")
}
