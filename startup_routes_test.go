package mvc_test

import (
	"net/http"
	"testing"

	"github.com/mvc/mvc"
)

func TestStartUpChecksPatterns(t *testing.T) {
	handle := func(pattern string) error { return startUp(mvc.Handle(pattern, anyPlain)) }
	wantMistakes(t, handle("/{id"),
		`mvc.Handle("/{id") @: pattern "/{id": "{" is not closed in its segment; add "}", and write a slash in a regular expression as \/`)
	wantMistakes(t, handle("/id}"),
		`mvc.Handle("/id}") @: pattern "/id}": "}" closes no variable; write a variable as {name}`)
	wantMistakes(t, handle("/{1st}"),
		`mvc.Handle("/{1st}") @: pattern "/{1st}": "1st" is not a variable name; begin with a letter or "_", and go on with letters, digits, "_" or "-"`)
	wantMistakes(t, handle("/{a}/{a}"),
		`mvc.Handle("/{a}/{a}") @: pattern "/{a}/{a}": the variable "a" is used twice; rename one`)
	wantMistakes(t, handle("/{id:}"),
		`mvc.Handle("/{id:}") @: pattern "/{id:}": the regular expression of {id:} is empty; write {id}`)
	wantMistakes(t, handle("/{id:[0-9}"),
		"mvc.Handle(\"/{id:[0-9}\") @: pattern \"/{id:[0-9}\": variable \"id\": error parsing regexp: missing closing ]: `[0-9`; use the syntax of Go's regexp package")
	wantMistakes(t, handle("/{id: [0-9]+}"),
		`mvc.Handle("/{id: [0-9]+}") @: pattern "/{id: [0-9]+}": the regular expression of {id: [0-9]+} begins with a space; remove it`)
	wantMistakes(t, handle("/{id:int}"),
		`mvc.Handle("/{id:int}") @: pattern "/{id:int}": {id:int} matches only the text "int", as a regular expression follows the colon; write {id}, and give the parameter its type`)
	wantMistakes(t, handle("/<int:id>"),
		`mvc.Handle("/<int:id>") @: pattern "/<int:id>": write the variable <int:id> as {id}`)
	wantMistakes(t, handle("/{$}"),
		`mvc.Handle("/{$}") @: pattern "/{$}": {$} is not needed, as a pattern matches only whole paths; remove it`)
	wantMistakes(t, handle("/{rest...}"),
		`mvc.Handle("/{rest...}") @: pattern "/{rest...}": write the catch-all {rest...} as {*rest}`)
	wantMistakes(t, handle("/{*rest:.+}"),
		`mvc.Handle("/{*rest:.+}") @: pattern "/{*rest:.+}": the catch-all {*rest} cannot have a regular expression; remove it`)
	wantMistakes(t, handle("/a{*rest}"),
		`mvc.Handle("/a{*rest}") @: pattern "/a{*rest}": the catch-all {*rest} shares its segment; give it one of its own`)
	wantMistakes(t, handle("/a/**/b"),
		`mvc.Handle("/a/**/b") @: pattern "/a/**/b": a catch-all stands in the middle; put ** or {*name} first or last, or use * for one segment`)
	wantMistakes(t, handle("/**/a/**"),
		`mvc.Handle("/**/a/**") @: pattern "/**/a/**": it has two catch-alls; keep one ** or {*name}`)
	wantMistakes(t, handle("/a//b"),
		`mvc.Handle("/a//b") @: pattern "/a//b": a path with "//" is refused before routing; remove the extra slash`)
	wantMistakes(t, handle("/a/../b"),
		`mvc.Handle("/a/../b") @: pattern "/a/../b": a path with a ".." segment is refused before routing; remove it`)
	wantMistakes(t, handle("/a%20b"),
		`mvc.Handle("/a%20b") @: pattern "/a%20b": patterns are written decoded; replace %20 by its character`)
	wantMistakes(t, handle("/a?b={b}"),
		`mvc.Handle("/a?b={b}") @: pattern "/a?b={b}": a query is no part of a pattern; bind it with a query tag, or require it with params`)
	wantMistakes(t, handle("/a /b"),
		`mvc.Handle("/a /b") @: pattern "/a /b": a segment ends in a space; write one path, without a method, and declare another route for another path`)
	wantMistakes(t, handle("/a,/b"),
		`mvc.Handle("/a,/b") @: pattern "/a,/b": a segment ends in a comma; write one path, and declare another route for another path`)
	wantMistakes(t, handle("example.com/a"),
		`mvc.Handle("example.com/a") @: the path does not begin with a slash; write "/x" or "GET /x"`)
	wantMistakes(t, handle("get /a"),
		`mvc.Handle("get /a") @: HTTP methods are case-sensitive; write GET for get`)
	wantMistakes(t, handle("GET,POST /a"),
		`mvc.Handle("GET,POST /a") @: "GET,POST" is not an HTTP method; separate methods by spaces`)
	wantMistakes(t, startUp(mvc.Handle("/a", http.HandlerFunc(nil))),
		`mvc.Handle("/a") @: its handler is nil; pass one`)
}

