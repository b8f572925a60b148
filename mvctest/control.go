package mvctest

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"
)

// This file is the state of a form's control as a browser has it when the page has loaded.

const asciiSpace = " \t\n\f\r"

// kindOf returns the type of an input or a button, and the tag's name of any other element.
func kindOf(control *html.Node) string {
	kind := strings.ToLower(attributeValue(control, "type"))
	switch {
	case control.DataAtom == atom.Input:
		return kind
	case control.DataAtom != atom.Button:
		return control.Data
	case kind == "reset" || kind == "button":
		return kind
	default:
		return "submit"
	}
}

func isSubmitButton(n *html.Node) bool { return kindOf(n) == "submit" || kindOf(n) == "image" }

// isDisabled reports whether a control is disabled, or is in a disabled fieldset and outside its first legend.
func isDisabled(control *html.Node) bool {
	for n := control; n.Parent != nil; n = n.Parent {
		if fieldset := n.Parent; fieldset.DataAtom == atom.Fieldset && hasAttribute(fieldset, "disabled") && n != firstLegend(fieldset) {
			return true
		}
	}
	return hasAttribute(control, "disabled")
}

func firstLegend(fieldset *html.Node) *html.Node {
	for child := range fieldset.ChildNodes() {
		if child.DataAtom == atom.Legend {
			return child
		}
	}
	return nil
}

func valueOr(n *html.Node, fallback string) string {
	if value, ok := attribute(n, "value"); ok {
		return value
	}
	return fallback
}

// selectedValues returns the values that a select sends. Without multiple it has at most one:
// the last that is selected, or else in a drop-down list the first that is enabled.
func selectedValues(control *html.Node) []string {
	isOff := func(option *html.Node) bool {
		return hasAttribute(option, "disabled") || (option.Parent.DataAtom == atom.Optgroup && hasAttribute(option.Parent, "disabled"))
	}
	selected := all(control, "option[selected]")
	if !hasAttribute(control, "multiple") {
		enabled := slices.DeleteFunc(all(control, "option"), isOff)
		rows, _ := strconv.Atoi(attributeValue(control, "size"))
		if len(selected) > 0 {
			selected = selected[len(selected)-1:]
		} else if rows <= 1 && len(enabled) > 0 {
			selected = enabled[:1]
		}
	}
	var values []string
	for _, option := range slices.DeleteFunc(selected, isOff) {
		words := strings.FieldsFunc(textOf(option), func(c rune) bool { return strings.ContainsRune(asciiSpace, c) })
		values = append(values, valueOr(option, strings.Join(words, " ")))
	}
	return values
}

var (
	withoutLineBreaks = strings.NewReplacer("\r", "", "\n", "")

	numberSyntax = regexp.MustCompile(`^-?(\d+|\d*\.\d+)([eE][-+]?\d+)?$`)
	colorSyntax  = regexp.MustCompile(`^#[0-9a-fA-F]{6}$`)
	weekSyntax   = regexp.MustCompile(`^\d{4,}-W(0[1-9]|[1-4]\d|5[0-3])$`)
)

// typedValue returns the value of a textarea or of an input that is typed in. As a browser
// does, it drops one that the input's type cannot show, such as the number 1,5.
func typedValue(control *html.Node) string {
	value := attributeValue(control, "value")
	valid := true
	switch kindOf(control) {
	case "textarea":
		return textOf(control)
	case "hidden":
		if strings.EqualFold(attributeValue(control, "name"), "_charset_") {
			return "UTF-8"
		}
	case "email", "url":
		value = strings.Trim(withoutLineBreaks.Replace(value), asciiSpace)
	case "color":
		return cmp.Or(strings.ToLower(colorSyntax.FindString(value)), "#000000")
	case "range":
		return rangeValue(control)
	case "number":
		valid = numberSyntax.MatchString(value)
	case "week":
		valid = weekSyntax.MatchString(value)
	case "date":
		valid = isTimeIn(value, time.DateOnly)
	case "month":
		valid = isTimeIn(value, "2006-01")
	case "time":
		valid = isTimeIn(value, "15:04", time.TimeOnly)
	case "datetime-local":
		value = strings.Replace(value, " ", "T", 1)
		valid = isTimeIn(value, "2006-01-02T15:04", "2006-01-02T15:04:05")
	default:
		value = withoutLineBreaks.Replace(value)
	}
	if !valid {
		return ""
	}
	return value
}

func isTimeIn(text string, layouts ...string) bool {
	return slices.ContainsFunc(layouts, func(layout string) bool {
		_, err := time.Parse(layout, text)
		return err == nil && len(text) >= len(layout) // package time takes an hour of one digit
	})
}

// rangeValue returns where a slider stands: at its value or else in the middle, on a step and within its bounds.
func rangeValue(control *html.Node) string {
	number := func(name string, fallback float64) float64 {
		if n, err := strconv.ParseFloat(numberSyntax.FindString(attributeValue(control, name)), 64); err == nil {
			return n
		}
		return fallback
	}
	low := number("min", 0)
	high := max(low, number("max", 100))
	value := min(max(number("value", (low+high)/2), low), high)
	if step := number("step", 1); step > 0 && !strings.EqualFold(attributeValue(control, "step"), "any") {
		base := number("min", number("value", 0))
		value = base + step*min(math.Round((value-base)/step), math.Floor((high-base)/step+1e-9))
	}
	return strconv.FormatFloat(value, 'g', 15, 64)
}

// directionOf returns the direction of the nearest dir attribute that names one.
func directionOf(control *html.Node) string {
	for n := control; n != nil; n = n.Parent {
		if direction := strings.ToLower(attributeValue(n, "dir")); direction == "ltr" || direction == "rtl" {
			return direction
		}
	}
	return "ltr"
}
