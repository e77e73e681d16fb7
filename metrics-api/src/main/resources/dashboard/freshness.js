// The pill that says how old the figures are. It ages by itself, so that it cannot stay green while requests hang.
import { byId } from './dom.js';
import * as format from './format.js';

const STALE_SECONDS = 30;
const PATIENCE = 5_000;

let describe = () => ['', ''];

function paint() {
  const [state, text] = describe();
  byId('freshness').className = `pill ${state}`;
  byId('freshness').textContent = text;
}

export function liveness({ freshness_seconds: behind }) {
  if (behind === null) {
    return ['stale', 'Freshness unknown'];
  }
  return behind > STALE_SECONDS ? ['stale', `Stalled · ${format.age(behind)} behind`] : ['live', `Live · ${format.age(behind)} behind`];
}

/** The next answer is due after that pause. */
export function showFreshness(state, text, pause = Infinity) {
  const shownAt = Date.now();
  describe = () => (Date.now() > shownAt + pause + PATIENCE ? ['stale', `No answer for ${format.age((Date.now() - shownAt) / 1000)}`] : [state, text]);
  paint();
}

setInterval(paint, 1_000);
