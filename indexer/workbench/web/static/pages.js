// What every page does: keep the token, and fetch a slow answer once the page shows.

const address = new URL(location);
if (address.searchParams.has("token")) {
  // Unlike a cookie, this storage is not shared with other ports.
  localStorage.setItem("token", address.searchParams.get("token"));
  address.searchParams.delete("token");
  history.replaceState(null, "", address);
}

export const GONE = "The workbench does not answer. Is 'ldindex serve' still running?";

export async function post(path, body) {
  const headers = { "Content-Type": "application/json", "X-Token": localStorage.getItem("token") ?? "" };
  try {
    return await (await fetch(path, { method: "POST", headers, body: JSON.stringify(body) })).json();
  } catch {
    return { error: { message: GONE } };
  }
}

let known;

/** The data's terms, the kinds of fact and the core's fields. After a failure they are asked for again. */
export function words() {
  known ??= fetch("/words")
    .then((response) => (response.ok ? response.json() : Promise.reject()))
    .catch(() => {
      known = null;
      return { properties: [], classes: [], kinds: [], fields: [], prefixes: {} };
    });
  return known;
}

async function load(place) {
  try {
    const response = await fetch(place.dataset.load);
    if (!response.ok) return location.assign(place.dataset.load);
    place.innerHTML = await response.text(); // the server's templates escape all record text
  } catch {
    place.textContent = GONE;
  }
  place.removeAttribute("aria-busy");
}

document.querySelectorAll("[data-load]").forEach(load);
