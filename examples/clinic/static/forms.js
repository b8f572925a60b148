// Asks before typing is lost, ignores stray clicks, and explains a date that the browser will not send.
const editor = document.querySelector("form[data-editor]");

// exit is "save" or "cancel" from that click until the user types again, as after stopping a slow upload.
let exit = null;

editor?.addEventListener("input", event => {
  editor.toggleAttribute("data-unsaved", true);
  exit = null;
  if (event.target.dataset.unreadable) showError(event.target, "");
});
editor?.addEventListener("submit", () => { exit = "save"; });
editor?.querySelector(".actions a").addEventListener("click", () => { exit = "cancel"; });

// This covers every link, the switches of language and theme, Back, a reload and closing the tab.
addEventListener("beforeunload", event => {
  if (editor?.hasAttribute("data-unsaved") && !exit) event.preventDefault();
});

// Back may restore a form as it was sent. To mend a typo in it would add a second record.
addEventListener("pageshow", event => {
  if (event.persisted && exit === "save") location.reload();
  else exit = null;
});

// The second half of a double click may land on a button that the first half has put there.
for (const button of document.querySelectorAll(".danger, [name=remove]")) {
  button.addEventListener("click", event => { if (event.detail > 1) event.preventDefault(); });
}

// The browser's own bubble would be in the browser's language, and would fade.
for (const input of document.querySelectorAll("[data-unreadable]")) {
  input.addEventListener("invalid", event => {
    event.preventDefault();
    showError(input, input.dataset.unreadable);
    input.focus();
  });
}

// showError puts text beside input, as the template "errors" does. No text removes the message.
function showError(input, text) {
  const id = input.id + "-error";
  document.getElementById(id)?.remove();
  input.ariaInvalid = text ? "true" : null;
  if (!text) return;
  input.setAttribute("aria-describedby", id);
  input.after(Object.assign(document.createElement("p"), { id, className: "error", role: "alert", textContent: text }));
}
