package main

import (
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/mvc/mvc/examples/internal/test/browsertest"
)

func TestInChromium(t *testing.T) {
	chromium := browsertest.Start(t)
	for _, tc := range []struct {
		name string
		run  func(tab)
	}{
		{"sign in and out by keyboard", signInByKeyboard},
		{"fail a form, mend it and see the flash once", mendAForm},
		{"upload a photo", uploadAPhoto},
		{"add and remove rows without scripts", changeRows},
		{"switch language and theme", switchLanguageAndTheme},
		{"search live", searchLive},
		{"search without scripts", searchWithoutScripts},
		{"search as people type", searchLoosely},
		{"every page fits a phone and labels its controls", fitAPhone},
		{"save after signing out in another tab", saveSignedOut},
		{"save after the session has timed out", saveTimedOut},
		{"upload 5 MB after the session has timed out", uploadTimedOut},
		{"double-click Save and Yes, delete", clickTwice},
		{"double-click the button that removes a row", removeARowTwice},
		{"double-click Sign in and Sign out", signInTwice},
		{"go back after saving", goBackAfterSaving},
		{"go back after signing in", goBackAfterSigningIn},
		{"choose a photo of 25 MB", uploadTooMuch},
		{"type a day that does not exist", typeImpossibleDays},
		{"type what cannot be true", typeNonsense},
		{"leave a half-filled form", leaveAForm},
		{"leave during a slow Save", leaveWhileSaving},
		{"hit Cancel without meaning to leave", cancelByMistake},
		{"save a record that another tab has changed or deleted", saveTooLate},
		{"go back past a switch of language", goBackPastASwitch},
		{"change the zone in another tab", changeZoneMeanwhile},
		{"fill the notes to their limit", fillTheNotes},
		{"think better of deleting", cancelDeleting},
	} {
		t.Run(tc.name, func(t *testing.T) { tc.run(newTab(chromium, t)) })
	}
}

func signInByKeyboard(b tab) {
	b.open("/owners/1")
	b.wantText("h1", "Sign in")
	b.do(chromedp.KeyEvent(kb.Tab))
	b.wantText(":focus", "Skip to content")
	b.want(`$(":focus").getBoundingClientRect().top > 0`, true)
	b.do(chromedp.KeyEvent(kb.Enter))
	b.want(`document.activeElement.id`, "main")
	b.do(chromedp.KeyEvent(kb.Tab))
	b.want(`document.activeElement.id + " " + getComputedStyle($(":focus")).outlineStyle`, "username solid")
	b.load(200, chromedp.KeyEvent("vet"+kb.Tab+samplePassword+kb.Enter))
	b.wantText("h1", "Alice Example")

	b.load(200, write("#signout", kb.Enter))
	b.wantText(".notice", "You have signed out.")
	b.open("/owners/1")
	b.wantText("h1", "Sign in")
}

func mendAForm(b tab) {
	b.signIn("manager")
	b.open("/owners/new")
	b.load(422, write("#name", "Zoë Test"), write("#phone", "555-0199"), write("#email", "zoe@"), click("#reminders"), click("#save"))
	b.want(`document.activeElement.role`, "alert")
	b.want(`[...document.querySelectorAll("[aria-invalid=true]")].map(e => e.id)`, "email,city")
	b.wantText("#city-error", "Please fill this in.")
	b.want(`[$("#name").value, $("#email").value, $("#reminders").checked]`, "Zoë Test,zoe@,true")

	b.load(200, choose("#email", "zoe@example.com"), write("#city", "Testbury"), click("#save"))
	b.wantText("h1", "Zoë Test")
	b.wantText(".notice", "The owner has been saved.")
	b.load(200, chromedp.Reload())
	b.want(`$(".notice")`, "null")

	b.load(200, click("#delete"), click(".danger"))
	b.wantText(".notice", "The owner has been deleted.")
}

func uploadAPhoto(b tab) {
	b.signIn("reception")
	b.open("/pets/1/edit")
	b.load(422, b.attach("only text"), click("#save"))
	b.wantText("#photo-error", "This file is not a JPEG, PNG or GIF image.")
	b.load(200, b.attach(picture(b.t, 37)), click("#save"))
	b.want(`$(".portrait").naturalWidth`, 37)

	b.load(200, click("#edit"))
	b.load(200, click("#save"))
	b.want(`$(".portrait").naturalWidth`, 37)
}

