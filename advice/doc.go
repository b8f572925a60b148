// Package advice runs the components that serve many handlers: request body
// advice around reading, response body advice before writing, and model
// attributes before a page. To write one, see [web.RequestBodyAdvice],
// [web.ResponseBodyAdvice] and [web.ModelAttribute].
//
// Applications do not import this package. All that it exports is wiring for
// package mvc, and may change in any release.
package advice
