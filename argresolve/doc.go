// Package argresolve fills the parameters of a handler method. To supply a
// parameter of your own, see [github.com/mvc/mvc.Arg] and
// [web.ArgumentResolver].
//
// Applications do not import this package. All that it exports is wiring for
// package mvc, and may change in any release.
//
// At start-up each parameter is given to the first resolver that supports it:
// users' own, then those for the request's own objects, a body, a tagged
// struct, and a path variable. Per request, users' resolvers run first, so that
// a 401 comes before a 400. Then all input is bound and validated, and its
// field errors are reported together.
//
// # Your own validator
//
// A *validator.Validate that is passed to mvc.New is not changed. A bad tag still
// stops start-up, and a panic in one of its functions is a 500.
//
//   - RegisterValidation and RegisterValidationCtx: the rule gets the request's
//     context, and its name is the error's code. It may replace a built-in rule, and
//     callValidationEvenIfNull holds. A mvc.Rule of that name for the field's type
//     comes first.
//   - RegisterAlias: the alias is the error's code. The param and the message are
//     those of the rule that is broken.
//   - RegisterCustomTypeFunc: rules judge its result, also for a nullable or a decimal.
//   - RegisterStructValidation and RegisterStructValidationCtx: errors get the client's
//     name for the Go field that ReportError names, one error to a field. They are
//     left out if a part of the struct could not be read.
//   - RegisterStructValidationMapRules: the rules replace the field's tag.
//   - SetTagName: that tag is read, and validate too.
//
// Its functions see the usual Top, Parent and field names, with two exceptions. Top
// starts again at a struct that is in an Optional, a map, a union or a list without
// dive, or more than eight structs deep. And where validator could not read a field by
// itself, a rule has its Parent, which is also its Top, but no field name. That is on an
// Optional, a wire type or a map's entries, beside a built-in rule on a nullable or a
// decimal, and in a struct whose tags name a rule that the validator does not know.
//
// validator cannot run a struct-level validation on a struct whose tags name such a
// rule, as notnull, notblank or a mvc.Rule. That stops start-up. Register a function of
// that name with the validator too: validators.NotBlank for notblank, and any function
// for the other two, where it is never called.
//
// # gorilla/schema
//
// A struct with schema tags is filled from the query and the form, and a key in the
// form beats the same key in the query. Beside a mvc.Body or a mvc.MergePatch, only the
// query is read. Of a *schema.Decoder that is passed to mvc.New, these hold:
//
//   - RegisterConverter comes before mvc.Convert, mvc.WireType and UnmarshalText, which
//     all work here too. A field's timeLayout comes before it.
//   - SetAliasTag names the tag that marks the fields. If that is a source tag, such as
//     form, mvc reads the struct itself, and start-up warns.
//   - With ZeroEmpty a blank gives zero. Without it a blank counts as absent, unless a
//     converter takes it.
//   - Without IgnoreUnknownKeys an unknown key is 400, with the code unknown. With it,
//     or with no decoder, that is so only on a strict route. The keys of other
//     parameters and of the framework are known.
//   - An index above MaxSize is 400. So is one that reaches Config.MaxFormRows.
//
// The tag's option required gives a 422, and default: the value of an absent field.
// Both also hold in each row that is sent.
//
// mvc follows the keys itself, within its limits, and gives the decoder one value at a
// time. As in the library, keys match in any case, the last of several values counts,
// 1,2 is two numbers, and a row stands at its index. These differ from calling Decode:
//
//   - A field without the tag is never filled, at any depth.
//   - A sent 0 or false is kept beside default:, and a blank leaves a pointer nil.
//   - A negative index, NaN and Inf are 400.
//   - A key that leads into a time.Time or another scalar is unknown.
//   - Of a checkbox and its hidden false, the box counts, in either order.
//   - items[0][qty] and ids[] are read as items.0.qty and ids.
//   - Times, durations, nullable types and lists of UUIDs are read as under a form tag.
//   - These stop start-up: a map, an array or an interface without a converter, a
//     default that does not convert, and two fields of one name.
//
// # Terms
//
// A bound struct is a parameter whose fields have source tags, such as query or
// form. A field is flat if the values of one key fill it: a scalar, or a list of
// scalars. Any other field takes nested keys, such as lines[0].qty. A marker is
// the key _name, which a form sends beside a checkbox or a multiple select, since
// a browser sends nothing for one that is empty; it resets an absent field. A
// loaded struct is one that the handler has filled already and passes to
// Exchange.Bind, so that the request overwrites only the fields that it has.
package argresolve
