// Replaces the results while the user types. Without this script, the form loads the whole page.
// It speaks the protocol of htmx, so the route's fragment tag gives it the results alone.
const form = document.querySelector("form.search");
const results = document.getElementById("results");
let latest;

form.addEventListener("input", async () => {
  // Otherwise a slow response could arrive after the response to a later keystroke.
  latest?.abort();
  latest = new AbortController();
  const query = "?" + new URLSearchParams(new FormData(form));
  try {
    const response = await fetch(form.action + query, { signal: latest.signal, headers: { "HX-Request": "true" } });
    const target = response.headers.get("HX-Redirect");
    if (target) return location.assign(target);
    if (!response.ok) throw new Error(response.statusText);
    results.innerHTML = await response.text();
    document.getElementById("announcement").textContent = document.getElementById("count").textContent;
    history.replaceState(null, "", query);
    keepInSwitches(form.elements.q.value);
  } catch (error) {
    // The whole page can say what is wrong.
    if (error.name !== "AbortError") form.submit();
  }
});

// The links that switch the language and the theme lead to the same search.
function keepInSwitches(text) {
  for (const link of document.querySelectorAll(".switches a")) {
    const query = new URLSearchParams(link.search);
    query.set("q", text);
    query.delete("page");
    link.search = query;
  }
}