func TestStartUpChecksTags(t *testing.T) {
	// With a second route, which the first would clash with if it lost its conditions.
	tagged := func(tag string) error {
		return startUp(mvc.Tagged(tag, mvc.Handle("/a", anyPlain)), mvc.Handle("/a", anyPlain))
	}
	wantMistakes(t, tagged(``),
		"mvc.Tagged @: its tag is empty; write one, such as `role:\"admin\"`, or drop mvc.Tagged")
	wantMistakes(t, tagged(`params:a`),
		"mvc.Tagged @: malformed tag at `params:a`; write key:\"value\" pairs, separated by spaces")
	wantMistakes(t, tagged(`params:"a", name:"b"`),
		"mvc.Tagged @: malformed tag at `, name:\"b\"`; write key:\"value\" pairs, separated by spaces")
	wantMistakes(t, tagged(`params:"a`),
		"mvc.Tagged @: malformed tag at `params:\"a`; close the quotes")
	wantMistakes(t, tagged(`params:"\d"`),
		"mvc.Tagged @: malformed tag at `params:\"\\d\"`; write each backslash in a tag twice")
	wantMistakes(t, tagged(`params:""`),
		"mvc.Tagged @: the tag params is empty; give it a value or remove it")
	wantMistakes(t, tagged(`params:"a" params:"b"`),
		"mvc.Tagged @: the tag params is repeated; write it once, with a space between the items of a list")
	wantMistakes(t, tagged(`params:"a,b"`),
		`mvc.Handle("/a") @: params: "a,b" is not a condition; write name, !name, name=value or name!=value, separated by spaces`)
	wantMistakes(t, tagged(`params:"a=1 a=2"`),
		`mvc.Handle("/a") @: params: no request satisfies "a=1 a=2", as all conditions must hold, the controller's too; keep one, and declare another route for the other`)
	wantMistakes(t, tagged(`headers:"a !A"`),
		`mvc.Handle("/a") @: headers: no request satisfies "!A A", as all conditions must hold, the controller's too; keep one, and declare another route for the other`)
	wantMistakes(t, tagged(`headers:"X-Api:2"`),
		`mvc.Handle("/a") @: headers: "X-Api:2" is not a condition; write name, !name, name=value or name!=value, separated by spaces`)
	wantMistakes(t, tagged(`headers:"Accept=json"`),
		`mvc.Handle("/a") @: headers: "Accept=json" does not name a media type; write one, such as application/json`)
	wantMistakes(t, tagged(`consumes:"json"`),
		`mvc.Handle("/a") @: consumes: "json" is not a media type; write types such as application/json, separated by spaces`)
	wantMistakes(t, tagged(`produces:"text/csv, text/html"`),
		`mvc.Handle("/a") @: produces: "text/csv," is not a media type; write types such as application/json, separated by spaces`)
	wantMistakes(t, tagged(`params:"a" maxBody:"2MB"`),
		`mvc.Handle("/a") @: maxBody:"2MB" is not a size; write a positive number of bytes, such as 4096, 512KiB or 2MiB`)
	wantMistakes(t, tagged(`params:"a" maxbody:"2"`),
		`mvc.Handle("/a") @: nothing reads the tag maxbody: mvc has no such tag and no component claims it; did you mean "maxBody"?`)
	wantMistakes(t, tagged(`params:"a" status:"201"`),
		`mvc.Handle("/a") @: the tag status has no meaning on a handler that is not a controller's method; remove it`)
}

func TestStartUpChecksRoutes(t *testing.T) {
	type Names struct {
		mvc.RestController
		anyHandlers
		_ mvc.Get `path:"/a"`
		_ mvc.Get `path:"/b" handler:"Shwo"`
		_ mvc.Get `path:"/c" handler:"create"`
		_ mvc.Get `path:"/d" handler:"Create"`
	}
	type Bare struct {
		mvc.RestController
		_ mvc.Get `handler:"List"`
	}
	type Values struct {
		mvc.RestController `path:"/*.html" params:"v=1"`
		anyHandlers
		_ mvc.Get `path:"/a" handler:"List" method:"POST"`
		_ mvc.Get `path:"/b" handler:"List" status:"created"`
		_ mvc.Get `path:"/c" handler:"List" strict:"yes"`
		_ mvc.Get `path:"/d" handler:"List" order:"1"`
		_ mvc.Get `path:"/e" handler:"List" params:"v=2"`
		_ mvc.Get `path:"/f.json" handler:"List"`
		_ mvc.Get `path:"GET /g" handler:"List"`
	}
	wantMistakes(t, startUp(&Names{}),
		"Names, component 1 of mvc.New @: mvc.Get `path:\"/a\"`: it names no method; add the tag handler:\"…\"",
		"Names, component 1 of mvc.New @: mvc.Get `path:\"/b\" handler:\"Shwo\"`: Names has no method \"Shwo\"; did you mean \"Show\"?",
		"Names, component 1 of mvc.New @: mvc.Get `path:\"/c\" handler:\"create\"`: \"create\" is not exported, so it cannot be called; name the method Create",
		"Names, component 1 of mvc.New @: mvc.Get `path:\"/d\" handler:\"Create\"`: Names has no method \"Create\"; use one of: Failed, Find, List, Show")
	wantMistakes(t, startUp(&Bare{}),
		"Bare, component 1 of mvc.New @: mvc.Get `handler:\"List\"`: Bare has no method \"List\", nor any other that is exported; write it")
	wantMistakes(t, startUp(&Values{}),
		"Values.List @: mvc.Get is always for GET; remove the method tag, or change the field's type to mvc.Route",
		`Values.List @: status:"created" is not an HTTP status; write a number from 200 to 599`,
		`Values.List @: strict:"yes" is not a boolean; write "true" or "false"`,
		"Values.List @: the tag order has no meaning on a route; move it to the controller's marker",
		`Values.List @: params: no request satisfies "v=1 v=2", as all conditions must hold, the controller's too; keep one, and declare another route for the other`,
		`Values.List @: path "/f.json" has another extension than the controller's "/*.html"; keep one`,
		`Values.List @: pattern "GET /g": a segment ends in a space; write one path, without a method, and declare another route for another path`)
}

