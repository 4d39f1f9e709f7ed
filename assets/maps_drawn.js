// Tells the page, once, that its maps are on the screen. If one never is, it tells it all the same.
const POLL_MS = 100, PAUSE_MS = 200, MOST_POLLS = 50;

export default function ({ setTriggerValue }) {
  let polls = 0, timer;
  const check = () => {
    const frames = [...document.querySelectorAll("iframe")];
    const drawn = frames.length && frames.every((frame) => frame.contentDocument?.querySelector("[data-title]"));
    const ready = drawn || ++polls > MOST_POLLS;
    timer = ready ? setTimeout(() => setTriggerValue("drawn", true), PAUSE_MS) : setTimeout(check, POLL_MS);
  };
  check();
  return () => clearTimeout(timer);
}
