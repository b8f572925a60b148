package main

import (
	"strings"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

// These parts of TestInChromium are what happens to somebody in a hurry. None of
// them may lose typing without saying so, or save what was not meant.

// signInAgain checks that the user is told of the loss, and is led back to the form at path.
func (b tab) signInAgain(path string) {
	b.t.Helper()
	b.want(`$("#unsaved").textContent.includes("nothing was saved")`, true)
	b.load(422, write("#username", "reception"), write("#password", "mistyped"), click("#save"))
	b.load(200, write("#password", samplePassword), click("#save"))
	b.want(`location.pathname`, path)
}

func saveSignedOut(b tab) {
	b.signIn("reception")
	b.open("/owners/1/edit")
	b.do(write("#address", "Flat 2, "))

	other := b.another()
	other.open("/")
	other.load(200, click("#signout"))

	b.load(200, toFront(), click("#save"))
	b.signInAgain("/owners/1/edit")
	b.want(`$("#address").value`, "2 Sample Street")
}

func saveTimedOut(b tab) {
	b.signIn("reception")
	b.openAndIdle("/owners/new")
	b.load(200, write("#name", "Zoë Test"), click("#save"))
	b.signInAgain("/owners/new")
}

func uploadTimedOut(b tab) {
	b.signIn("reception")
	b.openAndIdle("/pets/1/edit")
	b.load(200, b.attach(picture(b.t, 8)+strings.Repeat("x", 5_000_000)), click("#save"))
	b.signInAgain("/pets/1/edit")
}

func clickTwice(b tab) {
	b.signIn("manager")
	b.open("/owners/new")
	b.do(write("#name", "Zoë Test"), write("#phone", "555-0199"), write("#city", "Testbury"))
	b.doubleClick("#save")
	b.wantText(".notice", "The owner has been saved.")
	b.want(`location.pathname`, "/owners/19")

	b.open("/owners/19/pets/new")
	b.do(write("#name", "Rex"), choose("#species", "dog"), b.attach(picture(b.t, 8)))
	b.doubleClick("#save")
	b.wantText(".notice", "The pet has been saved.")

	b.open("/pets/21/visits/new")
	b.do(write("#reason", "Check-up"), choose("#vet", "1"), write("[name$=description]", "Vaccine"), write("[name$=price]", "1000"))
	b.doubleClick("#save")
	b.wantText(".notice", "The visit has been saved.")

	// The second click must not be taken for somebody else's change.
	b.open("/visits/11/edit")
	b.do(write("#notes", "Healthy."))
	b.doubleClick("#save")
	b.wantText(".notice", "The visit has been saved.")

	b.open("/")
	b.want(`[...document.querySelectorAll(".figures dd")].map(e => e.textContent).join(" ")`, "19 21 11 €1,787.60")

	b.open("/owners/19")
	b.want(`$(".notice")`, "null")
	b.do(click("#delete"))
	b.doubleClick(".danger")
	b.wantText(".notice", "The owner has been deleted.")
}

func signInTwice(b tab) {
	b.open("/owners/1")
	b.do(write("#username", "vet"), write("#password", samplePassword))
	b.doubleClick("#save")
	b.wantText("h1", "Alice Example")
	b.doubleClick("#signout")
	b.wantText(".notice", "You have signed out.")
}

// Back shows what is stored now. Old typing in the form would be saved a second time.
func goBackAfterSaving(b tab) {
	b.signIn("reception")
	b.open("/owners/new")
	b.load(200, write("#name", "Zoë Test"), write("#phone", "555-0199"), write("#city", "Testbury"), click("#save"))
	b.do(back())
	b.want(`[$("#name").value, document.readyState]`, ",complete")

	// The same holds for a form that first came back with errors.
	b.load(422, write("#name", "Yann Test"), write("#phone", "555-0198"), click("#save"))
	b.load(200, write("#city", "Testbury"), click("#save"))
	b.want(`location.pathname`, "/owners/20")
	b.do(back())
	b.want(`[$("#name").value, document.readyState]`, ",complete")
	b.open("/owners/20")

	b.load(200, click("#edit"))
	b.load(200, choose("#city", "Mockford"), click("#save"))
	b.do(back())
	b.want(`[$("#city").defaultValue, document.readyState]`, "Mockford,complete")
	b.load(200, choose("#city", "Sampleton"), click("#save"))

	b.load(200, click("#signout"))
	b.do(back())
	b.want(`location.search`, "?next=%2Fowners%2F20")
}

// The next person at the desk must not find the password in the form.
func goBackAfterSigningIn(b tab) {
	for _, mistyped := range []bool{false, true} {
		b.open("/signin")
		b.do(write("#username", "vet"))
		if mistyped {
			b.load(422, write("#password", "mistyped"), click("#save"))
		}
		b.load(200, write("#password", samplePassword), click("#save"))
		b.do(back())
		b.want(`[$("#password").value, document.readyState]`, ",complete")
	}
}

func removeARowTwice(b tab) {
	b.signIn("vet")
	b.open("/visits/1/edit")
	b.load(200, click("[name=remove]"))
	b.do(chromedp.DoubleClick(chromedp.CSS("[name=remove]"))) // one click, which counts as the second
	b.load(200, click("#save"))
	b.wantText("#total", "€83.20")
}

func uploadTooMuch(b tab) {
	b.signIn("reception")
	b.open("/owners/1/pets/new")
	b.load(422, write("#name", "Rex"), choose("#species", "dog"), b.attach(picture(b.t, 8)+strings.Repeat("x", 25<<20)), click("#save"))
	b.wantText("#photo-error", "This photo is larger than 5 MB.")
	b.want(`[$("#name").value, $("#species").value]`, "Rex,dog")
}

func typeImpossibleDays(b tab) {
	b.signIn("reception")
	for _, keys := range []string{"0230", kb.Tab + kb.Backspace} { // the month comes first
		b.open("/pets/1/edit")
		b.want(`$("#born").value`, "2019-04-12")
		b.do(chromedp.Focus(chromedp.CSS("#born")), chromedp.KeyEvent(keys), click("#save"))
		b.wantText("#born-error", "This date is incomplete, or does not exist.")
		b.load(200, click(".actions a"))
	}
	b.wantText(".heading p", "Dog · born Apr 12, 2019")
}

func typeNonsense(b tab) {
	b.signIn("vet")
	// Two days ahead is still in the future if midnight passes meanwhile.
	soon := time.Now().UTC().AddDate(0, 0, 2).Format(time.DateOnly)
	for _, tc := range []struct{ path, field, text, want string }{
		{"/owners/1/edit", "#phone", "abc", "Enter a number such as 555-0100."},
		{"/pets/1/edit", "#born", soon, "The date must not be in the future."},
		{"/pets/1/edit", "#born", "0020-04-12", "Please check the year."},
		{"/visits/1/edit", "#at", "2019-04-11T09:00", "This is before the pet was born."},
		{"/visits/1/edit", "#at", time.Now().AddDate(36, 0, 0).Format(clockLayout), "This is more than a year from now."},
	} {
		b.open(tc.path)
		b.load(422, choose(tc.field, tc.text), click("#save"))
		b.wantText(tc.field+"-error", tc.want)
		b.load(200, click(".actions a"))
	}
}

func leaveAForm(b tab) {
	b.signIn("vet")
	b.open("/pets/1/visits/new")
	b.load(200, click("#theme")) // nothing is typed yet
	b.do(write("#reason", "Half"))
	for _, leave := range []step{click(".switches [lang=de]"), click("#theme"), click(".brand"), click("#signout"), back()} {
		b.asked(false, leave)
		b.want(`$("#reason").value`, "Half")
	}

	// What comes back from the server unsaved is guarded too.
	b.load(200, click("[name=add]"))
	b.asked(false, click("#theme"))
	b.load(422, click("#save"))
	b.asked(true, click(".switches [lang=de]"))
	b.want(`document.documentElement.lang`, "de")
}

// A link stops a Save that is on its way, and the page cannot know how far that got.
func leaveWhileSaving(b tab) {
	b.do(chromedp.EmulateViewport(1200, 900))
	b.signIn("reception")
	b.open("/owners/new")
	b.do(write("#name", "Zoë Test"), write("#phone", "555-0199"), write("#city", "Testbury"))
	home := b.aim(".brand")
	b.sendSlowly(b.aim("#save"))
	b.answers <- true // asked would stall while the next page is awaited
	b.do(home)
	b.want(`location.pathname`, "/")
	if len(b.answers) > 0 {
		b.t.Error("the browser left the form without a question")
	}
}

func cancelByMistake(b tab) {
	b.signIn("reception")
	b.open("/owners/new")
	b.do(write("#name", "Half"))
	b.do(chromedp.DoubleClick(chromedp.CSS(".actions a"))) // one click, which counts as the second
	b.asked(false, click(".brand"))

	// A click with Ctrl opens another tab, and the form stays.
	b.do(chromedp.Evaluate[chromedp.Void](`{
		addEventListener("click", event => event.preventDefault(), {once: true});
		document.querySelector(".actions a").dispatchEvent(new MouseEvent("click", {ctrlKey: true, bubbles: true, cancelable: true}));
	}`))
	b.asked(false, click(".brand"))
	b.want(`$("#name").value`, "Half")
}

func saveTooLate(b tab) {
	b.signIn("manager")
	b.open("/owners/1/edit")
	b.do(write("#address", "Flat 2, "))

	other := b.another()
	other.open("/owners/1/edit")
	other.load(200, choose("#city", "Mockford"), click("#save"))

	b.load(422, toFront(), click("#save"))
	b.want(`$(".failure").textContent.includes("changed after you opened it")`, true)
	b.want(`$("#address").value.includes("Flat 2, ")`, true)

	other.load(200, toFront(), click("#delete"), click(".danger"))
	b.load(404, toFront(), click("#save"))
	b.wantText("#unsaved", "Nothing was saved.")
}

func goBackPastASwitch(b tab) {
	b.open("/vets")
	b.load(200, click(".switches [lang=de]"))
	b.want(`location.search`, "")
	b.load(200, click(`.masthead [href="/settings"]`))
	b.load(200, choose("#language", "ko"), click("#save"))
	history := result(b, chromedp.NavigationEntries()).Entries
	for _, entry := range history {
		if strings.Contains(entry.URL, "?") {
			b.t.Errorf("the history has %s", entry.URL)
		}
	}
	for _, entry := range []int{len(history) - 2, len(history) - 3} {
		b.want(`window.left = true`, true)
		b.do(back())
		b.want(`[window.left, document.readyState, location.href]`, ",complete,"+history[entry].URL)
	}
	b.open("/signin")
	b.want(`document.documentElement.lang`, "ko")
}

func changeZoneMeanwhile(b tab) {
	b.signIn("vet")
	b.open("/visits/1/edit")

	other := b.another()
	other.open("/settings")
	other.load(200, choose("#zone", "Asia/Seoul"), click("#save"))

	// The sample is at 15:30 in UTC.
	b.load(200, toFront(), click("#save"))
	b.want(`$("time").dateTime.slice(11)`, "00:30+09:00")
}

func fillTheNotes(b tab) {
	b.signIn("vet")
	b.open("/visits/1/edit")
	notes := strings.Repeat(strings.Repeat("x", 99)+"\n", 19) + strings.Repeat("x", 95)
	b.load(422, choose("#notes", notes+"xxxxxx"), click("#save"))
	b.wantText("#notes-error", "Use at most 2000 characters.")
	b.load(200, choose("#notes", notes), click("#save"))
	b.want(`$(".notes").textContent.length`, 1995)
}

func cancelDeleting(b tab) {
	b.signIn("manager")
	b.open("/owners/1")
	for _, cancel := range []step{click("#keep"), chromedp.KeyEvent(kb.Escape), chromedp.KeyEvent(kb.Enter)} {
		b.do(click("#delete"))
		b.want(`$(":popover-open :focus").id`, "keep")
		b.do(cancel)
		b.want(`[$(":popover-open"), document.activeElement.id]`, ",delete")
	}
	b.open("/owners/1")
}
