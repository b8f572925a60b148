// Package i18n gives an application its languages: texts from .properties
// files, and a place to keep each user's language and time zone.
//
//	app, err := mvc.New(mvc.Config{}, &Pages{},
//		i18n.Messages(texts, language.English),
//		i18n.Cookie("lang"),
//		i18n.ChangeInterceptor("lang"))
//
// Without a resolver ([Cookie], [Session], [Fixed] or your own) the language
// comes from Accept-Language. The mistakes of every constructor are reported
// by mvc.New.
package i18n