func TestStartUpReportsAControllersMistakeOnce(t *testing.T) {
	type Routes struct {
		anyHandlers
		_ mvc.Get `handler:"Find"`
		_ mvc.Put `handler:"Find"`
	}
	type BadPath struct {
		mvc.RestController `path:"/{id"`
		Routes
	}
	type BadTag struct {
		mvc.RestController `path:""`
		Routes
	}
	type Misplaced struct {
		mvc.RestController `path:"/{id}" name:"order" args:"a b"`
		Routes
	}
	wantMistakes(t, startUp(&BadPath{}),
		`BadPath, component 1 of mvc.New @: pattern "/{id": "{" is not closed in its segment; add "}", and write a slash in a regular expression as \/`)
	wantMistakes(t, startUp(&BadTag{}),
		"BadTag, component 1 of mvc.New @: mvc.RestController: the tag path is empty; give it a value or remove it")
	wantMistakes(t, startUp(&Misplaced{}),
		"Misplaced, component 1 of mvc.New @: the tag name has no meaning on a controller; move it to a route",
		"Misplaced, component 1 of mvc.New @: the tag args has no meaning on a controller; move it to a route")
}

func TestStartUpSaysWhereCacheControlBelongs(t *testing.T) {
	type Cached struct {
		mvc.RestController `cacheControl:"no-store"`
		anyHandlers
		_ mvc.Get `path:"/{id}" handler:"Find" cacheControl:"no-store"`
	}
	const fix = "; only mvc.Static reads it, so remove it and set the header Cache-Control in a handler or an interceptor"
	wantMistakes(t, startUp(&Cached{}),
		"Cached, component 1 of mvc.New @: the tag cacheControl has no meaning on a controller"+fix,
		"Cached.Find @: the tag cacheControl has no meaning on a route"+fix)
}

func TestStartUpChecksConflicts(t *testing.T) {
	type Orders struct {
		mvc.RestController `path:"/orders"`
		anyHandlers
		_ mvc.Get `path:"/{id}" handler:"Show" name:"order"`
	}
	handle := func(pattern string) any { return mvc.Handle(pattern, anyPlain) }
	wantMistakes(t, startUp(&Orders{}, handle("POST GET /orders/{key}")),
		`mvc.Handle("POST GET /orders/{key}") @: POST,GET /orders/{key} cannot be told from GET /orders/{id} of Orders.Show @; change a path or a method, or add a condition such as params or consumes`)
	wantMistakes(t, startUp(handle("/{name}.json"), handle("/*.json")),
		`mvc.Handle("/*.json") @: /*.json cannot be told from /{name}.json of mvc.Handle("/{name}.json") @; change a path or a method, or add a condition such as params or consumes`)
	wantMistakes(t, startUp(handle("/a/**"), handle("/a/{*rest}")),
		`mvc.Handle("/a/{*rest}") @: /a/{*rest} cannot be told from /a/** of mvc.Handle("/a/**") @; change a path or a method, or add a condition such as params or consumes`)
	wantMistakes(t, startUp(mvc.Tagged(`params:"a b"`, handle("/a")), mvc.Tagged(`params:"b a"`, handle("/a"))),
		`mvc.Handle("/a") @: /a cannot be told from /a of mvc.Handle("/a") @; change a path or a method, or add a condition such as params or consumes`)
	wantMistakes(t, startUp(mvc.Tagged(`consumes:"text/csv text/xml"`, handle("/a")), mvc.Tagged(`consumes:"text/xml"`, handle("/a"))),
		`mvc.Handle("/a") @: /a cannot be told from /a of mvc.Handle("/a") @; change a path or a method, or add a condition such as params or consumes`)
	wantMistakes(t, startUp(&Orders{}, mvc.Tagged(`name:"order"`, handle("/a"))),
		`mvc.Handle("/a") @: the name "order" is also that of GET /orders/{id} of Orders.Show @; rename one`)
	wantMistakes(t, startUp(&Orders{}, handle("/orders/{id}"), handle("HEAD /orders/{id}"), handle("GET /orders/{id:[0-9]+}"), handle("GET /orders/*")))
}
