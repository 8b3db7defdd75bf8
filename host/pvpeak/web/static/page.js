// Asks the server for the board's state, and shows it. All text goes in as text, never as markup.

import { drawCurves, drawPower } from "./charts.js";

const NOW_MS = 250;
const PAST_MS = 2000;
const TIMEOUT_MS = 4000;
const BOARD_LOST = "The board is not answering. Check its cable. This page resumes when it is back.";
const SERVER_LOST = "pvpeak track is not answering. This page resumes when it runs again.";
const NO_TOKEN = "To use the buttons, open the whole address that the terminal printed.";

const buttons = document.querySelectorAll("button");
let sweep = null;
let refusal = "";

const byId = (id) => document.getElementById(id);
const token = () => new URLSearchParams(location.hash.slice(1)).get("token");

function element(tag, ...children) {
  const node = document.createElement(tag);
  node.append(...children);
  return node;
}

// Only a change is written, so that a screen reader announces it once.
function setText(id, text) {
  if (byId(id).textContent !== text) byId(id).textContent = text;
}

function setBanner(id, text) {
  setText(id, text);
  byId(id).hidden = !text;
}

function showLost(text) {
  setBanner("lost", text);
  document.querySelector("main").classList.toggle("stale", Boolean(text));
  if (text) buttons.forEach((button) => (button.disabled = true));
}

function showNow(now) {
  const locked = now.needs_token && !token();
  for (const button of buttons) {
    button.disabled = locked || (now.busy && button.dataset.action !== "stop");
  }
  showLost(now.connected ? "" : BOARD_LOST);
  setBanner("message", locked ? NO_TOKEN : refusal || now.message);
  byId("message").classList.toggle("failed", Boolean(refusal) || now.failed);
  setText("board", now.board);
  setText("state", now.state);
  setText("reason", now.reason);
  byId("readings").replaceChildren(
    ...now.readings.map(([name, value]) => element("div", element("dt", name), element("dd", value))),
  );
  drawCurves({ sweep, curve: now.curve, point: now.point });
}

function showPast(past) {
  sweep = past.sweep;
  drawPower(past.power);
  setText("lifetime", past.lifetime);
  const row = (tag, cells) => element("tr", ...cells.map((cell) => element(tag, cell)));
  const [headings, ...days] = past.days;
  document.querySelector("table").replaceChildren(
    row("th", headings),
    ...days.map((cells) => row("td", cells)),
  );
}

function request(path, options = {}) {
  return fetch(`api/${path}`, { signal: AbortSignal.timeout(TIMEOUT_MS), ...options });
}

// Return the server's answer, or null after saying that there was none.
async function ask(path) {
  try {
    const response = await request(path);
    if (response.ok) return await response.json();
  } catch {
    // The server has stopped, or the network is down. Either way the next request tries again.
  }
  showLost(SERVER_LOST);
  return null;
}

async function follow(path, show, intervalMs) {
  try {
    const answer = document.hidden ? null : await ask(path);
    if (answer) show(answer);
  } finally {
    setTimeout(follow, intervalMs, path, show, intervalMs);
  }
}

async function press(action) {
  const headers = token() ? { Authorization: `Bearer ${token()}` } : {};
  try {
    const response = await request(action, { method: "POST", headers });
    refusal = response.ok ? "" : (await response.json()).message;
  } catch {
    refusal = `The command to ${action} did not reach pvpeak track.`;
  }
}

buttons.forEach((button) => button.addEventListener("click", () => press(button.dataset.action)));
follow("now", showNow, NOW_MS);
follow("past", showPast, PAST_MS);
