// Replaces the results while the user types. Without this script, the form loads the whole page.
const form = document.querySelector("form[data-fragment]");
const results = document.getElementById("results");
let latest;

form.addEventListener("input", async () => {
  // Otherwise a slow response could arrive after the response to a later keystroke.
  latest?.abort();
  latest = new AbortController();
  const query = "?" + new URLSearchParams(new FormData(form));
  try {
    const response = await fetch(form.dataset.fragment + query, { signal: latest.signal, redirect: "error" });
    if (!response.ok) throw new Error(response.statusText);
    results.innerHTML = await response.text();
    document.getElementById("announcement").textContent = document.getElementById("count").textContent;
    history.replaceState(null, "", query);
  } catch (error) {
    // The whole page can say what is wrong, or ask the user to sign in again.
    if (error.name !== "AbortError") form.submit();
  }
});
