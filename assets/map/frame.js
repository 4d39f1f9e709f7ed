// Speaks Streamlit's protocol for components: it draws each view that the page sends, and reports clicks.
const tell = (type, more) => parent.postMessage({ isStreamlitMessage: true, type: `streamlit:${type}`, ...more }, "*");
// The time makes a second click on the same cell a change.
const chose = (cell) => tell("setComponentValue", { dataType: "json", value: { cell, at: Date.now() } });
let show = null, drawn = null;

addEventListener("message", ({ source, data: { type, args, theme } }) => {
  if (source !== parent || type !== "streamlit:render") return;
  const state = `${theme.textColor} ${theme.backgroundColor} ${args.view}`;
  if (state === drawn) return;
  drawn = state;
  document.body.style.setProperty("--text-color", theme.textColor);
  document.body.style.setProperty("--background-color", theme.backgroundColor);
  if (!show) tell("setFrameHeight", { height: innerHeight });
  show ??= wildfireMap(L.map("map", args.options), JSON.parse(new TextDecoder().decode(args.base)), chose);
  show(JSON.parse(args.view));
});
tell("componentReady", { apiVersion: 1 });
