package main

import (
	"os"
	"path/filepath"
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
		{"every page fits a phone and labels its controls", fitAPhone},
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

	b.load(200, click(".confirm summary"), click(".confirm button"))
	b.wantText(".notice", "The owner has been deleted.")
}

func uploadAPhoto(b tab) {
	upload := func(content string) step {
		path := filepath.Join(b.t.TempDir(), "비스킷.png")
		if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
			b.t.Fatal(err)
		}
		return chromedp.SetUploadFiles(chromedp.CSS("#photo"), []string{path})
	}
	b.signIn("reception")
	b.open("/pets/1/edit")
	b.load(422, upload("only text"), click("#save"))
	b.wantText("#photo-error", "This file is not a JPEG, PNG or GIF image.")
	b.load(200, upload(picture(b.t, 37)), click("#save"))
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
	b.load(200, chromedp.KeyEvent("Treat"+kb.Tab+kb.Tab+"0,80"+kb.Enter))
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

func fitAPhone(b tab) {
	b.do(chromedp.EmulateViewport(360, 740))
	b.signIn("manager")
	for _, l := range languages {
		for _, path := range pages {
			b.open(path + "?lang=" + l.Code)
			b.want(`/* `+path+` in `+l.Code+` */ document.documentElement.scrollWidth - document.documentElement.clientWidth`, 0)
			b.want(`/* `+path+` */ [...document.querySelectorAll("input, select, textarea")].filter(e => e.labels?.length === 0).map(e => e.name)`, "")
		}
	}
}
