// Package preference keeps a user's choice of language, time zone and theme. It
// resolves them for a request, and has what packages i18n and theme share: the
// cookie or session value that stores a choice, and the interceptor that changes it.
package preference
