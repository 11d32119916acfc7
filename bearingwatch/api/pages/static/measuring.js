// Readings go through a queue on the phone, so that none is lost without a connection.
// Each carries its own time, by which the server knows one that comes twice. Needs pages.js.
"use strict";

(() => {
  const RETRY_MS = 15_000;
  const PREFIX = "reading:"; // one key each, so that two tabs cannot overwrite each other's
  const { csrf, now } = document.currentScript.dataset;
  const forms = [...document.querySelectorAll("form[data-point]")];
  const numberIn = (field) => Number(field.value.replace(",", "."));
  const waiting = () => Object.keys(localStorage).filter((key) => key.startsWith(PREFIX)).sort();
  let isSending = false;

  // The phone's clock may be wrong. A page from the cache says nothing about the server's.
  if (Number(now) > Number(localStorage.getItem("page-time"))) {
    localStorage.setItem("page-time", now);
    localStorage.setItem("clock-offset-ms", Math.round(1000 * now - Date.now()));
  }

  function say(form, ...nodes) {
    form?.querySelector("[data-answer]").replaceChildren(...nodes);
  }

  function markPoint(form, text) {
    const state = form?.closest("details")?.querySelector("[data-state]");
    if (state) state.replaceChildren(Object.assign(document.createElement("b"), { textContent: text }));
  }

  function showQueue() {
    const entries = waiting().map((key) => [key, JSON.parse(localStorage.getItem(key))]);
    const banner = document.getElementById("unsent");
    banner.hidden = !entries.length;
    banner.querySelector("ul").replaceChildren(...entries.map(([key, entry]) => {
      const item = Object.assign(document.createElement("li"), { textContent: `${entry.place}: ${entry.shown}. ${entry.refusal ?? ""} ` });
      if (entry.refusal) {
        const drop = Object.assign(document.createElement("button"), { className: "link", textContent: "Drop it" });
        drop.addEventListener("click", () => (localStorage.removeItem(key), showQueue()));
        item.append(drop);
      }
      return item;
    }));
  }

  /** Send one entry. False if the server is out of reach, or wants a login first. */
  async function send(key, entry) {
    const body = new URLSearchParams({ ...entry.fields, csrf });
    const response = await fetch(entry.action, { method: "POST", body, signal: AbortSignal.timeout(20_000) });
    const page = await parsed(response);
    const answer = page.getElementById("answer");
    const form = forms.find((each) => each.getAttribute("action") === entry.action);
    if (response.ok && answer) {
      localStorage.removeItem(key);
      markPoint(form, `${answer.querySelector(".level").textContent}. ${answer.querySelector("[data-verdict]").textContent}`);
      say(form, ...answer.childNodes);
      for (const last of form?.querySelectorAll("[data-last]") ?? []) last.replaceWith(page.querySelector(`[data-last=${last.dataset.last}]`));
      if (form && isLive) update("[data-live]", await fetchAgain());
    } else if ([404, 422].includes(response.status)) {
      const refusal = `Refused: ${page.querySelector("[role=alert]:not([hidden] *)")?.textContent.trim()}`;
      localStorage.setItem(key, JSON.stringify({ ...entry, refusal }));
      markPoint(form, "Not saved");
      say(form, refusal);
    } else return false;
    return true;
  }

  async function sendAll() {
    if (isSending) return;
    isSending = true;
    const next = () => waiting().find((key) => !JSON.parse(localStorage.getItem(key)).refusal);
    try {
      for (let key; (key = next()) && (await send(key, JSON.parse(localStorage.getItem(key)))); );
    } catch {
      // No network. The queue stays.
    }
    isSending = false;
    showQueue();
  }

  /** Show the query for values outside their likely range. True if there is one that is not confirmed. */
  function isQueried(form, fields) {
    const unlikely = fields.filter((each) => numberIn(each) < Number(each.dataset.low) || numberIn(each) > Number(each.dataset.high));
    for (const line of form.querySelectorAll("[data-about]")) line.hidden = !unlikely.some((each) => each.name === line.dataset.about);
    form.querySelector("[data-query]").hidden = !unlikely.length || form.elements.confirmed.checked;
    return !form.querySelector("[data-query]").hidden;
  }

  function zoneOf(fields) {
    const velocity = fields.find((each) => each.dataset.zones);
    const passed = velocity?.dataset.zones.trim().split(" ").filter((bound) => numberIn(velocity) > Number(bound));
    return passed ? ` Zone ${"ABCD"[passed.length]}.` : "";
  }

  function enqueue(form, event) {
    const fields = [...form.querySelectorAll("[data-low]")].filter((each) => each.value.trim());
    if (fields.length && !isQueried(form, fields)) {
      const time = Date.now() + Number(localStorage.getItem("clock-offset-ms"));
      const values = Object.fromEntries(fields.map((each) => [each.name, String(numberIn(each))]));
      const entry = { action: form.getAttribute("action"), place: form.dataset.point, shown: Object.values(values).join(" and ") };
      // If the phone cannot keep it, this throws, and the form is sent in the plain way.
      localStorage.setItem(PREFIX + time, JSON.stringify({ ...entry, fields: { ...values, time: new Date(time).toISOString(), confirmed: "on" } }));
      markPoint(form, `Kept on this phone.${zoneOf(fields)}`);
      say(form, `Kept on this phone until it is sent.${zoneOf(fields)}`);
      for (const field of fields) field.value = "";
      form.elements.confirmed.checked = false;
      sendAll();
    } else if (!fields.length) form.querySelector("[data-low]").focus();
    event.preventDefault();
    event.stopPropagation();
  }

  for (const form of forms) {
    form.addEventListener("submit", (event) => enqueue(form, event));
    form.addEventListener("input", ({ target }) => target.name !== "confirmed" && (form.elements.confirmed.checked = false));
  }
  addEventListener("online", sendAll);
  setInterval(sendAll, RETRY_MS);
  sendAll();

  // Where browsers allow it (HTTPS), the round also opens without a connection, as from a scanned label.
  if (document.querySelector("[data-round]") && "serviceWorker" in navigator) {
    const scanned = [...document.querySelectorAll("[data-bearing]")].find((each) => `${location.pathname}/`.startsWith(`${each.dataset.bearing}/`));
    if (location.pathname === "/measure") {
      navigator.serviceWorker.register("/static/offline.js", { scope: "/" });
      const files = [...document.querySelectorAll("link[href], script[src]")].map((each) => each.href || each.src);
      caches.open("round").then(async (cache) => {
        const round = await fetch(location.href);
        if (round.ok && !round.redirected) await Promise.all([cache.put("/measure", round), cache.addAll([...new Set(files)])]);
      }).catch(() => {});
    } else {
      for (const point of document.querySelectorAll("[data-bearing]")) point.open = false;
      if (scanned) (scanned.open = true), scanned.scrollIntoView();
    }
  }
  for (const form of document.querySelectorAll('form[action="/logout"]')) form.addEventListener("submit", () => window.caches?.delete("round"));
})();