func changeRows(b tab) {
	b.do(withoutScripts())
	b.signIn("vet")
	b.open("/visits/1/edit")
	b.load(200, click(`[name=remove][value="1"]`))
	b.want(`[...document.querySelectorAll("[name$=description]")].map(e => e.value)`, "Consultation,Bandage")
	b.want(`document.activeElement.name`, "add")
	b.load(200, click("[name=add]"))
	b.want(`document.activeElement.name`, "items[2].description")
	b.load(200, chromedp.KeyEvent("Treat"+kb.Tab+kb.Tab+"0.80"+kb.Enter))
	b.wantText("#total", "€52.00")
}

func switchLanguageAndTheme(b tab) {
	const background = `getComputedStyle(document.body).backgroundColor`
	b.open("/vets")
	b.want(background, "rgb(245, 246, 243)")
	b.load(200, click("#theme"))
	b.load(200, click(".switches [lang=de]"))
	b.wantText("h1", "Tierärzte")
	b.load(200, click(".switches [lang=ko]"))

	b.open("/signin")
	b.want(background, "rgb(15, 22, 20)")
	b.load(422, click("#save"))
	b.wantText("#username-error", "필수 입력 항목입니다.")
}

func searchLive(b tab) {
	b.signIn("reception")
	b.open("/owners")
	b.want(`window.samePage = true`, true)
	b.do(write("#q", "waff"))
	b.want(`location.search`, "?q=waff")
	b.wantText("#results td a", "Dev Dummy")
	b.wantText("#announcement", "1 owner")
	b.want(`[window.samePage, document.activeElement.id]`, "true,q")

	// When the session has ended, the sign-in page must not be taken for results.
	b.do(chromedp.Evaluate[chromedp.Void](`fetch("/signout", {method: "POST"})`, chromedp.EvalAwaitPromise))
	b.load(200, write("#q", "l"))
	b.wantText("h1", "Sign in")
}

func searchLoosely(b tab) {
	b.signIn("reception")
	for _, tc := range [][2]string{{"5550101", "Alice Example"}, {"jorg", "Jörg Übungsfall"}, {"Example Alice", "Alice Example"}} {
		b.open("/owners")
		b.do(write("#q", tc[0]))
		b.want(`new URLSearchParams(location.search).get("q")`, tc[0])
		b.wantText("#count", "1 owner")
		b.wantText("#results td a", tc[1])
	}
}

func searchWithoutScripts(b tab) {
	b.do(withoutScripts())
	b.signIn("reception")
	b.open("/owners")
	b.want(`matchMedia("(scripting: none)").matches`, true)
	b.load(200, click("[rel=next]"))
	b.wantText("#results td a", "Iris Imaginary")
	b.load(200, write("#q", "waff"+kb.Enter))
	b.wantText("#results td a", "Dev Dummy")
}

// brokenTexts lists the words that are spread over two lines, and the amounts that are, or that stick out of their box.
const brokenTexts = `(() => {
	const broken = [], texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
	for (let text; text = texts.nextNode();) {
		if (text.parentElement.closest(".unseen, textarea")) continue;
		for (const word of text.data.matchAll(/[\p{L}\d€][\p{L}\d€.,\u00a0]*/gu)) {
			const range = new Range();
			range.setStart(text, word.index);
			range.setEnd(text, word.index + word[0].length);
			const lines = new Set([...range.getClientRects()].map(r => Math.round(r.top)));
			const box = text.parentElement.closest(".card, body").getBoundingClientRect();
			if (lines.size > 1 || range.getBoundingClientRect().right > box.right) broken.push(word[0]);
		}
	}
	return broken;
})()`

func fitAPhone(b tab) {
	b.do(chromedp.EmulateViewport(320, 640))
	b.signIn("manager")
	b.open("/visits/1/edit")
	b.load(200, choose(`[name="items[0].price"]`, "12345.67"), click("#save"))
	for _, l := range languages {
		b.open("/vets?lang=" + l.Code)
		for _, path := range pages {
			b.open(path)
			b.wantFit(path + " in " + l.Code)
		}
		// The messages of a visit's rows have the least room.
		b.open("/visits/1/edit")
		b.load(422, choose(`[name="items[0].quantity"]`, "0"), choose(`[name="items[1].quantity"]`, "1000"),
			choose(`[name="items[2].quantity"]`, "x"), choose(`[name="items[0].price"]`, "x"), click("#save"))
		b.wantFit("a failed visit in " + l.Code)
		b.load(200, click(".actions a"))
	}
}

// wantFit checks that the page needs no scrolling sideways, breaks no word and labels its controls.
func (b tab) wantFit(page string) {
	b.t.Helper()
	where := "/* " + page + " */ "
	b.want(where+`document.documentElement.scrollWidth - document.documentElement.clientWidth`, 0)
	b.want(where+brokenTexts, "")
	b.want(where+`[...document.querySelectorAll("input, select, textarea")].filter(e => e.labels?.length === 0).map(e => e.name)`, "")
}
