// Asks before typing is lost, ignores stray clicks, and explains a date that the browser will not send.
const editor = document.querySelector("form[data-editor]");

// meant lets the next departure pass without the question, after Save or Cancel. It covers only
// that one: a link that is clicked during a slow Save may stop the Save.
let meant = false;
// sent says that the form was sent as it stands.
let sent = false;

// The second half of a double click may land on a button that the first half has put there.
for (const button of document.querySelectorAll(".danger, [name=remove], [data-editor] .actions a")) {
  button.addEventListener("click", event => { if (event.detail > 1) event.preventDefault(); });
}

editor?.addEventListener("input", event => {
  editor.toggleAttribute("data-unsaved", true);
  sent = false;
  if (event.target.dataset.unreadable) showError(event.target, "");
});
editor?.addEventListener("submit", () => {
  meant = true;
  sent = true;
});
editor?.querySelector(".actions a").addEventListener("click", event => {
  const opensElsewhere = event.ctrlKey || event.metaKey || event.shiftKey || event.altKey;
  if (!event.defaultPrevented && !opensElsewhere) meant = true;
});

// This covers every link, the switches of language and theme, Back, a reload and closing the tab.
addEventListener("beforeunload", event => {
  if (editor?.hasAttribute("data-unsaved") && !meant) event.preventDefault();
  meant = false;
});

// Back may restore a form as it was sent. To mend a typo in it would add a second record.
addEventListener("pageshow", event => {
  if (!event.persisted || !sent) return;
  meant = true;
  location.reload();
});

// A form that came back with errors or another row is the response to a POST. This makes its entry
// in the history a GET, so that Back shows the form afresh and does not offer to send it again.
if (document.querySelector("[data-unsaved], .failure")) history.replaceState(null, "", location.href);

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
