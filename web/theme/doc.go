// Package theme lets users choose the look of an application. A theme is a set
// of named values, such as the path of a style sheet, that templates read with
// {{theme "key"}}.
//
//	app, err := mvc.New(mvc.Config{}, &Pages{},
//		theme.Source(themes, "light"),
//		theme.Cookie("theme"),
//		theme.ChangeInterceptor("theme"))
//
// Without a resolver ([Cookie], [Session], [Fixed] or your own) the theme is
// the source's default. The mistakes of every constructor are reported by mvc.New.
package theme
